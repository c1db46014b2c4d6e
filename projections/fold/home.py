"""One home, folded through the refreshes."""

from collections.abc import Sequence
from functools import cache
from typing import TypeVar

from ...events.base import AnyEntry
from ..facts.context import Context
from ..facts.history import History
from ..facts.record import Record
from ..inspection import inputs as inspection
from ..inspection.cut_points import CutPoints
from ..inspection.score import InspectionScore
from ..inspection.star import Held, Star, inspection_star
from ..overall import overall_steps
from ..quality import inputs as quality_inputs
from ..quality.score import QualityScore, StayScore
from ..quality.score import assess as assess_quality
from ..staffing.gather import gather as gather_staffing
from ..staffing.score import StaffingScore
from ..staffing.score import assess as assess_staffing
from .domain import Domain
from .rating import Worksheet
from .rows import to_row

Starred = TypeVar("Starred", StaffingScore, QualityScore, StayScore)

_steps = cache(overall_steps)


class Home:
    def __init__(self, ccn: str, entries: Sequence[AnyEntry], restate: bool = False) -> None:
        self.ccn = ccn
        self._restate = restate
        self._history = History(entries, restate)
        self.record = self._blank()
        self.news: list[AnyEntry] = []  # the events that this refresh is the first to see
        self.sheet: Worksheet | None = None  # this refresh's, once it is rated
        self.earlier: Worksheet | None = None  # that of the refresh before
        self.inspection = Domain("inspection", inspection.gather, inspection.assess)
        self.staffing = Domain("staffing", gather_staffing, assess_staffing)
        self.quality = Domain("quality", quality_inputs.gather, assess_quality)

    def advance(self, context: Context) -> None:
        self.earlier, self.sheet = self.sheet, None
        self.news, everything = self._history.until(context.month)
        if everything is not None:
            self.record = self._blank()
        self.record.apply(self.news if everything is None else everything)

    def rate(
        self, inspection: InspectionScore, cuts: CutPoints | None, context: Context
    ) -> Worksheet:
        record, edition = self.record, context.edition
        staffing, quality = self.staffing_and_quality(context)
        unrated = "too_new" if inspection.too_new else None
        if record.special_focus and not edition.overall.special_focus_cap:
            unrated = "special_focus"
        star = (
            Star() if unrated else inspection_star(inspection, cuts, self._held(), record, context)
        )
        steps = (
            _steps(star.stars, staffing.stars, quality.stars, record.special_focus, edition.overall)
            if star.stars
            else ()
        )
        overall = steps[-1].stars if steps else None
        row = to_row(record, context, overall, star, cuts, inspection, staffing, quality, unrated)
        self.sheet = Worksheet(row, inspection, staffing, quality, steps, cuts, edition)
        return self.sheet

    def staffing_and_quality(self, context: Context) -> tuple[StaffingScore, QualityScore]:
        """The two domains that do not wait for the cut points."""
        staffing = self.staffing(self.record, context)
        quality = self.quality(self.record, context)
        if not self.record.last_release:
            return staffing, quality
        if staffing.basis is None and context.published_under("staffing"):
            staffing = self._carried(staffing, "staffing")
        if quality.basis is None and context.published_under("quality"):
            quality = self._carried(quality, "quality")._replace(
                long_stay=self._carried(quality.long_stay, "long_stay"),
                short_stay=self._carried(quality.short_stay, "short_stay"),
            )
        return staffing, quality

    def _held(self) -> Held | None:
        if not self.earlier:
            return None
        row = self.earlier.rating
        return Held(
            row.inspection_score, row.inspection_uncapped, row.inspection_since, row.in_release
        )

    def _blank(self) -> Record:
        record = Record(self.ccn)
        if self._restate:
            record.inspection.foresee(self._history.entries)
        return record

    def _carried(self, ours: Starred, star: str) -> Starred:
        """CMS's last word on a star, where the inputs for one of our own are missing."""
        entry = self.record.last_release.get(star)
        if ours.basis or not entry or not (stars := getattr(entry.event, star)):
            return ours
        return ours._replace(basis="published", stars=stars, events=(entry.seq,))
