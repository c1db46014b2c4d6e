"""Some homes at the next refresh: with no news, and after a clean standard survey."""

from collections.abc import Collection
from copy import copy
from datetime import timedelta
from typing import NamedTuple

from ....events.base import Entry
from ....events.inspection import Survey
from ....events.months import Month, first_day, shift, span
from ....projections.fold.rating import Worksheet
from ....projections.fold.refresh import advance, inspect
from ....projections.inspection.score import InspectionScore
from ....projections.rules.schema import InspectionRules
from ...folding.plain import Request, context_of, homes_of
from ..reach import within_reach
from ..view import View
from .aged import aged
from .peers import Scores, columns

AGES_WITHIN = 25  # months: a complaint stays in a cycle for two years at most


class Coming(NamedTuple):
    sheet: Worksheet
    clean: InspectionScore


def two_months(view: View, ccns: Collection[str]) -> tuple[list[Worksheet], dict[str, Coming]]:
    """This refresh's worksheets, and the next's for the homes that are still open then."""
    later = copy(view)
    later.month = month = shift(view.month, 1)
    if view.stored and not later.stored and (found := aged(view, ccns)):
        now, (then, states) = view.sheets(ccns), found
        scored = [(state, home.score) for state, homes in states.items() for home in homes]
        scores = Scores((state, float(score)) for state, score in scored if score is not None)
    else:
        folded = {r.month: r.sheets for r in view.folded(Request(view.month, month, ccns))}
        now, then = folded.get(view.month, []), folded.get(month, [])
        if not then:
            return now, {}
        scores = _scores(later, then)
    clean = _after_clean_surveys(view, ccns, month)
    return now, {s.rating.ccn: Coming(scores.beside(s), clean[s.rating.ccn]) for s in then}


def coming_rules(view: View) -> list[tuple[Month, InspectionRules]]:
    months = span(shift(view.month, 1), shift(view.month, AGES_WITHIN))
    context = context_of(view.log, Request(months[0], months[-1]))
    return [(month, context.edition.inspection) for month in months if context.advance(month)]


def _scores(later: View, sheets: list[Worksheet]) -> Scores:
    if later.stored or any(s.cut_points and s.cut_points.basis == "national" for s in sheets):
        return Scores(columns(later, "state", "inspection_score"))
    request = Request(later.month, later.month)
    near = within_reach(later, [sheet.rating.ccn for sheet in sheets])
    homes, context = homes_of(later.log, request, near, later.month), context_of(later.log, request)
    advance(homes, context, later.month)
    scored = [(home.record.state, result.score) for home, result in inspect(homes, context)]
    return Scores((state, float(score)) for state, score in scored if score is not None)


def _after_clean_surveys(
    view: View, ccns: Collection[str], month: Month
) -> dict[str, InspectionScore]:
    """Each survey is held on the eve of the refresh, as in `what-if --clean-survey`."""
    request, day = Request(month, month), first_day(month)
    homes, context = homes_of(view.log, request, ccns, view.month), context_of(view.log, request)
    seq = view.log.head()[0] + 1
    advance(homes, context, month)
    for home in homes:
        survey = Survey(
            ccn=home.ccn, date=day - timedelta(1), known_on=day, kind="standard", separate=True
        )
        home.record.apply([Entry(seq, survey)])
    return {home.ccn: result for home, result in inspect(homes, context)}
