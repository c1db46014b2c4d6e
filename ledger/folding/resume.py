"""Shortcut: start from a month's stored ratings, and not from the ledger's first month."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from ...events.errors import Refused
from ...events.months import Month
from ...events.staffing import Hours
from ...projections.facts.context import Context
from ...projections.facts.record import Record
from ...projections.fold.domain import Domain, Result
from ...projections.fold.home import Home
from ...projections.fold.rating import Rating, Worksheet, exact
from ...projections.fold.refresh import advance
from ...projections.inspection.cut_points import CutPoints
from ...projections.inspection.score import InspectionScore
from ...projections.quality.score import QualityScore, StayScore
from ...projections.staffing.score import StaffingScore


def resume(
    homes: Sequence[Home],
    context: Context,
    month: Month,
    stored: Iterable[Rating],
    cuts: Mapping[str, CutPoints],
) -> None:
    """Leave the homes as a fold to this month would."""
    if not advance(homes, context, month):
        return
    rows = {rating.ccn: rating for rating in stored}
    for home in homes:
        if not home.record.open:
            continue
        if home.ccn not in rows:
            cause = f"the read tables lack home {home.ccn}; run `fivestar verify`, then `rebuild`"
            raise Refused(cause)
        inspection = home.inspection(home.record, context)
        staffing, quality = home.staffing_and_quality(context)
        row = rows[home.ccn]
        lines = cuts.get(row.state)
        home.sheet = Worksheet(row, inspection, staffing, quality, (), lines, context.edition)


def outline(home: Home, row: Rating) -> None:
    """Before resuming from this row: a domain is then not scored until its inputs change.

    Until then it lacks its working, so this is for folds that only write the read tables.
    """
    inspection, staffing, quality = _outlines(row)
    if inspection:
        home.inspection = _Outlined(home.inspection, inspection)
    if staffing:
        home.staffing = _Outlined(home.staffing, staffing)
    if quality:
        home.quality = _Outlined(home.quality, quality)


class _Outlined(Domain[Result]):
    def __init__(self, domain: Domain[Result], outline: Result) -> None:
        super().__init__(domain.name, domain.gather, domain.assess)
        self._outline = outline
        self._unassessed: Any = None  # the inputs and edition that the outline stands for

    def __call__(self, record: Record, context: Context) -> Result:
        if self._last:
            return super().__call__(record, context)
        edition = context.edition
        inputs = self.gather(record, context, edition)
        self._unassessed = (inputs, edition)
        self._last = (getattr(edition, self.name), inputs, self._outline)
        return self._outline

    def in_full(self, result: Result) -> Result:
        return self.assess(*self._unassessed) if result is self._outline else result


def _outlines(
    row: Rating,
) -> tuple[InspectionScore | None, StaffingScore | None, QualityScore | None]:
    """The domains' results as far as a stored row has them, where it has all that they gave it."""
    inspection = staffing = quality = None
    if row.unrated:
        return None, None, None
    if row.inspection_score is not None and row.inspection_basis != "published":
        inspection = InspectionScore(
            row.inspection_basis, exact(row.inspection_score), abuse_icon=row.abuse_icon
        )
    if row.staffing_basis == "computed":
        hours = (row.rn_hprd, row.total_hprd, row.weekend_hprd)
        staffing = StaffingScore(
            basis=row.staffing_basis,
            stars=row.staffing,
            score=row.staffing_score,
            reported=Hours(*[None if value is None else Decimal(repr(value)) for value in hours]),
            rn_stars=row.rn_staffing,
        )
    if row.quality_basis == "computed":
        quality = QualityScore(
            basis=row.quality_basis,
            stars=row.quality,
            score=None if row.quality_score is None else Decimal(repr(row.quality_score)),
            long_stay=StayScore(row.long_stay_basis, row.long_stay, row.long_stay_score),
            short_stay=StayScore(row.short_stay_basis, row.short_stay, row.short_stay_score),
        )
    return inspection, staffing, quality
