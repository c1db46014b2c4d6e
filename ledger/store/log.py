"""The append-only log, in which each event's hash covers the one before."""

import re
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from functools import cache
from hashlib import sha256
from itertools import repeat
from typing import Any, NamedTuple

import orjson

from ...events.base import AnyEntry, Draft, Entry, Event, Origin
from ...events.codec import FORMAT, decode, encode
from ...events.errors import Refused, quoted
from ...events.months import Month, refresh_of
from ...events.states import state_of
from ...projections.rules.book import EARLIEST
from .entries import OTHER_PROJECTIONS, Entries
from .sql import insert, json_list
from .states import also_in

GENESIS = "0" * 64
EVERYTHING = 2**62
BATCH = 5000

GUARDS = {
    name: f"CREATE TRIGGER events_no_{name} BEFORE {when} "
    "BEGIN SELECT RAISE(ABORT, 'the events table is append-only'); END"
    for name, when in {
        "update": "UPDATE ON events",
        "delete": "DELETE ON events",
        # INSERT OR REPLACE deletes without firing the trigger above.
        "replace": "INSERT ON events WHEN NEW.seq BETWEEN 1 AND (SELECT max(seq) FROM events)",
    }.items()
}

# A draft in plain values, which pass quickly between processes: type, CCN, date, known_on, file,
# digest, line and body.
Encoded = tuple[str, str | None, str, str, str, str, int | None, str]

_iso = cache(date.isoformat)


class Row(NamedTuple):
    """An event as it is stored."""

    seq: int
    type: str
    ccn: str | None
    date: str
    known_on: str
    recorded_at: str
    file: str
    digest: str
    line: int | None
    format: int
    body: str
    hash: str

    @property
    def event(self) -> Event:
        return decode(self.body, self.format)

    @property
    def source(self) -> str:
        return f"{self.file} line {self.line}" if self.line else self.file


def encoded(draft: Draft) -> Encoded:
    event, (file, digest, line) = draft
    ccn, day, known_on = getattr(event, "ccn", None), _iso(event.date), _iso(event.known_on)
    return event.type, ccn, day, known_on, file, digest, line, encode(event)


def chain(previous: str, row: Sequence[Any]) -> str:
    """The hash of a row: SHA-256 of the hash before, then its other columns as a JSON array."""
    return sha256(previous.encode() + orjson.dumps(row)).hexdigest()


