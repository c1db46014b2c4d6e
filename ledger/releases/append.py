"""Appending releases, so that the events that count are the same in any order of ingesting.

Each month's events are its differences from the months before. So when a month is re-issued or
back-filled, it and every later month are worked out again: events that no longer follow are
superseded, and the missing ones appended.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ...events.base import AnyEntry, Draft, Entry, Event, Origin
from ...events.bookkeeping import Superseded
from ...events.facility import Closure
from ...events.months import Month, first_day, refresh_of, shift
from ...events.progress import Progress
from ...events.readers.release.release import Release
from ...events.readers.release.snapshot import Listing, Snapshot
from ...events.release import ReleaseFile
from ...events.states import state_of
from ...projections.history import current
from ...projections.rules import Rulebook
from ..log import Log, Row
from ..states import also_in, by_state
from .differences import differences
from .known import Facts, Finding, Known
from .recall import overlaid, recall
from .roster import all_cited, closures, is_present
from .surveys import LISTED_SURVEYS

NATIONAL_SIZE = 2**26  # bytes


class Outcome(NamedTuple):
    month: Month
    homes: int | None  # None if these very files were ingested last
    events: int


def append_releases(
    log: Log, releases: Sequence[Release], progress: Progress, warnings: list[str]
) -> list[Outcome]:
    files = list(log.rows("type = 'release_file'"))
    fresh = {release.month: release for release in releases if not _is_repeat(release, files)}
    outcomes = {release.month: Outcome(release.month, None, 0) for release in releases}
    ingested = {row.known_on[:7] for row in files}
    if not fresh:
        return list(outcomes.values())
    months = sorted(month for month in ingested | fresh.keys() if month >= min(fresh))
    walk = _Walk(log, months[-1])
    for month in months:
        before = len(log.appended)
        release = fresh.get(month)
        snapshot = (
            release.read(progress, partial(walk.preload, release)) if release else Snapshot(month)
        )
        warnings += snapshot.warnings
        homes = len(snapshot.homes)
        progress(f"Comparing {month} with the ledger", 0, 1)
        log.append(list(_shared(log, snapshot)))
        log.append(walk.month(snapshot, revisit=month in ingested))
        if release and len(log.appended) > before:
            day = first_day(month)
            log.append(
                Draft(ReleaseFile(date=day, origin="release", table=part.layout), part.origin)
                for part in release.parts
            )
        if release:
            outcomes[month] = Outcome(month, homes, len(log.appended) - before)
    return list(outcomes.values())


def _is_repeat(release: Release, files: Sequence[Row]) -> bool:
    """A shortcut only: comparing the rows would find nothing either."""
    for layout in {part.layout for part in release.parts}:
        earlier = [
            row.digest
            for row in files
            if row.known_on[:7] == release.month and getattr(row.event, "table", "") == layout
        ]
        digests = [p.origin.digest for p in release.parts if earlier and p.layout == layout]
        if not earlier or sorted(earlier[-len(digests) :]) != sorted(digests):
            return False
    return True


def _shared(log: Log, snapshot: Snapshot) -> Iterator[Draft]:
    """Averages and cut points are facts about one refresh, so each release brings its own."""
    had = {
        (event.type, event.state): (seq, event)
        for seq, event in current(log.shared())
        if event.origin == "release" and event.known_on == snapshot.day and hasattr(event, "state")
    }
    for draft in {
        (d.event.type, getattr(d.event, "state", "")): d for d in snapshot.shared
    }.values():
        seq, event = had.get((draft.event.type, getattr(draft.event, "state", "")), (0, None))
        if event != draft.event:
            if event:
                stale = Superseded(date=snapshot.day, origin="release", events=(seq,))
                yield Draft(stale, draft.origin)
            yield draft


class _Home:
    """One home's way through the releases, as the log has it and as it should be."""

    def __init__(self, ccn: str, entries: Sequence[AnyEntry], start: Month) -> None:
        self.logged: dict[Month, list[AnyEntry]] = defaultdict(list)
        for entry in current(entries):
            if entry.event.origin == "release":
                self.logged[refresh_of(entry.event.known_on)].append(entry)
        self._as_logged, self._logged_until = Known(ccn), ""
        self._known = Known(ccn)
        self._replay(self._known, "", shift(start, -1))
        self.pending: list[Event] = []  # the last month's, applied only if another follows

    def known(self) -> Known:
        self._known.apply(Entry(0, event) for event in self.pending)
        self.pending = []
        return self._known

    def recalled(self, month: Month) -> Facts | None:
        if month not in self.logged:
            return None
        self._replay(self._as_logged, self._logged_until, month)
        self._logged_until = month
        return recall(self._as_logged, self.logged[month], month)

    def _replay(self, known: Known, after: Month, until: Month) -> None:
        for month in sorted(self.logged):
            if after < month <= until:
                known.apply(self.logged[month])


