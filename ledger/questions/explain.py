"""A home's audit trail, with the log rows and the rules that it cites."""

from typing import NamedTuple

from ...events.errors import Refused
from ...events.months import Month
from ...projections.causes import Change
from ...projections.explanation.exceptions import exception_doubt
from ...projections.explanation.trail import RULES, Moment, Trail, composition, moments
from ...projections.fold.rating import Rating
from ...projections.inspection.cut_points import CutPoints
from ...projections.rules import Rule
from ..store.log import Row
from .view import View


class Explanation(NamedTuple):
    ccn: str
    refresh: Month
    ratings: list[Rating]  # one for each month that the home was listed
    moments: list[Moment]
    events: dict[int, Row]  # those that the causes name
    rules: dict[tuple[Month, str, str], Rule]  # by refresh, domain and kind of cause
    caveats: dict[str, list[Month]]  # why tables are unconfirmed, and when that mattered
    cut_points: CutPoints | None  # those of the last month
    notes: list[str]  # what the ledger lacks in that month

    @property
    def changes(self) -> list[Change]:
        return [change for moment in self.moments for change in moment.changes]


def explain(view: View, ccn: str, trail: Trail | None = None, since: Month = "") -> Explanation:
    trail = trail or view.trail(ccn)
    if not trail.ratings:
        raise Refused(f"home {ccn} is not yet listed in {view.month}")
    told = [
        moment if moment.before or not moment.rating else _opening(view, trail, moment)
        for moment in moments(trail)
        if moment.refresh >= since
    ]
    rules, numbers, caveats = {}, set[int](), dict[str, list[Month]]()
    for moment in told:
        edition = view.book.edition(view.rules or moment.refresh)
        for change in moment.changes:
            if moment.rating and change.domain in (moment.rating.unconfirmed or ""):
                caveats.setdefault(edition.caveats[change.domain], []).append(moment.refresh)
            for cause in change.causes:
                numbers.update(cause.events)
                rule = edition.rules.get(RULES.get((change.domain, cause.kind), ""))
                if rule and rule.value is not None:
                    rules[moment.refresh, change.domain, cause.kind] = rule
    last = trail.ratings[-1].refresh
    sheet = trail.sheets.get(last) or view.sheet(ccn, last)
    notes = [*sheet.inspection.notes, *sheet.staffing.notes, *sheet.quality.notes]
    notes += exception_doubt(sheet)
    events = view.log.numbered(numbers)
    return Explanation(
        ccn, view.month, trail.ratings, told, events, rules, caveats, sheet.cut_points, notes
    )


def _opening(view: View, trail: Trail, moment: Moment) -> Moment:
    sheet = trail.sheets.get(moment.refresh) or view.sheet(trail.ratings[0].ccn, moment.refresh)
    return moment._replace(changes=composition(sheet))