class Log:
    """The log, or with `until` its first events."""

    def __init__(self, db: sqlite3.Connection, until: int = EVERYTHING) -> None:
        self.db = db
        self.until = until
        self.appended = Counter[str]()  # by type
        # The type, CCN and known_on of those that the read tables have yet to take in.
        self.unfolded: set[tuple[str, str | None, str]] = set()
        self.entries = Entries(db, until)
        self._homes: dict[str, frozenset[str]] = {}
        self._homes_until = 0

    def head(self) -> tuple[int, str]:
        query = "SELECT seq, hash FROM events WHERE seq <= ? ORDER BY seq DESC LIMIT 1"
        seq, digest = self.db.execute(query, [self.until]).fetchone() or (0, GENESIS)
        return seq, digest

    def find(self, head: str) -> int | None:
        """The number of the event with this hash, or this start of one."""
        start = head.strip().lower()
        if not re.fullmatch(r"[0-9a-f]{8,64}", start):
            raise Refused(f"{quoted(head)} is not a log head: 8 to 64 hexadecimal digits")
        query = "SELECT seq FROM events WHERE hash >= ? AND hash < ? ORDER BY seq DESC LIMIT 1"
        found = self.db.execute(query, [start, start + "g"]).fetchone()
        return int(found[0]) if found else None

    def append(self, drafts: Iterable[Draft]) -> None:
        self._append((encoded(draft), draft.event) for draft in drafts)

    def append_encoded(self, events: Iterable[Encoded]) -> None:
        self._append(zip(events, repeat(None)))

    def _append(self, events: Iterable[tuple[Encoded, Event | None]]) -> None:
        seq, last = self.head()
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        rows = []
        for (kind, ccn, day, known_on, file, digest, line, body), event in events:
            seq += 1
            row = (seq, kind, ccn, day, known_on, now, file, digest, line, FORMAT, body)
            last = chain(last, row)
            rows.append((*row, last))
            self.appended[kind] += 1
            self.unfolded.add((kind, ccn, known_on))
            self.entries.add(seq, ccn, event)
            if len(rows) == BATCH:
                self.insert(rows)
                rows.clear()
        self.insert(rows)

    def insert(self, rows: Sequence[Sequence[Any]]) -> None:
        # The guard would triple the time. It is back before the transaction ends.
        if bulk := len(rows) >= BATCH // 10:
            self.db.execute("DROP TRIGGER IF EXISTS events_no_replace")
        insert(self.db, "events", rows)
        if bulk:
            self.db.execute(GUARDS["replace"])

    def rows(self, where: str = "1", values: Sequence[Any] = ()) -> Iterator[Row]:
        query = f"SELECT * FROM events WHERE ({where}) AND +seq <= {self.until} ORDER BY seq"
        return map(Row._make, self.db.execute(query, values))

    def numbered(self, seqs: Iterable[int]) -> dict[int, Row]:
        found = self.rows("seq IN (SELECT value FROM json_each(?))", [json_list(seqs)])
        return {row.seq: row for row in found}

    def origin(self, seq: int) -> Origin:
        row = self.numbered([seq])[seq]
        return Origin(row.file, row.digest, row.line)

    def shared(self) -> list[AnyEntry]:
        return self.entries.shared()

    def by_home(self, ccns: Collection[str], since: Month = "") -> dict[str, list[AnyEntry]]:
        return self.entries.of(ccns, since)

    def of_types(self, *types: str) -> list[AnyEntry]:
        rows = self.rows("type IN (SELECT value FROM json_each(?))", [json_list(types)])
        return [Entry(row.seq, row.event) for row in rows]

    def homes(self) -> dict[str, frozenset[str]]:
        """Every home that the log names, and each state that it has been in."""
        query = (
            "SELECT ccn, json_extract(body, '$.state') FROM events "
            "WHERE type = 'facility' AND +seq > ? AND +seq <= ?"
        )
        head, _ = self.head()
        for ccn, state in self.db.execute(query, [self._homes_until, head]):
            self._homes[ccn] = also_in(self._homes.get(ccn), state or state_of(ccn) or "")
        self._homes_until = head
        return dict(self._homes)

    def has_home(self, ccn: str) -> bool:
        return any(self.rows("ccn = ? AND +type = 'facility'", [ccn]))

    def span(self) -> tuple[Month, Month] | None:
        """The first refresh that has a home, and the current one: the first to see every event."""
        bound = f"AND seq <= {self.until}" if self.until < EVERYTHING else ""
        first = self._day(f"SELECT min(known_on) FROM events WHERE type = 'facility' {bound}")
        latest = "SELECT max(known_on) FROM events WHERE type = ? " + bound
        days = [self._day(latest, kind) for kind in self._types()]
        if not first:
            return None
        return max(refresh_of(first), EARLIEST), max(refresh_of(max(filter(None, days))), EARLIEST)

    def releases(self) -> list[Month]:
        """The months that have a release in force."""
        return sorted({row.known_on[:7] for row in self.rows("type = 'release_file'")})

    def last_release(self) -> Month | None:
        return max(self.releases(), default=None)

    def _types(self) -> Iterator[str]:
        kind = ""
        while kind := self.db.execute(
            "SELECT min(type) FROM events WHERE type > ?", [kind]
        ).fetchone()[0]:
            if not kind.startswith(OTHER_PROJECTIONS):
                yield kind

    def _day(self, query: str, *values: str) -> date | None:
        day = self.db.execute(query, values).fetchone()[0]
        return date.fromisoformat(day) if day else None
