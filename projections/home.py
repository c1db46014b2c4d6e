"""One home, folded through the refreshes."""

from collections.abc import Sequence
from functools import cache
from typing import TypeVar

from ..events.base import AnyEntry
from .context import Context
from .domain import Domain
from .history import History
from .inspection import inputs as inspection
from .inspection.cut_points import CutPoints
from .inspection.score import InspectionScore
from .inspection.star import Star, inspection_star
from .overall import overall_steps
from .quality import inputs as quality_inputs
from .quality.score import QualityScore, StayScore
from .quality.score import assess as assess_quality
from .rating import Rating, Worksheet
from .record import Record
from .rows import outlines, to_row
from .staffing import inputs as staffing_inputs
from .staffing.score import StaffingScore
from .staffing.score import assess as assess_staffing

Starred = TypeVar("Starred", StaffingScore, QualityScore, StayScore)

_steps = cache(overall_steps)


class Home:
    def __init__(self, ccn: str, entries: Sequence[AnyEntry], restate: bool = False) -> None:
        self.ccn = ccn
        self._restate = restate
        self._history = History(entries, restate)
        self.record = self._blank()
        self.news: list[AnyEntry] = []  # the events that this refresh is the first to see
        self.sheet: Worksheet | None = None  # the last refresh's
        self.inspection = Domain("inspection", inspection.gather, inspection.assess)
        self.staffing = Domain("staffing", staffing_inputs.gather, assess_staffing)
        self.quality = Domain("quality", quality_inputs.gather, assess_quality)

    def advance(self, context: Context) -> None:
        self.news, everything = self._history.until(context.month)
        if everything is not None:
            self.record = self._blank()
        self.record.apply(self.news if everything is None else everything)

    def resume(self, rating: Rating, context: Context, outlined: bool) -> None:
        """Start from this month's stored rating. If `outlined`, leave its working until needed."""
        known = outlines(rating) if outlined else (None, None, None)
        inspected = self.inspection(self.record, context, known[0])
        staffed, cared = self._others(context, *known[1:])
        self.sheet = Worksheet(rating, inspected, staffed, cared, (), None, context.edition)

    def rate(
        self,
        inspected: InspectionScore,
        cuts: CutPoints | None,
        context: Context,
        whole: bool = True,
    ) -> Worksheet:
        """Unless `whole`, the last sheet's staffing and quality will do."""
        record, edition = self.record, context.edition
        if whole or not self.sheet:
            staffed, cared = self._others(context)
        else:
            staffed, cared = self.sheet.staffing, self.sheet.quality
        unrated = "too_new" if inspected.too_new else None
        if record.special_focus and not edition.overall.special_focus_cap:
            unrated = "special_focus"
        before = self.sheet.rating if self.sheet else None
        star = Star() if unrated else inspection_star(inspected, cuts, before, record, context)
        steps = (
            _steps(star.stars, staffed.stars, cared.stars, record.special_focus, edition.overall)
            if star.stars
            else ()
        )
        overall = steps[-1].stars if steps else None
        row = to_row(record, context, overall, star, cuts, inspected, staffed, cared, unrated)
        return Worksheet(row, inspected, staffed, cared, steps, cuts, edition)

    def _others(
        self,
        context: Context,
        staffed: StaffingScore | None = None,
        cared: QualityScore | None = None,
    ) -> tuple[StaffingScore, QualityScore]:
        """The two domains that do not wait for the cut points, given any outlines of them."""
        staffed = self.staffing(self.record, context, staffed)
        cared = self.quality(self.record, context, cared)
        if not self.record.said:  # no release has listed it
            return staffed, cared
        if staffed.basis is None and context.published_under("staffing"):
            staffed = self._carried(staffed, "staffing")
        if cared.basis is None and context.published_under("quality"):
            cared = self._carried(cared, "quality")._replace(
                long_stay=self._carried(cared.long_stay, "long_stay"),
                short_stay=self._carried(cared.short_stay, "short_stay"),
            )
        return staffed, cared

    def _blank(self) -> Record:
        record = Record(self.ccn)
        if self._restate:
            record.inspection.foresee(self._history.entries)
        return record

    def _carried(self, ours: Starred, star: str) -> Starred:
        """CMS's last word on a star, where the inputs for one of our own are missing."""
        entry = self.record.said.get(star)
        if ours.basis or not entry or not (stars := getattr(entry.event, star)):
            return ours
        return ours._replace(basis="published", stars=stars, events=(entry.seq,))
