"""Shortcut: a month past those stored, only a home whose complaints age has a new score."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from attrs import asdict, evolve

from ....events.months import first_day, shift
from ....projections.facts.inspection import Visit
from ....projections.fold.rating import Worksheet
from ....projections.fold.refresh import Scores, advance, fold, inspect, scores_of
from ....projections.inspection.cut_points import cut_points
from ....projections.inspection.cycles import place
from ....projections.outlook.ageing import cycles_of
from ...folding.plain import Request, context_of, homes_of
from ...folding.resume import resume
from ...store.sql import json_list
from ..view import View


def aged(view: View, ccns: Collection[str]) -> tuple[list[Worksheet], Scores] | None:
    """These homes in the month after the view's, and their states' scores. None if it cannot be."""
    now, month = view.month, shift(view.month, 1)
    log, tables, request = view.log, view.tables, Request(month, month)
    lines, states = tables.cut_points(now), tables.states(ccns)
    if now == log.last_release() or (days := _ageing_days(view)) is None:
        return None
    _, peers = tables.scores(now, lines.keys() - states)
    ageing = _surveyed(view, days) & {peer.ccn for peer in peers}
    movers, context = homes_of(log, request, ageing, now), context_of(log, request)
    advance(movers, context, month)
    scores: Scores = defaultdict(list, scores_of(inspect(movers, context), context))
    for peer in peers:
        if peer.ccn not in ageing:
            scores[peer.state].append(peer.scored._replace(in_release=False))
    cuts = cut_points(scores, context)
    if any(state not in cuts or cuts[state].basis == "national" for state in scores):
        return None

    homes, context = homes_of(log, request, ccns, now), context_of(log, request)
    resume(homes, context, now, tables.ratings(now, ccns), lines)
    return next(fold(homes, context, [month], lambda *_: cuts)).sheets, scores


def _ageing_days(view: View) -> list[date] | None:
    """The days whose complaints change cycle. None if the method changes too."""
    now, month = view.month, shift(view.month, 1)
    context = context_of(view.log, Request(now, month))
    editions = [context.edition for each in (now, month) if context.advance(each)]
    if len(editions) < 2 or any(edition.needs_all_homes for edition in editions):
        return None
    was, rules = (edition.inspection for edition in editions)
    if asdict(evolve(was, complaints_through=rules.complaints_through)) != asdict(rules):
        return None
    last = min(first_day(month), rules.frozen_on or date.max)
    reach = 366 * (len(rules.complaint_cycles) + 2)
    visits = [Visit(last - timedelta(n), "complaint", {}, ()) for n in range(reach)]
    before, after = (
        cycles_of(place(visits, *when), when[1]) for when in ((now, was), (month, rules))
    )
    return [visit.date for visit in visits if before.get(visit.key) != after.get(visit.key)]


def _surveyed(view: View, days: list[date]) -> set[str]:
    """A standard survey ages only in what a complaint found with it."""
    among = "IN (SELECT value FROM json_each(?1))"
    query = (
        f"SELECT ccn FROM events WHERE type = 'survey' AND date {among} "
        "AND (instr(body, 'complaint') OR instr(body, 'infection_control')) UNION "
        "SELECT ccn FROM events WHERE type = 'citation_changed' AND instr(body, 'also_complaint')"
    )
    return {ccn for (ccn,) in view.log.db.execute(query, [json_list(days)])}
