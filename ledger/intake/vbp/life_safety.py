"""CMS's life-safety files to what the ledger lacks of them."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from attrs import evolve

from ....events.base import Draft
from ....events.readers.tables import Table
from ....events.readers.vbp.life_safety import read_life_safety
from ....events.vbp import LifeSafety
from ....projections.facts.history import current
from ...store.log import Log

Key = tuple[str, date, str, str | None]


def read_tables(tables: Sequence[Table], homes: Collection[str], notes: list[str]) -> list[Draft]:
    drafts = []
    for table in tables:
        if not (found := read_life_safety(table, homes)):
            notes.append(f"{table.source.basename} has no life-safety rows of an enrolled home.")
        drafts += found
    return drafts


def unlogged(log: Log, drafts: Sequence[Draft], known_on: date | None) -> Iterator[Draft]:
    """Every release repeats three years of citations: only a new or a changed one is an event.

    Retracted ones are compared too, so that reading a file again does not bring them back.
    """
    logged = (event for _, event in current(log.of_types(LifeSafety.type)))
    held = {_key(e): e for e in sorted(logged, key=lambda event: event.known_on)}
    listed: dict[tuple[date, Key], tuple[LifeSafety, Draft]] = {}
    for draft in drafts:
        event = draft.event
        assert isinstance(event, LifeSafety)
        # A tag is listed once for each building that it was cited in; the worst counts.
        twin, _ = listed.setdefault((event.known_on, _key(event)), (event, draft))
        if _gravity(event) > _gravity(twin):
            listed[event.known_on, _key(event)] = event, draft
    for event, draft in sorted(listed.values(), key=lambda pair: pair[0].known_on):
        before = held.get(_key(event))
        undated = event.known_on == event.date
        day = known_on or (date.today() if before and undated else event.known_on)
        if not before or (_gravity(before) != _gravity(event) and day >= before.known_on):
            held[_key(event)] = event = evolve(event, known_on=day)
            yield Draft(event, draft.origin)


def _key(event: LifeSafety) -> Key:
    return event.ccn, event.date, event.kind, event.tag


def _gravity(event: LifeSafety) -> tuple[bool, str]:
    return not event.waived, event.severity or ""
