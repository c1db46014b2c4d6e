"""Which events count at which refresh, once retractions and corrections are heeded."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import Any

from attrs import evolve

from ...events.base import AnyEntry, Entry
from ...events.months import Month, first_day
from .amendments import Carried, Moved, followed, successors, target_of

__all__ = ["History", "current", "in_force", "lapsed", "redated", "standing", "target_of"]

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

    def has_news(self, month: Month) -> bool:
        """Whether `until` would hand out any."""
        waiting = self.entries[self._handed : self._handed + 1]
        return bool(waiting) and waiting[0].event.known_on <= first_day(month)

    def until(self, month: Month) -> tuple[list[AnyEntry], list[AnyEntry] | None]:
        """What is new by this refresh; and, if any of it undoes the past, all that now counts."""
        day, entries = first_day(month), self.entries
        start = end = self._handed
        while end < len(entries) and entries[end].event.known_on <= day:
            end += 1
        self._handed = end
        news = entries[start:end]
        if self._amended and any(target_of(event) for _, event in entries[:end]) and news:
            logged = [entry for entry in news if not isinstance(entry.event, Carried | Moved)]
            return logged, standing(entries[:end])
        return news, None


def in_force(entries: Iterable[AnyEntry]) -> list[AnyEntry]:
    """As re-issues and back-filled months have left them: some superseded, and some redated."""
    listed = list(entries)
    gone = _superseded(listed)
    days = {seq: e.date for _, e in listed if e.type == "redated" for seq in e.events}
    return [
        Entry(entry.seq, redated(entry.event, days[entry.seq])) if entry.seq in days else entry
        for entry in listed
        if entry.seq not in gone and entry.event.type not in ("superseded", "redated", "undo")
    ]


def redated(event: Any, day: date) -> Any:
    """A release's event as another month's release would have it. Only a survey has a date."""
    return evolve(event, known_on=day, date=event.date if event.type == "survey" else day)


def current(entries: Iterable[AnyEntry]) -> list[AnyEntry]:
    """Those in force, with amendments that follow their facts. For `standing` to settle."""
    listed = list(entries)
    kept = in_force(listed)
    if not any(target_of(event) for _, event in kept):
        return kept
    return list(followed(kept, dict(listed), _superseded(listed)))


def standing(entries: Sequence[AnyEntry]) -> list[AnyEntry]:
    """Without what is retracted or corrected. A retraction can itself be retracted."""
    gone, trimmed = _amended(entries)
    kept = [e for e in entries if e.seq not in gone and e.event.domain != "log"]
    if trimmed:
        kept = [_without(entry, trimmed.get(entry.seq, set())) for entry in kept]
    for seq, event in entries:
        if event.type == "moved" and seq not in gone:
            survey = next(e.event for e in kept if e.seq == seq)
            kept = [_moved(entry, event.survey_date, survey) for entry in kept]
    return kept


def lapsed(entries: Sequence[AnyEntry]) -> dict[int, str]:
    """Each of a home's events that counts no more, with why, and what stands in its place."""
    logged, superseded, kept = dict(entries), _superseded(entries), in_force(entries)
    why = {}
    for seq, by in _amended(current(entries))[0].items():
        how = "retracted" if logged[by].type == "retraction" else "corrected"
        why[seq] = f"{how} by event {by}"
    for seq in superseded.keys() & logged.keys():
        heirs = successors(seq, kept, logged, superseded, superseded[seq])
        why[seq] = "superseded by " + (
            " and ".join(f"event {heir}" for heir, _ in heirs)
            or f"event {superseded[seq]}, and no release in force has it"
        )
    return why


def _superseded(entries: Sequence[AnyEntry]) -> dict[int, int]:
    return {seq: by for by, e in entries if e.type == "superseded" for seq in e.events}


def _amended(entries: Sequence[AnyEntry]) -> tuple[dict[int, int], dict[int, set[str]]]:
    """The amendment that took each event away; and the tags taken from surveys that remain."""
    retracted: dict[int, int] = {}
    replaced: dict[int, int] = {}
    acting = set()
    for seq, event in sorted((e for e in entries if target_of(e.event)), key=lambda e: -e.seq):
        if seq in retracted:
            continue
        if event.type == "retraction" and seq not in replaced:
            retracted[event.event] = seq
            acting.add(seq)
        if event.corrects:  # even if replaced in turn: the first stays replaced
            replaced[event.corrects] = seq
            acting.add(seq)
    gone, trimmed = retracted | replaced, dict[int, set[str]]()
    for seq, event in entries if acting else ():
        if event.type == "carried" and seq in acting:
            if event.tags is None:
                gone[event.event] = seq
            else:
                trimmed.setdefault(event.event, set()).update(event.tags)
    return gone, trimmed


def _without(entry: AnyEntry, tags: set[str]) -> AnyEntry:
    if not tags:
        return entry
    left = tuple(citation for citation in entry.event.citations if citation.tag not in tags)
    return Entry(entry.seq, evolve(entry.event, citations=left))


def _moved(entry: AnyEntry, was: date, survey: Any) -> AnyEntry:
    """CMS's other word of a survey whose date the user corrected, lest it count twice."""
    seq, event = entry
    if event.origin != "release":
        return entry
    if event.type == "survey" and (event.date, event.kind) == (was, "standard"):
        return Entry(seq, evolve(event, date=survey.date, kind=survey.kind))
    if event.type == "revisit" and event.survey_date == was:
        return Entry(seq, evolve(event, survey_date=survey.date))
    return entry


def _restated(entries: Sequence[AnyEntry]) -> list[AnyEntry]:
    """Each correction is known from the day that the fact it corrects was."""
    known = {seq: event.known_on for seq, event in entries}
    moved = []
    for seq, event in entries:
        if event.corrects in known:
            known[seq] = min(event.known_on, max(known[event.corrects], event.date))
            event = evolve(event, known_on=known[seq])
        moved.append(Entry(seq, event))
    return standing(moved)
