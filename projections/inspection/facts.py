"""A home's surveys as they stand, after disputes and their outcomes."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, TypeAlias

from attrs import evolve

from ...events.base import AnyEntry
from ...events.inspection import Citation, Kind

KINDS: tuple[Kind, ...] = ("standard", "complaint", "infection_control")

Key: TypeAlias = tuple[date, Kind]


class Visit(NamedTuple):
    """One survey. Never changed in place, so an unchanged one is the same object."""

    date: date
    kind: Kind
    citations: dict[str, Citation]  # by tag
    events: tuple[int, ...]


class InspectionFacts:
    """The user's rulings lie over what CMS lists, so that a release that lags cannot undo them."""

    def __init__(self) -> None:
        self.visits: dict[Key, Visit] = {}
        self.revisits: dict[date, int] = {}  # how many, by survey; replaced, never changed
        self.revisit_events: dict[date, int] = {}
        self.typed: list[AnyEntry] = []  # the user's own events
        self.last_listed = date.min  # when a release last brought a survey
        self._listed: dict[Key, Visit] = {}
        self._overlay: dict[date, list[AnyEntry]] = {}
        self._hindsight: dict[date, list[AnyEntry]] = {}

    def foresee(self, entries: Iterable[AnyEntry]) -> None:
        """For a restatement: let every outcome apply as soon as its citation is known."""
        for entry in entries:
            event = entry.event
            if event.type in ("idr_outcome", "citation_changed"):
                self._hindsight.setdefault(event.survey_date, []).append(entry)
            elif event.type == "survey" and event.date in self._hindsight:
                again = {citation.tag for citation in event.citations}
                self._hindsight[event.date] = [
                    earlier
                    for earlier in self._hindsight[event.date]
                    if earlier.event.origin == "user"
                    or earlier.event.tag not in again
                    or earlier.event.kind != event.kind
                ]

    def apply(self, entry: AnyEntry) -> None:
        event = entry.event
        if event.origin == "user":
            self.typed.append(entry)
        if event.type == "survey":
            self._list(entry)
        elif event.type == "revisit":
            if event.origin == "release" or event.number > self.revisits.get(event.survey_date, 0):
                self.revisits = {**self.revisits, event.survey_date: event.number}
                self.revisit_events[event.survey_date] = entry.seq
        elif event.type == "survey_withdrawn":
            self._listed.pop((event.survey_date, "standard"), None)
            self.visits.pop((event.survey_date, "standard"), None)
        else:
            self._rule(entry)

    def _list(self, entry: AnyEntry) -> None:
        seq, event = entry
        key = (event.date, event.kind)
        citations = {citation.tag: citation for citation in event.citations}
        events: tuple[int, ...] = (seq,)
        if known := self._listed.get(key):
            citations, events = known.citations | citations, (*known.events, seq)
        if event.origin == "release":
            self.last_listed = event.known_on
        self.visits[key] = self._listed[key] = Visit(event.date, event.kind, citations, events)
        if self._overlay or self._hindsight:
            self._settle(event.date)

    def _rule(self, entry: AnyEntry) -> None:
        event = entry.event
        day = event.survey_date
        if event.origin == "user":
            self._overlay.setdefault(day, []).append(entry)
        else:
            for kind in KINDS:
                if visit := self._listed.get((day, kind)):
                    self._listed[day, kind] = _ruled(visit, entry)
            if _is_final(entry) and day in self._overlay:
                self._overlay[day] = [e for e in self._overlay[day] if e.event.tag != event.tag]
        self._settle(day)

    def _settle(self, day: date) -> None:
        for kind in KINDS:
            if visit := self._listed.get((day, kind)):
                ruled = visit
                for entry in self._overlay.get(day, ()):
                    ruled = _ruled(ruled, entry)
                for entry in self._hindsight.get(day, ()):
                    # From the listing, as a later outcome may bring back what an earlier deleted.
                    ruled = _ruled(ruled, entry, visit, hindsight=True)
                self.visits[day, kind] = ruled


def _is_final(entry: AnyEntry) -> bool:
    """Whether CMS has now settled a citation itself."""
    event = entry.event
    if event.type == "citation_changed":
        return event.citation is None or event.citation.dispute is None
    return bool(event.type == "idr_outcome")


def _ruled(
    visit: Visit, entry: AnyEntry, listed: Visit | None = None, hindsight: bool = False
) -> Visit:
    seq, event = entry
    citation = visit.citations.get(event.tag) or (listed and listed.citations.get(event.tag))
    if not citation or event.kind not in (None, visit.kind):
        return visit
    after: Citation | None
    if event.type == "dispute":
        after = evolve(citation, dispute=event.process)
    elif event.type == "idr_outcome":
        settled = evolve(citation, dispute=None, severity=event.severity or citation.severity)
        after = None if event.outcome == "deleted" else settled
    elif hindsight and event.citation:  # a new letter is a correction; a waiver is news
        after = evolve(citation, severity=event.citation.severity)
    else:
        after = event.citation
    citations = {tag: known for tag, known in visit.citations.items() if tag != event.tag}
    if after:
        citations[event.tag] = after
    return visit._replace(citations=citations, events=tuple(dict.fromkeys((*visit.events, seq))))
