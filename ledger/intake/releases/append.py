"""Appending releases, so that the events that count are the same in any order of ingesting.

Each month's events are its differences from the months before. So when a month is re-issued or
back-filled, it and every later month are worked out again: events that no longer follow are
superseded, and the missing ones appended.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ....events.base import Draft, Origin
from ....events.bookkeeping import Superseded
from ....events.months import Month, first_day, shift
from ....events.progress import Progress
from ....events.readers.release.release import Release
from ....events.readers.release.snapshot import Snapshot
from ....events.states import state_of
from ....projections.facts.history import current
from ...folding.refold import averages_across_homes
from ...folding.update import after_release
from ...store.log import Log, Row
from ...store.states import also_in, by_state
from ...store.tables import Tables
from .compare import Comparison, Trace
from .latest import append_and_rate

NATIONAL_SIZE = 2**26  # bytes


class Outcome(NamedTuple):
    month: Month
    homes: int | None  # None if these very files were ingested last
    events: int


def append_releases(
    log: Log, tables: Tables, releases: Sequence[Release], progress: Progress, warnings: list[str]
) -> list[Outcome]:
    files = list(log.rows("type = 'release_file'"))
    fresh = {release.month: release for release in releases if not _is_repeat(release, files)}
    outcomes = {release.month: Outcome(release.month, None, 0) for release in releases}
    ingested = {row.known_on[:7] for row in files}
    if not fresh:
        return list(outcomes.values())
    months = sorted(month for month in ingested | fresh.keys() if month >= min(fresh))
    walk = _Walk(log, tables, months, progress)
    for month in months:
        before = log.appended.total()
        release = fresh.get(month)
        snapshot = (
            release.read(progress, partial(walk.preload, release)) if release else Snapshot(month)
        )
        warnings += snapshot.warnings
        homes = len(snapshot.homes)
        progress(f"Comparing {month} with the ledger", 0, 1)
        log.append(list(_shared(log, snapshot)))
        walk.append(snapshot, revisit=month in ingested)
        if release and log.appended.total() > before:
            day = first_day(month)
            log.append(Draft(part.filed(day), part.origin) for part in release.parts)
        if release:
            outcomes[month] = Outcome(month, homes, log.appended.total() - before)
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


class _Walk:
    """The homes of the releases' states, month by month, and in each month state by state."""

    def __init__(self, log: Log, tables: Tables, months: list[Month], progress: Progress) -> None:
        self._log, self._tables, self._months, self._progress = log, tables, months, progress
        self._registry = log.homes()  # each state that each home has been in
        self._covered: set[str] = set()  # the homes of the states met so far
        self._homes: dict[str, Trace] = {}

    def preload(self, release: Release) -> None:
        """While a national release is being read, read the events that it will be set against."""
        if sum(part.table.source.size for part in release.parts) > NATIONAL_SIZE:
            self._log.entries.hold(self._registry.keys() - self._homes.keys())

    def append(self, snapshot: Snapshot, revisit: bool) -> None:
        log, tables, month = self._log, self._tables, snapshot.month
        rosters = (x.where["provider"] for x in snapshot.homes.values() if "provider" in x.where)
        roster = next(rosters, Origin(f"release of {month}"))._replace(line=None)
        comparison = Comparison(month, snapshot.homes, roster, log.origin if revisit else None)
        self._meet(snapshot)
        states = by_state(self._registry)
        if self._months == [month] and snapshot.homes and not revisit:
            months, since = after_release(log, tables, month)
            if not averages_across_homes(log, since, months.last):
                return append_and_rate(
                    log, tables, comparison, states, self._covered, since, months, self._progress
                )
        return log.append(self._drafts(comparison, states, snapshot))

    def _meet(self, snapshot: Snapshot) -> None:
        """The snapshot's homes, and the others of their states, which may have closed."""
        states = set()
        for ccn, listing in snapshot.homes.items():
            states.add(state := listing.facts.get("state") or state_of(ccn) or "")
            self._registry[ccn] = also_in(self._registry.get(ccn), state)
        self._covered.update(ccn for ccn, been in self._registry.items() if been & states)

    def _drafts(
        self, comparison: Comparison, states: list[list[str]], snapshot: Snapshot
    ) -> Iterator[Draft]:
        """Empties the snapshot as it goes, so that its memory is used again."""
        month = snapshot.month
        take = self._homes.pop if month == self._months[-1] else self._homes.__getitem__
        for state in states:
            ccns = [ccn for ccn in state if ccn in self._covered]
            new = self._log.by_home([c for c in ccns if c not in self._homes], shift(month, -1))
            self._homes.update((ccn, Trace(ccn, entries, month)) for ccn, entries in new.items())
            yield from comparison.drafts({ccn: take(ccn) for ccn in ccns})
            for ccn in ccns:
                snapshot.homes.pop(ccn, None)
