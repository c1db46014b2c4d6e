"""Checking the hash chain, and the read tables against a fresh fold."""

import sqlite3
from contextlib import closing
from itertools import zip_longest
from typing import NamedTuple

from ...events.progress import Progress
from ..folding.update import rebuild
from ..store.log import GENESIS, Log, Row, chain
from ..store.tables import READ_TABLES, Tables

_ORDER = {"cut_points": "refresh, state", "changes": "refresh, ccn, domain"}


class Verdict(NamedTuple):
    events: int  # that were found sound
    head: str  # the last of those
    problem: str | None = None
    bad_event: int | None = None

    @property
    def ok(self) -> bool:
        return self.problem is None


def verify(db: sqlite3.Connection, head: str | None, progress: Progress) -> Verdict:
    log = Log(db)
    total, _ = log.head()
    seq, last = 0, GENESIS
    for row in log.rows():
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
    return Verdict(seq, last, _compare_tables(log, progress))


def _sound(previous: str, row: Row) -> bool:
    try:
        return row.hash == chain(previous, row[:-1])
    except TypeError:  # a blob where text belongs
        return False


def _compare_tables(log: Log, progress: Progress) -> str | None:
    remedy = "`fivestar rebuild` makes it again, unless events were cut from the end of the log"
    if not Tables(log.db).is_current():
        return None  # another version's, which the next command folds again
    with closing(sqlite3.connect("", isolation_level=None)) as scratch:
        scratch.execute("BEGIN")
        rebuild(log, Tables(scratch), progress)
        for table in (*READ_TABLES, "meta"):
            order = "key" if table == "meta" else _ORDER.get(table, "refresh, ccn")
            query = f"SELECT * FROM {table} ORDER BY {order}"
            for stored, folded in zip_longest(log.db.execute(query), scratch.execute(query)):
                if stored != folded:
                    at = (stored or folded)[0]
                    return f"the table {table} does not follow from the log, at {at}; {remedy}"
    return None
