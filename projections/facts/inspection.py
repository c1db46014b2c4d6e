"""A home's surveys as they stand, after disputes and their outcomes."""

from bisect import insort
from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from attrs import evolve

from ...events.base import AnyEntry
from ...events.inspection import Citation, Kind
from .same_survey import Key as Key
from .same_survey import redated, slips

KINDS: tuple[Kind, ...] = ("standard", "complaint", "infection_control")

_day = attrgetter("event.date")


class Visit(NamedTuple):
    """One survey. Never changed in place, so an unchanged one is the same object."""

    date: date
    kind: Kind
    citations: dict[str, Citation]  # by tag
    events: tuple[int, ...]

    @property
    def key(self) -> Key:
        return self.date, self.kind


class InspectionFacts:
    """The user's rulings lie over what CMS lists, so that a release that lags cannot undo them."""

    def __init__(self) -> None:
        self.entries: list[AnyEntry] = []
        self.typed: list[AnyEntry] = []  # the user's own events
        self.slips: dict[Key, date] = {}  # typed surveys, and the dates that they count under
        self.waiting: set[Key] = set()  # typed surveys that this month's release lacks
        self.mending: set[int] = set()  # the user's events that correct CMS's
        self._hindsight: dict[date, list[AnyEntry]] = {}
        self._clear()

    def _clear(self) -> None:
        self.visits: dict[Key, Visit] = {}
        self.revisits: dict[date, int] = {}  # how many, by survey; replaced, never changed
        self.revisit_events: dict[date, int] = {}
        self.last_listed = date.min  # when a release last brought a survey
        self._listed: dict[Key, Visit] = {}
        self._own_tags: dict[Key, set[str]] = {}  # that only the user has listed
        self._overlay: dict[date, list[AnyEntry]] = {}

    @property
    def is_as_listed(self) -> bool:
        """Whether nothing lies over CMS's listing: no event of the user's, and no hindsight."""
        return not (self.typed or self._hindsight)

    def unlisted(self) -> set[Key]:
        """The typed surveys that wait for CMS: it has not listed them, nor the user said when."""
        if not self.typed:
            return set()
        waiting, counting = set[Key](), set[Key]()
        for seq, event in self.entries:
            if event.type == "survey":
                key = (self.slips.get((event.date, event.kind), event.date), event.kind)
                own = event.origin == "user" and seq not in self.mending
                undated = event.known_on == event.date and not event.at_once
                (waiting if own and undated else counting).add(key)
        return waiting - counting

    def as_of(self, day: date) -> "InspectionFacts":
        """With only those of the user's events that were known before a day."""
        facts = InspectionFacts()
        facts.apply(
            [e for e in self.entries if e.event.origin == "release" or e.event.known_on < day]
        )
        return facts

    def foresee(self, entries: Iterable[AnyEntry]) -> None:
        """For a restatement: let every outcome apply as soon as its citation is known."""
        for entry in entries:
            event = entry.event
            if event.type in ("idr_outcome", "citation_changed"):
                insort(self._hindsight.setdefault(event.survey_date, []), entry, key=_day)
            elif event.type == "survey" and event.date in self._hindsight:
                again = {citation.tag for citation in event.citations}
                self._hindsight[event.date] = [
                    earlier
                    for earlier in self._hindsight[event.date]
                    if earlier.event.origin == "user"
                    or earlier.event.tag not in again
                    or earlier.event.kind != event.kind
                ]

    def apply(self, entries: Sequence[AnyEntry]) -> None:
        self.entries += entries
        self.typed += [entry for entry in entries if entry.event.origin == "user"]
        if self.typed and ((found := slips(self.entries)) or self.slips):
            self.slips, entries = found, redated(self.entries, found)
            self._clear()
        for entry in entries:
            self._apply(entry)

    def _apply(self, entry: AnyEntry) -> None:
        event = entry.event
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
        known = self._listed.get(key)
        if event.origin == "release":
            self.last_listed = event.known_on
            if key in self._own_tags:
                self._own_tags[key] -= citations.keys()
        else:  # it adds to CMS's listing, and changes none of it
            own = self._own_tags.setdefault(key, set())
            published = known.citations.keys() - own if known else ()
            citations = {tag: c for tag, c in citations.items() if tag not in published}
            own.update(citations)
        if known:
            citations, events = known.citations | citations, (*known.events, seq)
        self.visits[key] = self._listed[key] = Visit(event.date, event.kind, citations, events)
        if self._overlay or self._hindsight:
            self._settle(event.date)

    def _rule(self, entry: AnyEntry) -> None:
        event = entry.event
        day = event.survey_date
        if event.origin == "user":
            insort(self._overlay.setdefault(day, []), entry, key=_day)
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
                    ruled = _ruled(ruled, entry, visit)
                for entry in self._hindsight.get(day, ()):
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
    citation = visit.citations.get(event.tag)
    if listed and event.type == "idr_outcome":  # it may bring back what an earlier one deleted
        citation = citation or listed.citations.get(event.tag)
    if not citation or event.kind not in (None, visit.kind):
        return visit
    after: Citation | None
    if event.type == "dispute":
        after = evolve(citation, dispute=event.process)
    elif event.type == "idr_outcome":
        stated = event.outcome == "changed" or event.origin == "release"
        letter = event.severity if stated and event.severity else citation.severity
        settled = evolve(citation, dispute=None, severity=letter)
        after = None if event.outcome == "deleted" else settled
    elif hindsight and event.citation:  # a new letter is a correction; a waiver is news
        after = evolve(citation, severity=event.citation.severity)
    else:
        after = event.citation
    citations = {tag: known for tag, known in visit.citations.items() if tag != event.tag}
    if after:
        citations[event.tag] = after
    return visit._replace(citations=citations, events=tuple(dict.fromkeys((*visit.events, seq))))
