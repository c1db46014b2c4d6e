"""Shortcut: a domain's result as far as a stored row has it, without the working."""

from collections.abc import Container
from decimal import Decimal
from typing import Any

from ...events.staffing import Hours
from ...projections.facts.context import Context
from ...projections.facts.record import Record
from ...projections.fold.domain import Domain, Result
from ...projections.fold.home import Home
from ...projections.fold.rating import Rating, exact
from ...projections.inspection.score import InspectionScore
from ...projections.quality.score import QualityScore, StayScore
from ...projections.staffing.score import StaffingScore


def outline(home: Home, row: Rating, domains: Container[str]) -> None:
    """Before resuming from this row: a domain is then not scored until its inputs change.

    Until then it lacks its working, so this is for folds that only write the read tables.
    """
    if row.unrated:
        return
    if "inspection" in domains and (inspection := inspection_outline(row)):
        home.inspection = _Outlined(home.inspection, inspection)
    # Any other may have CMS's star in place of its own.
    if "staffing" in domains and row.staffing_basis == "computed":
        home.staffing = _Outlined(home.staffing, staffing_outline(row))
    if "quality" in domains and row.quality_basis == "computed":
        home.quality = _Outlined(home.quality, quality_outline(row))


class _Outlined(Domain[Result]):
    def __init__(self, domain: Domain[Result], outline: Result) -> None:
        super().__init__(domain.name, domain.gather, domain.assess)
        self._outline = outline
        self._unassessed: Any = None  # the inputs and edition that the outline stands for
        self._full: Result | None = None

    def __call__(self, record: Record, context: Context) -> Result:
        if self._last:
            return super().__call__(record, context)
        edition = context.edition
        inputs = self.gather(record, context, edition)
        self._unassessed = (inputs, edition)
        self._last = (getattr(edition, self.name), inputs, self._outline)
        return self._outline

    def in_full(self, result: Result) -> Result:
        if result is not self._outline:
            return result
        self._full = self._full or self.assess(*self._unassessed)
        return self._full


def inspection_outline(row: Rating) -> InspectionScore | None:
    if row.inspection_score is None or row.inspection_basis == "published":
        return None
    score = exact(row.inspection_score)
    return InspectionScore(row.inspection_basis, score, abuse_icon=row.abuse_icon)


def staffing_outline(row: Rating) -> StaffingScore:
    """Of a home that is rated: the row of any other withholds the stars."""
    return StaffingScore(
        basis=row.staffing_basis,
        stars=row.staffing,
        score=row.staffing_score,
        reported=Hours(*map(_decimal, (row.rn_hprd, row.total_hprd, row.weekend_hprd))),
        low=row.staffing_low,
        high=row.staffing_high,
        rn_stars=row.rn_staffing,
    )


def quality_outline(row: Rating) -> QualityScore:
    return QualityScore(
        basis=row.quality_basis,
        stars=row.quality,
        score=_decimal(row.quality_score),
        long_stay=StayScore(row.long_stay_basis, row.long_stay, row.long_stay_score),
        short_stay=StayScore(row.short_stay_basis, row.short_stay, row.short_stay_score),
        low=row.quality_low,
        high=row.quality_high,
    )


def _decimal(value: float | None) -> Decimal | None:
    return None if value is None else Decimal(repr(value))
