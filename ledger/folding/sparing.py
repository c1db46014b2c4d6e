"""Shortcut: a domain keeps its result until news or time stirs it.

A home has two parts that are stirred apart: its surveys, and its figures for staffing and quality.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from ...events.base import AnyEntry
from ...events.months import Month
from ...events.release import Published, Subject
from ...projections.facts.context import Context
from ...projections.fold.home import Home
from ...projections.fold.rating import Rating, Worksheet
from ...projections.inspection.cut_points import CutPoints
from ...projections.inspection.score import InspectionScore
from ...projections.quality.score import QualityScore
from ...projections.staffing.score import StaffingScore
from .drift import Drift, Onward, ageing
from .outlines import figures_outline, inspection_outline

DOMAINS: dict[Subject, tuple[str, ...]] = {
    "surveys": ("inspection",),
    "figures": ("staffing", "quality"),
}
# CMS's answers that can stand in for ours.
_answers = attrgetter("staffing", "quality", "long_stay", "short_stay", "quality_unvalidated")
_COLUMNS: dict[Subject, tuple[str, ...]] = {  # a change in one of these is explained
    "surveys": ("inspection", "inspection_score", "abuse_icon"),
    "figures": (
        *("staffing", "staffing_score", "quality", "quality_score", "long_stay", "short_stay"),
    ),
}
_columns = {part: attrgetter(*names) for part, names in _COLUMNS.items()}


class Sparing(Home):
    def __init__(self, ccn: str, entries: Sequence[AnyEntry], drifts: Mapping[Month, Drift]):
        super().__init__(ccn, entries)
        # The user's own events have calendars of their own: audits lift, and filings fall due.
        self.is_as_released = all(event.origin == "release" for _, event in entries)
        self._drifts = drifts if self.is_as_released else {}
        self._inspection: InspectionScore | None = None  # if it is kept this month
        self._figures: tuple[StaffingScore, QualityScore] | None = None

    def advance(self, context: Context) -> None:
        published = self.record.published
        super().advance(context)
        self._inspection = self._figures = None
        if published and self.earlier and (drift := self._drifts.get(context.month)):
            self._keep(self.earlier, published.event, drift)

    def _keep(self, earlier: Worksheet, was: Published, drift: Drift) -> None:
        record, news = self.record, {event.domain for _, event in self.news}
        now = record.published.event if record.published else was
        if now is not was and not (earlier.rating.in_release and now.covers == was.covers):
            return
        days = (day for day, _ in record.inspection.visits)
        if "citations" in now.covers and not ("inspection" in news or drift.stirs_surveys(days)):
            self._inspection = earlier.inspection
        if (
            news.isdisjoint(("staffing", "quality", "facility"))
            and (now is was or (_answers(now) == _answers(was) and not _quotes_cms(earlier)))
            and not drift.stirs_figures(record.state, None if now is was else now.covers)
        ):
            self._figures = earlier.staffing, earlier.quality

    def rests(self, onward: Onward) -> bool:
        """Whether the remaining months would only hold its stars, and repeat its scores."""
        record, sheet = self.record, self.sheet
        if not (sheet and self.is_as_released and self._history.is_spent and onward.ends_alike):
            return False
        row, rules = sheet.rating, sheet.edition.inspection
        return bool(
            rules.hold
            and row.inspection_uncapped
            and row.inspection_basis == "computed"
            and record.published
            and "citations" in record.published.event.covers
            and not row.has("estimated_lines")
            and onward.keeps_figures(record.state)
            and onward.keeps_score(row.abuse_icon, ageing(record, rules))
        )

    def inspect(self, context: Context) -> InspectionScore:
        return self._inspection or super().inspect(context)

    def staffing_and_quality(self, context: Context) -> tuple[StaffingScore, QualityScore]:
        return self._figures or super().staffing_and_quality(context)


def _quotes_cms(sheet: Worksheet) -> bool:
    """A star that is carried over names the latest release to give it."""
    quality = sheet.quality
    results = (sheet.staffing, quality, quality.long_stay, quality.short_stay)
    return any(result.basis == "published" for result in results)


class Asleep(NamedTuple):
    """The parts of a home that nothing stirs in any month of a fold."""

    parts: frozenset[Subject]
    ahead: Rating  # the fold's first month, as it was stored ahead of its release


class Sleeping(Sparing):
    """A home without the events of the parts that sleep. What is stored of those stands.

    If one of their stars moves after all, it has `overslept`, and is to be folded again in full.
    """

    def __init__(
        self, ccn: str, entries: Sequence[AnyEntry], drifts: Mapping[Month, Drift], asleep: Asleep
    ) -> None:
        super().__init__(ccn, entries, drifts)
        self._parts, self._ahead = parts, ahead = asleep
        self._stored_inspection = inspection_outline(ahead) if "surveys" in parts else None
        self._stored_figures = figures_outline(ahead) if "figures" in parts else None
        self.overslept = False

    def inspect(self, context: Context) -> InspectionScore:
        return self._stored_inspection or super().inspect(context)

    def staffing_and_quality(self, context: Context) -> tuple[StaffingScore, QualityScore]:
        return self._stored_figures or super().staffing_and_quality(context)

    def rate(
        self, inspection: InspectionScore, cuts: CutPoints | None, context: Context
    ) -> Worksheet:
        sheet = super().rate(inspection, cuts, context)
        for part in self._parts:
            columns = _columns[part]
            if columns(sheet.rating) != (stored := columns(self._ahead)):
                self.overslept = True
            elif self.earlier and columns(row := self.earlier.rating) != stored:
                # This change is stored already, and must not be explained again.
                moved = row._replace(**dict(zip(_COLUMNS[part], stored, strict=True)))
                self.earlier = self.earlier._replace(rating=moved)
        if self.overslept:
            self.earlier = None
        return sheet
