"""Telling, without its events, which parts of a home a release leaves as they were."""

from collections.abc import Callable
from functools import cache
from hashlib import blake2b
from operator import attrgetter
from typing import Any

import orjson
from attrs import fields

from ....events.base import TYPES, Event
from ....events.release import Cycle
from ....events.staffing import Hours
from ....projections.facts.record import Record
from ....projections.inspection.cycles import counts_by_age
from ....projections.rules.schema import InspectionRules
from ...folding.sparing import FIGURE_ANSWERS
from ...store.fingerprints import Digests
from .differences import ANSWERS, COMMON, FIGURES, IDENTITY, covers_of
from .known import Facts

_NEEDED = frozenset({"state", "citation_rows"})  # so that no other home bears on its differences
_WORDS = (*IDENTITY, "special_focus", *FIGURE_ANSWERS)
_ANSWERS = tuple(name for name in ANSWERS if name != "cycles")
_cycle = attrgetter(*(field.name for field in fields(Cycle)))
_shorthand = attrgetter("shorthand")


def digests(facts: Facts, rules: InspectionRules) -> Digests | None:
    if not facts.keys() >= _NEEDED:
        return None
    covers = _words(covers_of(facts, all_cited=True))
    cycles = [(cycle.survey_date, cycle.revisits) for cycle in facts.get("cycles", ())]
    surveys = [*facts["citation_rows"].items()], facts.get("standard_dates"), cycles, rules.cycles
    figures = [_plain(event.type)(event) for event in map(facts.get, FIGURES) if event]
    return Digests(
        _digest([covers, surveys], _shorthand),
        _digest([covers, figures, *map(facts.get, _WORDS)], str),
        _digest([*map(_cycle, facts.get("cycles", ())), *map(facts.get, _ANSWERS)], str),
    )


def _digest(values: object, as_text: Callable[[Any], str]) -> str:
    return blake2b(orjson.dumps(values, default=as_text), digest_size=12).hexdigest()


@cache
def _words(covers: frozenset[str]) -> str:
    return " ".join(sorted(covers))


@cache
def _plain(kind: str) -> Callable[[Event], object]:
    """An event's figures, with its hours taken apart."""
    names = []
    for field in fields(TYPES[kind]):
        parts = [f".{part.name}" for part in fields(Hours)] if field.type is Hours else [""]
        names += [field.name + part for part in parts if field.name not in COMMON]
    return attrgetter(*names)


def ageing(record: Record, rules: InspectionRules) -> list[int]:
    """The latest standard surveys count by their rank, and so do not age."""
    visits = record.inspection.visits
    ranked = sorted(key for key in visits if key[1] == "standard")[-rules.cycles :]
    aged = (v for key, v in visits.items() if key not in ranked and counts_by_age(v, rules))
    return [visit.date.toordinal() for visit in aged]


def older(record: Record) -> list[int]:
    return sorted({e.seq for e in record.last_release.values() if e is not record.published})
