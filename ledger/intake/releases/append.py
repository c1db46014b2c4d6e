"""Appending releases, so that the events that count are the same in any order of ingesting.

Each month's events are its differences from the months before. So when a month is re-issued or
back-filled, it and every later month are worked out again: events that no longer follow are
superseded, those that were known earlier are redated, and the missing ones are appended.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import evolve

from ....events.base import Draft
from ....events.months import Month, first_day
from ....events.progress import Progress
from ....events.readers.release.pages import is_whole
from ....events.readers.release.release import Release
from ....events.readers.release.scan import Scan
from ....events.readers.release.snapshot import Snapshot
from ...store.log import Log, Row
from ...store.tables import Tables
from .memory import give_back
from .reissue import MARKS
from .walk import Walk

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
    if not fresh:
        return list(outcomes.values())
    ingested = log.releases()
    months = sorted(month for month in {*ingested, *fresh} if month >= min(fresh))
    # New national months are each appended and rated as if alone, so that none stays in memory.
    apart = months[0] > max(ingested, default="") and all(map(_is_national, fresh.values()))
    for together in [[month] for month in months] if apart else [months]:
        walk = Walk(log, tables, together, progress, fresh.keys() & together)
        for month in together:
            if release := fresh.get(month):
                if apart and month != months[0]:
                    give_back()
                scan = release.scan(progress)
                outcomes[month] = _append(log, walk, release, scan, month in ingested)
                warnings += scan.warnings
                del scan  # before the next month is read
            elif walk.rest:
                walk.rest()
                break
            else:
                walk.append(Snapshot(month), reissue=())
    return list(outcomes.values())


def _append(log: Log, walk: Walk, release: Release, scan: Scan, again: bool) -> Outcome:
    before, snapshot = log.appended.total(), scan.snapshot() if again else None
    filed = _filed(release, snapshot)
    if snapshot:
        walk.append(snapshot, _whole_tables(release))
    else:
        walk.append_new(scan)
    if log.appended.total() > before:
        log.append(filed)
    return Outcome(release.month, len(scan.states), log.appended.total() - before)


def _is_national(release: Release) -> bool:
    return sum(part.table.source.size for part in release.parts) > NATIONAL_SIZE


def _filed(release: Release, reissue: Snapshot | None) -> list[Draft]:
    """A re-issue notes each table's homes, so that an undo can tell it from the issue before."""
    drafts = []
    marks = dict(MARKS)
    for part in release.parts:
        event = part.filed(first_day(release.month))
        if reissue and (mark := marks.pop(part.layout, None)):
            listed = (ccn for ccn, listing in reissue.homes.items() if mark in listing.facts)
            event = evolve(event, homes=frozenset(listed))
        drafts.append(Draft(event, part.origin))
    return drafts


def _whole_tables(release: Release) -> list[str]:
    return [
        layout
        for layout in {part.layout for part in release.parts}
        if is_whole([part.table for part in release.parts if part.layout == layout])
    ]


def _is_repeat(release: Release, files: Sequence[Row]) -> bool:
    """A shortcut only: comparing the rows would find nothing either."""
    filed: list[tuple[str, Any]] = [
        (row.digest, row.event) for row in files if row.known_on[:7] == release.month
    ]
    for layout in {part.layout for part in release.parts}:
        earlier = [(digest, event.states) for digest, event in filed if event.table == layout]
        given = [
            (p.origin.digest, p.states) for p in release.parts if earlier and p.layout == layout
        ]
        if not earlier or sorted(earlier[-len(given) :]) != sorted(given):
            return False
    return True
