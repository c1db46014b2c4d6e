"""Checking the hash chain, the file, and the read tables against a fresh fold."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import zip_longest
from typing import NamedTuple

from ...events.progress import Progress
from ..folding.update import rebuild
from ..folding.upgrade import is_known, moved, past_stars
from ..store.guards import GUARDS
from ..store.log import GENESIS, Log, Row, chain
from ..store.sql import OF_RELEASE
from ..store.tables import READ_TABLES, Tables

_ORDER = {"cut_points": "refresh, state", "changes": "refresh, ccn, domain"}


class Verdict(NamedTuple):
    events: int  # that were found sound
    head: str  # the last of those
    problem: str | None = None
    bad_event: int | None = None
    tables_checked: bool = True  # not if they are an earlier release's, in a read-only ledger

    @property
    def ok(self) -> bool:
        return self.problem is None


def verify(db: sqlite3.Connection, head: str | None, progress: Progress) -> Verdict:
    log = Log(db)
    total, _ = log.head()
    seq, last = 0, GENESIS
    for row in log.written():
        if row.seq != seq + 1:
            return Verdict(
                seq, last, f"event {seq + 1} is missing: it was deleted or moved", seq + 1
            )
        if not _sound(last, row):
            problem = f"event {row.seq} does not match its hash: it was edited, or moved there"
            return Verdict(seq, last, problem, row.seq)
        seq, last = row.seq, row.hash
        if seq % 10_000 == 0:
            progress("Checking the chain", seq, total)
    if head and log.find(head) is None:
        problem = (
            f"no event has the head {head}: the log was cut off after event {seq}, or rewritten"
        )
        return Verdict(seq, last, problem, seq + 1)
    if fault := _file_fault(db):
        return Verdict(seq, last, fault)
    if unreadable := _unreadable(log):
        cause = "is as it was written, but cannot be read; a retraction of it mends the ledger"
        return Verdict(seq, last, f"event {unreadable} {cause}", unreadable)
    return Verdict(seq, last, _table_fault(log, progress) or _guard_fault(db))


def _sound(previous: str, row: Row) -> bool:
    try:
        return row.hash == chain(previous, row[:-1])
    except TypeError:  # a blob where text belongs
        return False


def _file_fault(db: sqlite3.Connection) -> str | None:
    (found,) = db.execute("PRAGMA integrity_check(1)").fetchone()
    if found == "ok":
        return None
    return f"the file is damaged ({' '.join(found.split())}); try `fivestar rebuild` on a copy"


def _guard_fault(db: sqlite3.Connection) -> str | None:
    query = "SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'events'"
    if {sql for (sql,) in db.execute(query)} >= set(GUARDS.values()):
        return None
    return (
        "the triggers that keep the log append-only are gone or altered, so check an earlier head "
        "with --head; `fivestar rebuild` puts them back"
    )


def _unreadable(log: Log) -> int | None:
    """Only an event made in Python by fivestar 0.1 can be."""
    rows = log.rows(f"NOT {OF_RELEASE}")
    return next(
        (r.seq for r in rows if not (r.is_readable or r.seq in log.entries.retracted)), None
    )


def _table_fault(log: Log, progress: Progress) -> str | None:
    remedy = "`fivestar rebuild` makes it again, unless events were cut from the end of the log"
    if not (tables := Tables(log.db)).is_current():
        return None if is_known(tables) else _stale_tables(log.db, progress)
    with _folded(log, progress) as scratch:
        for table in (*READ_TABLES, "meta"):
            order = "key" if table == "meta" else _ORDER.get(table, "refresh, ccn")
            query = f"SELECT * FROM {table} ORDER BY {order}"
            for stored, folded in zip_longest(log.db.execute(query), scratch.execute(query)):
                if stored != folded:
                    at = (stored or folded)[0]
                    return f"the table {table} does not follow from the log, at {at}; {remedy}"
    return None


def _stale_tables(db: sqlite3.Connection, progress: Progress) -> str | None:
    """Of another version's read tables, only the stars can be set against a fresh fold."""
    query = "SELECT refresh, ccn, inspection, staffing, quality, overall FROM ratings"
    with _folded(Log(db), progress) as scratch:
        fresh = past_stars(scratch, until := Tables(scratch).meta("current") or "")
    published = {row[:2]: row[2:] for row in db.execute(f"{query} WHERE refresh <= ?", [until])}
    moves = [*moved(past_stars(db, until), fresh).values(), *moved(published, fresh).values()]
    if not moves:
        return None
    month, ccn = min(map(min, moves))
    return (
        f"the log is whole, but the read tables are marked as another version's, and the stars of "
        f"{ccn} in {month} do not follow from the log under today's rules; `fivestar rebuild` "
        "makes them again"
    )


@contextmanager
def _folded(log: Log, progress: Progress) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect("", isolation_level=None)) as scratch:
        scratch.execute("BEGIN")
        rebuild(log, Tables(scratch), progress)
        yield scratch
