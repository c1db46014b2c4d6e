"""Staffing as CMS publishes it: a quarter's hours, and a year's turnover."""

from decimal import Decimal
from typing import Literal, TypeAlias

from attrs import frozen

from .base import HomeEvent, event

OneStar: TypeAlias = Literal["no_submission", "no_rn", "audit", "unstated"]
Gap: TypeAlias = Literal["invalid", "too_few", "unstated"]


@frozen
class Hours:
    """Hours a resident day."""

    rn: Decimal | None = None
    total: Decimal | None = None
    weekend: Decimal | None = None


@event("staffing_hours", "staffing")
@frozen(kw_only=True)
class StaffingHours(HomeEvent):
    reported: Hours = Hours()
    aide: Decimal | None = None
    weekend_aide: Decimal | None = None
    case_mix: Hours = Hours()
    adjusted: Hours = Hours()
    excluded: bool = False  # CMS gives no rating on these hours
    one_star: OneStar | None = None
    quarter: str | None = None  # of the PBJ submission that these hours were worked out from

    @property
    def rated_by_cms(self) -> bool:
        """Hours that CMS has adjusted and published have passed its exclusions already."""
        return self.origin == "release" and self.adjusted.total is not None


@event("turnover", "staffing")
@frozen(kw_only=True)
class Turnover(HomeEvent):
    """Percentages and a count. A `gap` says why one is missing, which decides its points."""

    total: Decimal | None = None
    rn: Decimal | None = None
    administrators: int | None = None
    total_gap: Gap | None = None
    rn_gap: Gap | None = None
    administrators_gap: Gap | None = None


@event("oscar_staffing", "staffing")
@frozen(kw_only=True)
class OscarStaffing(HomeEvent):
    """Hours as reported at a survey, which the method of 2008 rates."""

    reported: Hours
    expected: Hours  # for the home's case mix
    unreliable: bool = False  # a large change over time, or an incomplete census

    def __attrs_post_init__(self) -> None:
        if None in (self.reported.rn, self.reported.total):
            raise ValueError("reported hours need rn and total")
        if not (self.expected.rn and self.expected.total):
            raise ValueError("expected hours need rn and total, above zero")
