"""The events that take a home from what was known to what a release says."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import attrs
from attrs import evolve

from ...events.base import TYPES, Event, HomeEvent
from ...events.facility import Facility, SpecialFocus
from ...events.inspection import (
    Citation,
    CitationChanged,
    Dispute,
    IdrOutcome,
    Revisit,
    Survey,
    SurveyWithdrawn,
)
from ...events.months import Month, first_day, month_of
from ...events.readers.release.snapshot import Citations
from ...events.release import Published
from ...projections.inspection.cycles import year_of
from ...projections.inspection.facts import Key, Visit
from .known import LISTED_YEARS, Known, Scope

Facts: TypeAlias = dict[str, Any]
# An event, and where its source row is: in a table, or with a survey.
Finding: TypeAlias = tuple[Event, str | Key]

IDENTITY = ("state", "name", "chain", "chain_id")
COMMON = attrs.fields_dict(HomeEvent)
ANSWERS = tuple(name for name in attrs.fields_dict(Published) if name not in (*COMMON, "covers"))
FIGURES = {
    "hours": "provider",
    "turnover": "provider",
    "mds": "mds",
    "claims": "claims",
    "qrp": "qrp",
}

_tag = attrgetter("tag")


def differences(
    known: Known, facts: Facts, month: Month, scored: int, present: bool, all_cited: bool
) -> Iterator[Finding]:
    """`scored` standard surveys count this month; with `all_cited`, no rows means no citations."""
    record = known.record
    common: Facts = {"ccn": record.ccn, "date": first_day(month), "origin": "release"}

    changed = {
        name: facts[name]
        for name in IDENTITY
        if name in facts
        and (facts[name] != (getattr(record, name) or "") or (name == "state" and not record.known))
    }
    if not record.known or (present and (changed or not record.open)):
        yield Facility(**common, **changed), "provider"
    if facts.get("special_focus", record.special_focus) != record.special_focus:
        entered = facts["special_focus"]
        yield SpecialFocus(**common, status="entered" if entered else "exited"), "provider"

    yield from _surveys(known, facts, month, scored, all_cited, common)

    for name, table in FIGURES.items():
        if (event := facts.get(name)) and not _same_figures(event, known.figures.get(name)):
            yield event, table
    answers = {name: facts[name] for name in ANSWERS if name in facts}
    yield Published(**common, covers=_covers(facts, all_cited), **answers), "provider"


def _covers(facts: Facts, all_cited: bool) -> frozenset[str]:
    cycles = facts.get("cycles", ())
    derived = (
        all_cited and "citations",
        ("standard_dates" in facts or any(cycle.survey_date for cycle in cycles))
        and "survey_dates",
        (
            facts.get("too_new")
            or facts.get("score") is not None
            or any(cycle.points is not None or cycle.total is not None for cycle in cycles)
        )
        and "scores",
    )
    return _as_set((*facts, *derived))


@cache
def _as_set(names: tuple[Any, ...]) -> frozenset[str]:
    return frozenset(filter(None, names))


def _same_figures(event: Event, other: Event | None) -> bool:
    figures = _figures_of(event.type)
    return other is not None and figures(event) == figures(other)


@cache
def _figures_of(kind: str) -> Any:
    return attrgetter(*(name for name in attrs.fields_dict(TYPES[kind]) if name not in COMMON))


def _surveys(
    known: Known, facts: Facts, month: Month, scored: int, all_cited: bool, common: Facts
) -> Iterator[Finding]:
    inspection, day = known.record.inspection, common["date"]
    visits = inspection.visits
    rows: Citations = facts.get("citation_rows", {})
    cycles = [cycle for cycle in facts.get("cycles", ()) if cycle.survey_date]
    dates = {cycle.survey_date for cycle in cycles} | facts.get("standard_dates", set())
    dates |= {when for when, kind in rows if kind == "standard"}

    listed: Citations = {(when, "standard"): {} for when in dates} | rows
    for key in sorted(listed):
        visit, cited = visits.get(key), listed[key]
        if visit is None or not cited.keys() <= visit.citations.keys():
            fresh = [c for tag, c in cited.items() if not visit or tag not in visit.citations]
            citations = tuple(sorted(fresh, key=_tag))
            yield (
                Survey(
                    ccn=common["ccn"],
                    date=key[0],
                    known_on=day,
                    origin="release",
                    kind=key[1],
                    citations=citations,
                ),
                key,
            )

    gone = set[date]()
    if cycles and not (earlier := known.standard_dates()) <= dates:
        oldest = min(cycle.survey_date for cycle in cycles)
        # With citations still on the books, only the citations file can say that it is gone.
        gone = {
            d
            for d in earlier - dates
            if d > oldest and (all_cited or not visits[d, "standard"].citations)
        }
        for when in sorted(gone):
            yield SurveyWithdrawn(**common, survey_date=when), "provider"

    if all_cited:
        scope = None
        for key, visit in visits.items():
            if visit.citations != rows.get(key, {}) and not (
                key[1] == "standard" and key[0] in gone
            ):
                scope = scope or Scope((known.standard_dates() | dates) - gone, month, scored)
                for event in _rulings(visit, rows, scope, "disputes" in facts, common):
                    yield event, key if key in rows else "citations"

    for cycle in cycles:
        had = inspection.revisits.get(cycle.survey_date, 1)
        # A first revisit earns no points, and nearly every survey has one.
        if cycle.revisits is not None and max(cycle.revisits, 1) != max(had, 1):
            yield (
                Revisit(**common, survey_date=cycle.survey_date, number=cycle.revisits),
                "provider",
            )


def _rulings(
    visit: Visit, rows: Citations, scope: Scope, has_disputes: bool, common: Facts
) -> Iterator[Event]:
    day, kind = visit.date, visit.kind
    listed = rows.get((day, kind), {})
    for tag, was in sorted(visit.citations.items()):
        now = listed.get(tag)
        if now == was or not scope.holds(day, kind, was):
            continue
        about = {**common, "survey_date": day, "tag": tag, "kind": kind}
        if now is None:
            if was.also_complaint and tag in rows.get((day, "complaint"), ()):
                continue  # its standard survey has aged out, and it is listed as a complaint
            if was.dispute:
                yield IdrOutcome(**about, outcome="deleted", process=was.dispute)
            else:
                yield CitationChanged(**about)
            continue
        now = _comparable(was, now, has_disputes, visit, common["date"])
        if was.dispute and not now.dispute:
            same = now.severity == was.severity
            yield IdrOutcome(
                **about,
                outcome="upheld" if same else "changed",
                severity=now.severity,
                process=was.dispute,
            )
            was = evolve(was, severity=now.severity)
        elif now.dispute and now.dispute != was.dispute:
            yield Dispute(**about, process=now.dispute)
        if evolve(was, dispute=now.dispute) != now:
            yield CitationChanged(**about, citation=now)


def _comparable(
    was: Citation, now: Citation, has_disputes: bool, visit: Visit, day: date
) -> Citation:
    """A listed citation, less the differences that say nothing."""
    if not has_disputes and now.severity == was.severity:
        now = evolve(now, dispute=was.dispute)
    if year_of(visit.date, month_of(day)) > LISTED_YEARS:  # CMS drops the mark of an old complaint
        now = evolve(now, also_complaint=was.also_complaint)
    return now
