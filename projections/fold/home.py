"""One home, folded through the refreshes."""

from collections.abc import Sequence
from functools import cache

from ...events.base import AnyEntry
from ..facts.context import Context
from ..facts.history import History
from ..facts.record import Record
from ..inspection import inputs as inspection
from ..inspection.cut_points import CutPoints
from ..inspection.score import InspectionScore
from ..inspection.star import Held, Star, cms_star, inspection_star
from ..overall import overall_steps
from ..quality import inputs as quality_inputs
from ..quality.score import QualityScore
from ..quality.score import assess as assess_quality
from ..staffing.gather import gather as gather_staffing
from ..staffing.score import StaffingScore
from ..staffing.score import assess as assess_staffing
from .domain import Domain
from .marks import marks_of, measure_months
from .rating import Worksheet
from .rows import to_row
from .taken import with_cms_quality, with_cms_staffing

_steps = cache(overall_steps)


class Home:
    def __init__(self, ccn: str, entries: Sequence[AnyEntry], restate: bool = False) -> None:
        self.ccn = ccn
        self._restate = restate
        self._history = History(entries, restate)
        self._mending = _mending(entries)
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
        if self.record.inspection.typed:
            self.record.reach(context.month)

    def inspect(self, context: Context) -> InspectionScore:
        return self.inspection(self.record, context)

    def rate(
        self, inspection: InspectionScore, cuts: CutPoints | None, context: Context
    ) -> Worksheet:
        record, edition = self.record, context.edition
        staffing, quality = self.score_staffing(context), self.score_quality(context)
        unrated = "too_new" if inspection.too_new else None
        if record.special_focus and not edition.overall.special_focus_cap:
            unrated = "special_focus"
        held, cms, star = self._held(inspection, context), cms_star(record, context), Star()
        if not unrated:
            star = inspection_star(inspection, cuts, held, cms, context.month, edition.inspection)
        steps = (
            _steps(star.stars, staffing.stars, quality.stars, record.special_focus, edition.overall)
            if star.stars
            else ()
        )
        overall = steps[-1].stars if steps else None
        mixed = measure_months(record, quality)
        marks = marks_of(record, edition, star, inspection, staffing, quality, bool(mixed))
        row = to_row(
            record, context, overall, star, cuts, inspection, staffing, quality, unrated, marks, cms
        )
        self.sheet = Worksheet(
            row, inspection, staffing, quality, steps, cuts, edition, held, cms, mixed
        )
        return self.sheet

    def score_staffing(self, context: Context) -> StaffingScore:
        ours = self.staffing(self.record, context)
        if self.record.last_release and context.published_under("staffing"):
            return with_cms_staffing(ours, self.record)
        return ours

    def score_quality(self, context: Context) -> QualityScore:
        ours = self.quality(self.record, context)
        if self.record.last_release and context.published_under("quality"):
            return with_cms_quality(ours, self.record, context.edition.quality)
        return ours

    def _held(self, inspection: InspectionScore, context: Context) -> Held | None:
        if not self.earlier:
            return None
        row = self.earlier.rating
        score, stars, since = row.inspection_score, row.inspection_uncapped, row.inspection_since
        if context.edition.inspection.survey_ends_hold:
            results = (self.earlier.inspection, inspection)
            was, now = (self.inspection.in_full(result).last_standard for result in results)
            stars = None if was and now and was != now else stars
        return Held(score, stars, since, row.in_release, row.has("estimated_lines"))

    def _blank(self) -> Record:
        record = Record(self.ccn)
        record.inspection.mending = self._mending
        if self._restate:
            record.inspection.foresee(self._history.entries)
        return record


def _mending(entries: Sequence[AnyEntry]) -> set[int]:
    """The events that correct one of CMS's, or such a correction."""
    corrections = sorted((seq, event.corrects) for seq, event in entries if event.corrects)
    own = {seq for seq, event in entries if event.origin == "user"} if corrections else set()
    found: set[int] = set()
    for seq, target in corrections:
        if target not in own or target in found:
            found.add(seq)
    return found
