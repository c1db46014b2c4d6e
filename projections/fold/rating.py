"""A home's rating at one refresh: the flat row, and the worksheet behind it."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from ...events.months import Month

if TYPE_CHECKING:
    from ..inspection.cut_points import CmsStar, CutPoints
    from ..inspection.score import InspectionScore
    from ..inspection.star import Held
    from ..overall import Step
    from ..quality.score import QualityScore
    from ..rules import Edition
    from ..staffing.score import StaffingScore

DOMAINS = ("inspection", "staffing", "quality")
STARS = ("overall", *DOMAINS, "long_stay", "short_stay", "rn_staffing")


class Rating(NamedTuple):
    """A row of the ratings table. docs/commands.md and answers.md describe each column."""

    ccn: str
    name: str | None
    state: str
    refresh: Month
    overall: int | None
    inspection: int | None
    staffing: int | None
    quality: int | None
    long_stay: int | None
    short_stay: int | None
    inspection_score: float | None
    staffing_score: int | None
    quality_score: float | None
    abuse_icon: bool
    rn_hprd: float | None
    total_hprd: float | None
    weekend_hprd: float | None
    inspection_basis: str | None
    staffing_basis: str | None
    quality_basis: str | None
    long_stay_basis: str | None
    short_stay_basis: str | None
    long_stay_score: int | None
    short_stay_score: int | None
    rn_staffing: int | None
    staffing_low: int | None
    staffing_high: int | None
    quality_low: int | None
    quality_high: int | None
    inspection_star: str | None
    inspection_since: Month | None
    inspection_uncapped: int | None
    inspection_by_cut_points: int | None
    special_focus: bool
    unrated: str | None
    unconfirmed: str | None
    chain: str | None
    chain_id: str | None
    in_release: bool
    cms_overall: int | None
    cms_inspection: int | None
    cms_staffing: int | None
    cms_quality: int | None
    cms_long_stay: int | None
    cms_short_stay: int | None
    cms_rn_staffing: int | None
    cms_inspection_score: float | None
    cms_abuse_icon: bool | None
    differs: str | None = None
    projected: bool = False
    cut_points_basis: str | None = None
    marks: str | None = None
    missing: str | None = None
    last_cms_refresh: Month | None = None
    last_cms_overall: int | None = None
    last_cms_inspection: int | None = None
    last_cms_staffing: int | None = None
    last_cms_quality: int | None = None
    last_cms_score: float | None = None
    last_cms_abuse_icon: bool | None = None

    def has(self, mark: str) -> bool:
        return self.marks is not None and mark in self.marks.split()

    @property
    def held_against_cut_points(self) -> bool:
        """Whether this month's cut points would give another inspection star."""
        held, by_cuts = self.inspection_uncapped, self.inspection_by_cut_points
        if not (held and by_cuts and self.inspection):
            return False
        capped = self.inspection < held
        return by_cuts < self.inspection if capped else by_cuts != held

    @property
    def stars(self) -> tuple[int | None, int | None, int | None, int | None]:
        return self.overall, self.inspection, self.staffing, self.quality


class Worksheet(NamedTuple):
    """The calculation that made a rating."""

    rating: Rating
    inspection: "InspectionScore"
    staffing: "StaffingScore"
    quality: "QualityScore"
    overall: tuple["Step", ...]
    cut_points: "CutPoints | None"
    edition: "Edition"
    held: "Held | None" = None  # last month's inspection star
    cms: "CmsStar | None" = None  # CMS's last
    measure_months: tuple[tuple[str, Month], ...] = ()  # by table, if they are of unlike quarters
    peers: Sequence[Decimal] = ()  # the other scores behind the cut points, once looked up


def moved(before: Iterable[Rating], after: Iterable[Rating]) -> list[tuple[Rating, Rating]]:
    """The pairs whose stars differ."""
    old = {rating.ccn: rating for rating in before}
    return [
        (old[new.ccn], new) for new in after if new.ccn in old and old[new.ccn].stars != new.stars
    ]


@cache
def exact(score: float) -> Decimal:
    """A row's inspection score as the three decimals that it stands for."""
    return Decimal(f"{score:.3f}")
