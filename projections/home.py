"""One home, folded through the refreshes."""

from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import Any, Generic, TypeVar

from attrs import define

from ..events.base import AnyEntry
from ..events.months import first_day
from .context import Context
from .history import History
from .inspection import inputs as inspection
from .inspection.cut_points import CutPoints
from .inspection.score import InspectionScore
from .inspection.star import Star, inspection_star
from .overall import overall_steps
from .quality import inputs as quality_inputs
from .quality import score as quality
from .rating import Rating, Worksheet
from .record import Record
from .rules import Edition
from .staffing import inputs as staffing_inputs
from .staffing import score as staffing

Result = TypeVar("Result")

_steps = cache(overall_steps)
_NO_ANSWERS = (None,) * 9


@define
class Domain(Generic[Result]):
    """One domain's last result, kept for as long as its inputs and its rules stay the same."""

    name: str
    gather: Callable[[Record, Context, Edition], Any]
    assess: Callable[[Any, Edition], Result]
    _last: tuple[Any, Any, Result] | None = None

    def __call__(self, record: Record, context: Context) -> Result:
        edition = context.edition
        inputs, rules, last = (
            self.gather(record, context, edition),
            getattr(edition, self.name),
            self._last,
        )
        if not (last and last[0] is rules and last[1] == inputs):
            last = self._last = (rules, inputs, self.assess(inputs, edition))
        return last[2]

    def under(self, record: Record, context: Context, edition: Edition) -> Result:
        """This month's facts under other rules."""
        return self.assess(self.gather(record, context, edition), edition)


class Home:
    def __init__(self, ccn: str, entries: Sequence[AnyEntry], restate: bool = False) -> None:
        self.ccn = ccn
        self._restate = restate
        self._history = History(entries, restate)
        self.record = self._blank()
        self.news: list[AnyEntry] = []  # the events that this refresh is the first to see
        self.sheet: Worksheet | None = None
        self.inspection = Domain("inspection", inspection.gather, inspection.assess)
        self.staffing = Domain("staffing", staffing_inputs.gather, staffing.assess)
        self.quality = Domain("quality", quality_inputs.gather, quality.assess)

    def advance(self, context: Context) -> None:
        self.news, everything = self._history.until(context.month)
        if everything is not None:
            self.record = self._blank()
        self.record.apply(self.news if everything is None else everything)

    def rate(
        self, inspected: InspectionScore, cuts: CutPoints | None, context: Context
    ) -> Worksheet:
        record, edition = self.record, context.edition
        staffed, cared = self.staffing(record, context), self.quality(record, context)
        if staffed.basis is None:
            staffed = self._carry_staffing(staffed, context)
        if cared.basis is None:
            cared = self._carry_quality(cared, context)

        unrated = None
        if record.special_focus and not edition.overall.special_focus_cap:
            unrated = "special_focus"
        elif inspected.too_new:
            unrated = "too_new"
        before = self.sheet.rating if self.sheet else None
        star = Star() if unrated else inspection_star(inspected, cuts, before, record, context)
        steps = (
            _steps(star.stars, staffed.stars, cared.stars, record.special_focus, edition.overall)
            if star.stars
            else ()
        )
        long, short, score, hours = (
            cared.long_stay,
            cared.short_stay,
            inspected.score,
            staffed.reported,
        )
        stars = (staffed.stars, cared.stars, long.stars, short.stars)
        cms = record.published.event if record.published else None
        if cms and cms.known_on != first_day(context.month):
            cms = None
        row = (
            *(self.ccn, record.name, record.state, context.month),
            *(
                steps[-1].stars if steps else None,
                star.stars,
                *(_NO_ANSWERS[:4] if unrated else stars),
            ),
            *(_float(score), staffed.score, _number(cared.score), inspected.abuse_icon),
            *(_hours(hours.rn), _hours(hours.total), _hours(hours.weekend)),
            "published" if star.how == "published" else inspected.basis,
            *(staffed.basis, cared.basis, long.basis, short.basis, long.score, short.score),
            *(
                _NO_ANSWERS[:5]
                if unrated
                else (staffed.rn_stars, staffed.low, staffed.high, cared.low, cared.high)
            ),
            *(star.how, star.since, star.uncapped),
            cuts.stars(score) if cuts and score is not None else None,
            *(
                record.special_focus,
                unrated,
                _unconfirmed(edition, inspected.basis, long.basis, short.basis),
            ),
            *(record.chain, record.chain_id, cms is not None),
            *(
                (
                    cms.overall,
                    cms.inspection,
                    cms.staffing,
                    cms.quality,
                    cms.long_stay,
                    cms.short_stay,
                    cms.rn_staffing,
                    _float(cms.score),
                    cms.abuse_icon,
                )
                if cms
                else _NO_ANSWERS
            ),
        )
        return Worksheet(Rating._make(row), inspected, staffed, cared, steps, cuts, edition)

    def _blank(self) -> Record:
        record = Record(self.ccn)
        if self._restate:
            record.inspection.foresee(self._history.entries)
        return record

    def _theirs(self, star: str, domain: str, context: Context) -> tuple[int | None, int] | None:
        """CMS's last word on a star, and the event that has it."""
        entry = self.record.said.get(star) if context.published_under(domain) else None
        return (getattr(entry.event, star), entry.seq) if entry else None

    def _carry_staffing(
        self, ours: staffing.StaffingScore, context: Context
    ) -> staffing.StaffingScore:
        stars, event = self._theirs("staffing", "staffing", context) or (None, 0)
        return ours._replace(basis="published", stars=stars, events=(event,)) if stars else ours

    def _carry_quality(self, ours: quality.QualityScore, context: Context) -> quality.QualityScore:
        stays = []
        for name, stay in (("long_stay", ours.long_stay), ("short_stay", ours.short_stay)):
            stars, _ = self._theirs(name, "quality", context) or (None, 0)
            stays.append(
                stay._replace(basis="published", stars=stars) if stars and not stay.basis else stay
            )
        ours = ours._replace(long_stay=stays[0], short_stay=stays[1])
        stars, event = self._theirs("quality", "quality", context) or (None, 0)
        return ours._replace(basis="published", stars=stars, events=(event,)) if stars else ours


@cache
def _unconfirmed(edition: Edition, inspection: str | None, *stays: str | None) -> str | None:
    """The domains that were worked out here from tables that no guide at hand confirms."""
    ours = {
        "inspection": inspection == "computed",
        "quality": any(basis in ("computed", "estimated") for basis in stays),
    }
    return " ".join(domain for domain in edition.caveats if ours.get(domain, True)) or None


def _float(value: Decimal | None) -> float | None:
    return None if value is None else float(value)


def _number(value: Decimal | None) -> float | None:
    return None if value is None else int(value) if value == int(value) else float(value)


def _hours(value: Decimal | None) -> float | None:
    return None if value is None else float(value.quantize(_FIFTH, ROUND_HALF_UP))


_FIFTH = Decimal("0.00001")
