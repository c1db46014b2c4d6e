"""Surveys, scores and events for the inspection chapter's functions, with no ledger."""

from datetime import date
from functools import cache

from fivestar.events.base import Entry
from fivestar.events.inspection import Citation, Survey
from fivestar.events.months import first_day
from fivestar.events.release import Published
from fivestar.projections.facts.context import Context
from fivestar.projections.facts.inspection import InspectionFacts, Visit
from fivestar.projections.facts.record import Record
from fivestar.projections.inspection.cycles import place
from fivestar.projections.inspection.score import from_citations, from_cycle_scores
from fivestar.projections.rules import Rulebook

from .events import HOME

day = date.fromisoformat

MONTH = "2026-02"  # two cycles, at 3/4 and 1/4
THIRDS = "2024-02"  # three cycles, at 1/2, 1/3 and 1/6; or two, at 3/5 and 2/5
LAST, EARLIER = day("2025-06-01"), day("2024-06-01")  # a home's standard surveys, at MONTH


@cache
def rules_of(month):
    return Rulebook().edition(month).inspection


RULES = rules_of(MONTH)


def visit(on, *cited, kind="standard", events=()):
    """A citation is written as the log has it: "F689 J waived"."""
    return Visit(day(str(on)), kind, {c.tag: c for c in map(Citation.of, cited)}, events)


def scored(*visits, month=MONTH, revisits=None):
    rules = rules_of(month)
    return from_citations(place(visits, month, rules), revisits or {}, rules)


def by_cycles(*cycles, month=MONTH, **more):
    return from_cycle_scores(cycles, rules_of(month))._replace(**more)


def entered(on, *cited, kind="standard", **more):
    """A survey of the user's."""
    citations = tuple(map(Citation.of, cited))
    return Survey(ccn=HOME, date=day(str(on)), kind=kind, citations=citations, **more)


def listed(on, *cited, month="2026-01", **more):
    """A survey that CMS's release of a month was the first to list."""
    return entered(on, *cited, origin="release", known_on=first_day(month), **more)


def about(event, survey_date, on="2026-01-10", **more):
    """A revisit, a dispute or the like."""
    return event(ccn=HOME, date=day(on), survey_date=day(str(survey_date)), **more)


def released(month, *covers, **answers):
    """It covers the answers that it gives, and these facts too."""
    covered = frozenset({*covers, *answers})
    return Published(ccn=HOME, date=first_day(month), origin="release", covers=covered, **answers)


def numbered(events, start=1):
    return [Entry(seq, event) for seq, event in enumerate(events, start)]


def facts_of(*events):
    facts = InspectionFacts()
    facts.apply(numbered(events))
    return facts


def record_of(*events, month=MONTH):
    record = Record(HOME)
    record.apply(numbered(events))
    record.reach(month)
    return record


def context_of(*events, month=MONTH, under=None):
    context = Context(numbered(events), under=under)
    context.advance(month)
    return context