class _Walk:
    """The homes of the releases' states, month by month, and in each month state by state."""

    def __init__(self, log: Log, last: Month) -> None:
        self._log, self._last = log, last
        self._registry = log.homes()
        self._states: dict[str, frozenset[str]] = {}  # that each home met so far has been in
        self._homes: dict[str, _Home] = {}

    def preload(self, release: Release) -> None:
        """While a national release is being read, decode the events that it will be set against."""
        if sum(part.table.source.size for part in release.parts) > NATIONAL_SIZE:
            self._log.by_home(self._registry, since=shift(release.month, -1))

    def month(self, snapshot: Snapshot, revisit: bool) -> Iterator[Draft]:
        """Empties the snapshot as it goes, so that its memory is used again."""
        rosters = (x.where["provider"] for x in snapshot.homes.values() if "provider" in x.where)
        roster = next(rosters, Origin(f"release of {snapshot.month}"))._replace(line=None)
        self._meet(snapshot)
        for ccns in by_state(self._states):
            listings = {ccn: snapshot.homes.pop(ccn) for ccn in ccns if ccn in snapshot.homes}
            homes = self._among(ccns, snapshot.month)
            yield from self._compare(homes, listings, snapshot.month, revisit, roster)

    def _meet(self, snapshot: Snapshot) -> None:
        """The snapshot's homes, and the others of their states, which may have closed."""
        states = set()
        for ccn, listing in snapshot.homes.items():
            states.add(state := listing.facts.get("state") or state_of(ccn) or "")
            self._registry[ccn] = also_in(self._registry.get(ccn), state)
        self._states |= {ccn: been for ccn, been in self._registry.items() if been & states}

    def _among(self, ccns: Sequence[str], month: Month) -> dict[str, _Home]:
        new = self._log.by_home([c for c in ccns if c not in self._homes], since=shift(month, -1))
        self._homes.update((ccn, _Home(ccn, entries, month)) for ccn, entries in new.items())
        take = self._homes.pop if month == self._last else self._homes.__getitem__
        return {ccn: take(ccn) for ccn in ccns}

    def _compare(
        self,
        homes: Mapping[str, _Home],
        listings: Mapping[str, Listing],
        month: Month,
        revisit: bool,
        roster: Origin,
    ) -> Iterator[Draft]:
        edition = Rulebook().find(month)
        scored = edition.inspection.cycles if edition else LISTED_SURVEYS
        listed, states, open_homes = {}, {}, {}
        for ccn, home in homes.items():
            record = home.known().record
            facts = home.recalled(month) if revisit else None
            if listing := listings.get(ccn):
                facts = overlaid(facts, listing.facts) if facts else listing.facts
            states[ccn] = (facts and facts.get("state")) or record.state
            if facts is not None:
                listed[ccn] = facts
            if record.open or (facts is not None and (not record.known or is_present(facts))):
                open_homes[ccn] = states[ccn]
        closed, cited = closures(listed, open_homes), all_cited(listed, states)

        for ccn, home in homes.items():
            findings = list[Finding]()
            if ccn in listed:
                facts = listed[ccn]
                findings += differences(
                    home.known(), facts, month, scored, is_present(facts), ccn in cited
                )
            if ccn in closed:
                findings.append(
                    (Closure(ccn=ccn, date=first_day(month), origin="release"), "roster")
                )
            home.pending = [event for event, _ in findings]
            yield from self._drafts(
                ccn, findings, home.logged.get(month, []), listings.get(ccn), roster, month
            )

    def _drafts(
        self,
        ccn: str,
        findings: list[Finding],
        logged: list[AnyEntry],
        listing: Listing | None,
        fallback: Origin,
        month: Month,
    ) -> Iterator[Draft]:
        stale = []
        if logged:
            wanted, had = [event for event, _ in findings], [entry.event for entry in logged]
            stale = [entry for entry in logged if entry.event not in wanted]
            findings = [finding for finding in findings if finding[0] not in had]
        where = listing.where if listing else {}
        if stale:
            numbers = tuple(entry.seq for entry in stale)
            event = Superseded(ccn=ccn, date=first_day(month), origin="release", events=numbers)
            yield Draft(event, next(iter(where.values()), fallback))
        for found, place in findings:
            origin = where.get(place)
            if origin is None:
                twins = (s for s, e in stale if (e.type, e.date) == (found.type, found.date))
                twin = next(twins, None)
                origin = self._log.origin(twin) if twin else next(iter(where.values()), fallback)
            yield Draft(found, origin)
