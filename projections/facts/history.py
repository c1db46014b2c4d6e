"""Which events count at which refresh, once retractions and corrections are heeded."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import Any

from attrs import evolve

from ...events.base import AnyEntry, Entry
from ...events.months import Month, first_day

_WHEN = attrgetter("event.known_on", "event.date")


class History:
    """Hands out a home's events month by month, in the order that they became known."""

    def __init__(self, entries: Sequence[AnyEntry], restate: bool = False) -> None:
        amended = any(e.domain == "log" or e.corrects for _, e in entries)
        if amended:
            entries = current(entries)
        if amended and restate:
            entries, amended = _restated(entries), False
        self.entries = sorted(entries, key=_WHEN)
        self._amended = amended
        self._handed = 0

    def until(self, month: Month) -> tuple[list[AnyEntry], list[AnyEntry] | None]:
        """What is new by this refresh; and, if any of it undoes the past, all that now counts."""
        day, entries = first_day(month), self.entries
        start = end = self._handed
        while end < len(entries) and entries[end].event.known_on <= day:
            end += 1
        self._handed = end
        news = entries[start:end]
        if self._amended and any(target_of(event) for _, event in entries[:end]) and news:
            return news, standing(entries[:end])
        return news, None


def current(entries: Iterable[AnyEntry]) -> list[AnyEntry]:
    """Without the events that a re-issue or a back-filled month superseded."""
    listed = list(entries)
    gone = {seq for _, e in listed if e.type == "superseded" for seq in e.events}
    return [e for e in listed if e.seq not in gone and e.event.type != "superseded"]


def standing(entries: Sequence[AnyEntry]) -> list[AnyEntry]:
    """Without what is retracted or corrected. A retraction can itself be retracted."""
    retracted: set[int | None] = set()
    replaced: set[int | None] = set()
    for entry in sorted(entries, key=lambda entry: -entry.seq):
        if entry.seq in retracted:
            continue
        if entry.event.type == "retraction" and entry.seq not in replaced:
            retracted.add(entry.event.event)
        replaced.add(entry.event.corrects)  # even if replaced in turn: the first stays replaced
    gone = retracted | replaced
    return [e for e in entries if e.seq not in gone and e.event.type != "retraction"]


def target_of(event: Any) -> int | None:
    """The number of the event that this one retracts or corrects."""
    target: int | None = event.event if event.type == "retraction" else event.corrects
    return target


def _restated(entries: Sequence[AnyEntry]) -> list[AnyEntry]:
    """Each correction is known from the day that the fact it corrects was."""
    known: dict[int, date] = {}
    moved = []
    for seq, event in entries:
        if event.corrects in known:
            first = min(event.known_on, max(known[event.corrects], event.date))
            event = evolve(event, known_on=first)
        known[seq] = event.known_on
        moved.append(Entry(seq, event))
    return standing(moved)
