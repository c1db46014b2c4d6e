"""Which events were appended together."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .aside import Aside
from .log import Log
from .sql import OF_RELEASE, json_list

INGESTS = Aside("ingests", "first INTEGER PRIMARY KEY, last INTEGER")
# The earlier events that an ingest gave again, as JSON. They outlast an undo of their own ingest.
REPEATS = Aside("repeats", "first INTEGER PRIMARY KEY, events TEXT")


class Ingest(NamedTuple):
    first: int  # the numbers of its events
    last: int
    recorded_at: str
    files: tuple[str, ...]
    releases: tuple[str, ...]  # their months
    undoes: int | None  # if it is an undo, the first event of what it takes back
    undone_by: int | None
    inferred: bool  # if it is from fivestar 0.1, which kept no bounds


def record(log: Log, first: int) -> None:
    """The events from `first` on were one ingest."""
    INGESTS.put(log.db, first, log.head()[0])
    if earlier := sorted(seq for seq in log.repeated if seq < first):
        REPEATS.put(log.db, first, json_list(earlier))


def bounds(log: Log) -> list[range]:
    """The events of each ingest, in order."""
    found, start, end = list[range](), 1, log.head()[0] + 1
    for first, last in [*INGESTS.rows(log.db, "last < ? ORDER BY first", [end]), (end, 0)]:
        if start < first:
            starts = sorted({start, *_inferred_starts(log, start, first - 1), first})
            found += (range(*pair) for pair in pairwise(starts))
        found.append(range(first, start := last + 1))
    return found[:-1]


def described(log: Log, events: range) -> Ingest:
    first, last = events[0], events[-1]
    opening = log.numbered([first])[first]
    # A release is its files; the changes that it makes to later months name theirs.
    rows = log.db.execute(
        "SELECT DISTINCT file, CASE type WHEN 'release_file' THEN substr(known_on, 1, 7) END "
        "FROM events WHERE seq BETWEEN ? AND ? "
        f"AND (+type IN ('release_file', 'listed_homes') OR NOT {OF_RELEASE})",
        [first, last],
    ).fetchall()
    return Ingest(
        first,
        last,
        opening.recorded_at,
        tuple(dict.fromkeys(file for file, _ in rows)),
        tuple(sorted({month for _, month in rows if month})),
        getattr(opening.event, "first", None) if opening.type == "undo" else None,
        log.undone.get(events),
        not INGESTS.rows(log.db, "first = ?", [first]),
    )


def _inferred_starts(log: Log, first: int, last: int) -> Iterator[int]:
    """Each month's release, and each other file, is taken for an ingest: too little is safer."""
    reached = 0
    for start, end in log.db.execute(
        f"SELECT min(seq), max(seq) FROM events WHERE seq BETWEEN ? AND ? AND NOT {OF_RELEASE} "
        "GROUP BY recorded_at, file, digest ORDER BY 1",
        [first, last],
    ):
        if start > reached:
            yield start
        reached = max(reached, end)
    for row in list(log.written("type = 'release_file' AND +seq BETWEEN ? AND ?", [first, last])):
        # A release's files are noted after its events.
        (before,) = log.db.execute(
            "SELECT seq FROM events WHERE seq < ? AND (+known_on != ? OR +type = 'release_file' "
            f"OR NOT {OF_RELEASE}) ORDER BY seq DESC LIMIT 1",
            [row.seq, row.known_on],
        ).fetchone() or (0,)
        if first <= before + 1 < row.seq:
            yield before + 1
