"""The append-only log, in which each event's hash covers the one before."""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple

import orjson

from ..events.base import AnyEntry, Draft, Entry, Event, Origin
from ..events.codec import FORMAT, decode, encode
from ..events.errors import Refused, quoted
from ..events.months import Month, refresh_of
from ..events.states import state_of
from ..projections.rules.book import EARLIEST
from . import store

GENESIS = "0" * 64
OTHER_PROJECTIONS = "vbp_"  # the prefix of event types that play no part in Five-Star
EVERYTHING = 2**62
BATCH = 5000
MANY_HOMES = 5000  # for which one scan beats the index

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

# A release's figures for a home replace its earlier ones of the same kind, unless undone.
_UNREPLACED = """seq NOT IN (
    SELECT seq FROM (
        SELECT seq, row_number() OVER (
            PARTITION BY ccn, type, json_extract(body, '$.covers', '$.table')
            ORDER BY known_on DESC, seq DESC
        ) AS age
        FROM events
        WHERE type IN ('published', 'qm_refresh', 'staffing_hours', 'turnover')
            AND known_on <= ? AND json_extract(body, '$.origin') = 'release'
            AND seq NOT IN (
                SELECT undone.value FROM events, json_each(body, '$.events') AS undone
                WHERE events.type = 'superseded'
                UNION SELECT json_extract(body, '$.event') FROM events WHERE type = 'retraction'
            )
    ) WHERE age > 1
)"""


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


def chain(previous: str, row: Sequence[Any]) -> str:
    """The hash of a row: SHA-256 of the hash before, then its other columns as a JSON array."""
    return sha256(previous.encode() + orjson.dumps(row)).hexdigest()


class Log:
    """The log, or with `until` its first events. Keeps what it has decoded."""

    def __init__(self, db: sqlite3.Connection, until: int = EVERYTHING) -> None:
        self.db = db
        self.until = until
        self.appended: list[AnyEntry] = []
        self._entries: dict[str | None, list[AnyEntry]] = {}
        self._all_loaded = False
        self._skimmed: set[str] = set()
        self._skimmed_until = ""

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
        seq, last = self.head()
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        rows = []
        for event, (file, digest, line) in drafts:
            seq += 1
            ccn, day, known_on = getattr(event, "ccn", None), _iso(event.date), _iso(event.known_on)
            row = (
                seq,
                event.type,
                ccn,
                day,
                known_on,
                now,
                file,
                digest,
                line,
                FORMAT,
                encode(event),
            )
            last = chain(last, row)
            rows.append((*row, last))
            self._note(ccn, Entry(seq, event))
            if len(rows) == BATCH:
                self.insert(rows)
                rows.clear()
        self.insert(rows)

    def insert(self, rows: Sequence[Sequence[Any]]) -> None:
        # The guard would triple the time. It is back before the transaction ends.
        if bulk := len(rows) >= BATCH:
            self.db.execute("DROP TRIGGER IF EXISTS events_no_replace")
        store.insert(self.db, "events", rows)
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
        """The events that belong to no home."""
        if None not in self._entries and not self._all_loaded:
            self._load("ccn IS NULL")
        return self._entries.setdefault(None, [])

    def by_home(
        self, ccns: Collection[str] | None = None, since: Month = ""
    ) -> dict[str, list[AnyEntry]]:
        """Each of these homes' events, or every home's.

        For a fold that starts at `since`, figures that later ones had replaced by then may be
        left out, so that a ledger's twelfth month loads about as quickly as its second.
        """
        if self._skimmed and since < self._skimmed_until:
            for ccn in self._skimmed if ccns is None else self._skimmed.intersection(ccns):
                del self._entries[ccn]
                self._all_loaded = False
            self._skimmed &= self._entries.keys()
        missing = [ccn for ccn in ccns or () if ccn not in self._entries]
        if not self._all_loaded and (ccns is None or len(missing) > MANY_HOMES):
            loaded = self._load(_UNREPLACED if since else "1", *[f"{since}-01"] * bool(since))
            self._all_loaded = True
            if since:
                self._skimmed |= {ccn for ccn in loaded if ccn}
                self._skimmed_until = max(since, self._skimmed_until)
        elif missing and not self._all_loaded:
            self._load("ccn IN (SELECT value FROM json_each(?))", json_list(missing))
        wanted = [ccn for ccn in self._entries if ccn] if ccns is None else ccns
        return {ccn: self._entries.setdefault(ccn, []) for ccn in sorted(wanted)}

    def of_types(self, *types: str) -> list[AnyEntry]:
        rows = self.rows("type IN (SELECT value FROM json_each(?))", [json_list(types)])
        return [Entry(row.seq, row.event) for row in rows]

    def homes(self) -> dict[str, set[str]]:
        """Every home that the log names, and each state that it has been in."""
        query = (
            "SELECT ccn, json_extract(body, '$.state') FROM events "
            "WHERE type = 'facility' AND +seq <= ?"
        )
        homes: dict[str, set[str]] = defaultdict(set)
        for ccn, state in self.db.execute(query, [self.until]):
            homes[ccn].add(state or state_of(ccn) or "")
        return dict(homes)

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

    def last_release(self) -> Month | None:
        day = self._day(
            f"SELECT max(known_on) FROM events WHERE type = 'release_file' AND +seq <= {self.until}"
        )
        return refresh_of(day) if day else None

    def counts(self) -> Counter[str]:
        return Counter(entry.event.type for entry in self.appended)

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

    def _load(self, where: str, *values: str) -> Iterable[str | None]:
        query = (
            f"SELECT seq, ccn, body, format FROM events WHERE ({where}) "
            f"AND +seq <= {self.until} AND +type NOT GLOB '{OTHER_PROJECTIONS}*'"
        )
        loaded: dict[str | None, list[AnyEntry]] = defaultdict(list)
        known, new = self._entries, tuple.__new__
        for seq, ccn, body, version in self.db.execute(query, values):
            if ccn not in known:
                try:
                    loaded[ccn].append(new(Entry, (seq, decode(body, version))))
                except (ValueError, TypeError, KeyError, ArithmeticError):
                    raise Refused(f"event {seq} is damaged; run `fivestar verify`") from None
        known.update(loaded)
        return loaded

    def _note(self, ccn: str | None, entry: AnyEntry) -> None:
        self.appended.append(entry)
        loaded = self._all_loaded or ccn in self._entries
        if loaded and not entry.event.type.startswith(OTHER_PROJECTIONS):
            self._entries.setdefault(ccn, []).append(entry)


def json_list(values: Iterable[Any]) -> str:
    """For `json_each`, which takes more values than SQL's placeholders can."""
    return orjson.dumps(list(values)).decode()
