"""Shortcut: a domain that nothing stirs in any month of a fold needs none of its events."""

from collections.abc import Mapping, Sequence

from ...events.base import AnyEntry
from ...events.months import Month
from ...projections.explanation.changes import COLUMNS, WATCHED
from ...projections.facts.context import Context
from ...projections.fold.rating import Rating, Worksheet
from ...projections.inspection.cut_points import CutPoints
from ...projections.inspection.score import InspectionScore
from .drift import Domains, Drift
from .outlines import inspection_outline, quality_outline, staffing_outline
from .sparing import ALL, Sparing


class Sleeping(Sparing):
    """What is `asleep` stands as in the `row` that was stored ahead of the fold's first month.

    If one of its stars moves after all, the home has `overslept`, and is to be folded in full.
    """

    def __init__(
        self,
        ccn: str,
        entries: Sequence[AnyEntry],
        drifts: Mapping[Month, Drift],
        asleep: Domains,
        row: Rating,
    ) -> None:
        super().__init__(ccn, entries, drifts)
        self.awake, self._asleep, self._row = ALL - asleep, asleep, row
        self._stored_inspection = inspection_outline(row) if "inspection" in asleep else None
        self._stored_staffing = staffing_outline(row) if "staffing" in asleep else None
        self._stored_quality = quality_outline(row) if "quality" in asleep else None
        self.overslept = False

    def advance(self, context: Context) -> None:
        """What sleeps is kept in every month."""
        super().advance(context)
        self._inspection = self._stored_inspection or self._inspection
        self._staffing = self._stored_staffing or self._staffing
        self._quality = self._stored_quality or self._quality

    def rate(
        self, inspection: InspectionScore, cuts: CutPoints | None, context: Context
    ) -> Worksheet:
        sheet = super().rate(inspection, cuts, context)
        for domain in self._asleep:
            columns = WATCHED[domain]
            if columns(sheet.rating) != (stored := columns(self._row)):
                self.overslept = True
            elif self.earlier and columns(row := self.earlier.rating) != stored:
                # This change is stored already, and must not be explained again.
                moved = row._replace(**dict(zip(COLUMNS[domain], stored, strict=True)))
                self.earlier = self.earlier._replace(rating=moved)
        if self.overslept:
            self.earlier = None
        return sheet
