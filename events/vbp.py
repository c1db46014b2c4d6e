"""Events of the Nursing Home Value-Based Purchasing demonstration."""

import datetime as dt
from decimal import Decimal
from functools import cache
from typing import Literal, TypeAlias

from attrs import frozen

from .base import Event, HomeEvent, event
from .months import Month, month_of, quarter_start

BASE_YEAR = 0

Group: TypeAlias = Literal["demonstration", "comparison"]
MdsMeasure: TypeAlias = Literal[
    "adl_decline",
    "mobility_decline",
    "pressure_ulcers",
    "catheter",
    "restraints",
    "adl_improvement",
    "mid_loss_adl",
    "bladder",
]


@cache
def quarter_of(day: dt.date) -> Month:
    return quarter_start(month_of(day))


@event("vbp_year", "vbp")
@frozen(kw_only=True)
class Year(Event):
    """A year of the demonstration, in one state or in all. Year 0 is the base year."""

    year: int
    first: dt.date
    last: dt.date
    state: str | None = None

    def __attrs_post_init__(self) -> None:
        if self.last < self.first:
            raise ValueError(f"the year ends on {self.last}, before it begins on {self.first}")

    def __contains__(self, day: dt.date) -> bool:
        return self.first <= day <= self.last

    @property
    def name(self) -> str:
        return "the base year" if self.year == BASE_YEAR else f"year {self.year}"


@event("vbp_enrolment", "vbp")
@frozen(kw_only=True)
class Enrolment(HomeEvent):
    group: Group
    state: str | None = None  # by default, the CCN's
    name: str | None = None
    stratum: str | None = None
    residents: Decimal | None = None  # on an average day


@event("vbp_life_safety", "vbp")
@frozen(kw_only=True)
class LifeSafety(HomeEvent):
    """One citation of a life-safety survey or, with no tag, a survey that found nothing."""

    kind: Literal["standard", "complaint"] = "standard"
    tag: str | None = None
    severity: str | None = None
    waived: bool = False

    def __attrs_post_init__(self) -> None:
        if bool(self.tag) != bool(self.severity):
            raise ValueError("a citation needs both a tag and a severity")
        if self.tag and not self.tag.startswith("K"):
            raise ValueError(f"{self.tag} is not a life-safety tag, which is written like K062")


@frozen(kw_only=True)
class Totals(HomeEvent):
    """A home's figures for a period that ends on `date`: a quarter, say, or a whole year."""

    @property
    def slot(self) -> tuple[str, ...]:
        """Later figures for the same slot replace earlier ones."""
        return self.type, self.ccn, quarter_of(self.date)


@frozen(kw_only=True)
class Hours(Totals):
    rn_hours: Decimal = Decimal(0)  # with directors of nursing
    lpn_hours: Decimal = Decimal(0)
    aide_hours: Decimal = Decimal(0)


@event("vbp_payroll", "vbp")
@frozen(kw_only=True)
class Payroll(Hours):
    departures: int = 0
    employee_days: int = 0  # in which a departure would have shown
    first: dt.date | None = None  # of the earliest pay period
    unpaid_days: int = 0  # between then and `date`, in no pay period
    records: int = 0
    overlong_records: int = 0


@event("vbp_agency", "vbp")
@frozen(kw_only=True)
class Agency(Hours):
    """Hours as invoiced, before the discount."""


@event("vbp_census", "vbp")
@frozen(kw_only=True)
class Census(Totals):
    resident_days: int
    medicare_days: int  # of all beneficiaries, whoever paid
    # Hours a resident day that the case mix calls for.
    expected_rn: Decimal | None = None
    expected_licensed: Decimal | None = None
    expected_aide: Decimal | None = None

    def __attrs_post_init__(self) -> None:
        if self.medicare_days > self.resident_days:
            raise ValueError("there are more Medicare days than resident days")
        if 0 in (self.expected_rn, self.expected_licensed, self.expected_aide):
            raise ValueError("expected hours cannot be 0; leave them blank if they are not known")


@event("vbp_mds_rate", "vbp")
@frozen(kw_only=True)
class MdsRate(Totals):
    measure: MdsMeasure
    rate: Decimal  # percent, adjusted where the measure has covariates
    sample: int
    successor: str | None = None  # the code of the MDS 3.0 measure that this is

    def __attrs_post_init__(self) -> None:
        if self.rate > 100:
            raise ValueError(f"the rate is a percentage, and {self.rate} is above 100")

    @property
    def slot(self) -> tuple[str, ...]:
        return *super().slot, self.measure


@event("vbp_hospitalizations", "vbp")
@frozen(kw_only=True)
class Hospitalizations(Totals):
    """Potentially avoidable ones. Without an adjusted rate, the observed one is used."""

    short_stays: int = 0
    short_days: int = 0
    short_hospitalized: int = 0  # stays
    short_rate: Decimal | None = None  # percent of stays
    long_days: int = 0
    long_hospitalizations: int = 0
    long_rate: Decimal | None = None  # in 100 days

    def __attrs_post_init__(self) -> None:
        if self.short_hospitalized > self.short_stays:
            raise ValueError("more short stays were hospitalized than there were short stays")
        if self.short_days and not self.short_stays:
            raise ValueError("short_days needs short_stays")
        if self.long_hospitalizations and not self.long_days:
            raise ValueError("long_hospitalizations needs long_days")


@event("vbp_expenditures", "vbp")
@frozen(kw_only=True)
class Expenditures(Totals):
    """Medicare's, in dollars. A risk of 1.1 is residents expected to cost 10% over the mean."""

    short_episodes: int = 0
    short_cost: Decimal = Decimal(0)
    short_risk: Decimal = Decimal(1)
    long_days: int = 0
    long_cost: Decimal = Decimal(0)
    long_risk: Decimal = Decimal(1)

    def __attrs_post_init__(self) -> None:
        if (self.short_cost and not self.short_episodes) or (self.long_cost and not self.long_days):
            raise ValueError("short_cost needs short_episodes, and long_cost needs long_days")
        if not (self.short_risk and self.long_risk):
            raise ValueError("a risk cannot be 0")
