"""The events that take a home from what was known to what a release says."""

from collections.abc import Collection, Iterator
from functools import cache
from operator import attrgetter
from typing import Any

import attrs

from ....events.base import TYPES, Event, HomeEvent
from ....events.facility import Facility, SpecialFocus
from ....events.months import Month, first_day
from ....events.release import Published
from .known import Facts, Finding, Known
from .roster import is_present
from .surveys import survey_differences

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


def differences(
    known: Known,
    facts: Facts,
    month: Month,
    scored: int,
    all_cited: bool,
    unchanged: Collection[str] = (),
) -> Iterator[Finding]:
    """`scored` standard surveys count this month; with `all_cited`, no rows means no citations.

    The parts that are known to be `unchanged` may be missing from `known`.
    """
    record = known.record
    common: Facts = {"ccn": record.ccn, "date": first_day(month), "origin": "release"}

    changed = {
        name: facts[name]
        for name in IDENTITY
        if name in facts
        and (facts[name] != (getattr(record, name) or "") or (name == "state" and not record.known))
    }
    if not record.known or (is_present(facts) and (changed or not record.open)):
        yield Facility(**common, **changed), "provider"
    if facts.get("special_focus", record.special_focus) != record.special_focus:
        entered = facts["special_focus"]
        yield SpecialFocus(**common, status="entered" if entered else "exited"), "provider"

    if "surveys" not in unchanged:
        yield from survey_differences(known, facts, month, scored, all_cited, common)
    for name, table in FIGURES.items() if "figures" not in unchanged else ():
        if (event := facts.get(name)) and not _same_figures(event, known.figures.get(name)):
            yield event, table
    yield published(record.ccn, facts, month, all_cited), "provider"


def published(ccn: str, facts: Facts, month: Month, all_cited: bool) -> Published:
    answers = {name: facts[name] for name in ANSWERS if name in facts}
    covers = covers_of(facts, all_cited)
    return Published(ccn=ccn, date=first_day(month), origin="release", covers=covers, **answers)


def covers_of(facts: Facts, all_cited: bool) -> frozenset[str]:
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
