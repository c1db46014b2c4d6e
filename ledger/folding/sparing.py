"""Shortcut: a domain keeps its result until news or time stirs it."""

from collections.abc import Mapping, Sequence
from operator import attrgetter

from ...events.base import AnyEntry
from ...events.months import Month
from ...events.release import Published
from ...projections.facts.context import Context
from ...projections.fold.home import Home
from ...projections.fold.rating import DOMAINS, Worksheet
from ...projections.inspection.score import InspectionScore
from ...projections.quality.score import QualityScore
from ...projections.staffing.score import StaffingScore
from .drift import FIGURES, Domains, Drift, ageing

ALL: Domains = frozenset(DOMAINS)

# CMS's answers that can stand in for ours.
_quality_answers = attrgetter("quality", "long_stay", "short_stay", "quality_unvalidated")


class Sparing(Home):
    awake = ALL  # the domains whose events it has

    def __init__(self, ccn: str, entries: Sequence[AnyEntry], drifts: Mapping[Month, Drift]):
        super().__init__(ccn, entries)
        # The user's own events have calendars of their own: audits lift, and filings fall due.
        self.is_as_released = all(event.origin == "release" for _, event in entries)
        self._drifts = drifts if self.is_as_released else {}
        # The results that are kept this month.
        self._inspection: InspectionScore | None = None
        self._staffing: StaffingScore | None = None
        self._quality: QualityScore | None = None

    def advance(self, context: Context) -> None:
        published = self.record.published
        super().advance(context)
        self._inspection = self._staffing = self._quality = None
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
        if "facility" in news:
            return
        kept = drift.kept_figures(record.state, None if now is was else now.covers) - news
        # A star that is carried over names the latest release to give it.
        staffing, quality = earlier.staffing, earlier.quality
        if "staffing" in kept and (
            now is was or (now.staffing == was.staffing and staffing.basis != "published")
        ):
            self._staffing = staffing
        if "quality" in kept and (
            now is was or (_quality_answers(now) == _quality_answers(was) and _is_ours(quality))
        ):
            self._quality = quality

    def rests(self, month: Month, is_last: bool) -> bool:
        """Whether this next month would only hold its stars, and repeat its scores."""
        record, sheet, drift = self.record, self.sheet, self._drifts.get(month)
        if not (sheet and drift and drift.ends_alike) or self._history.has_news(month):
            return False
        row, rules = sheet.rating, sheet.edition.inspection
        # The causes of a later month need its surveys' ages, and not only its score.
        stirs = drift.stirs_score if is_last and not row.abuse_icon else drift.stirs_surveys
        return bool(
            rules.hold
            and row.inspection_uncapped
            and row.inspection_basis == "computed"
            and record.published
            and "citations" in record.published.event.covers
            and not row.has("estimated_lines")
            and drift.kept_figures(record.state, None) == FIGURES
            and not stirs(ageing(record, rules))
        )

    def inspect(self, context: Context) -> InspectionScore:
        return self._inspection or super().inspect(context)

    def score_staffing(self, context: Context) -> StaffingScore:
        return self._staffing or super().score_staffing(context)

    def score_quality(self, context: Context) -> QualityScore:
        return self._quality or super().score_quality(context)


def _is_ours(quality: QualityScore) -> bool:
    return "published" not in (quality.basis, quality.long_stay.basis, quality.short_stay.basis)
