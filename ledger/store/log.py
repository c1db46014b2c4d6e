"""The append-only log, in which each event's hash covers the one before."""

import re
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from functools import cache, cached_property
from hashlib import sha256
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

import orjson

from ...events.base import AnyEntry, Draft, Entry, Event, Origin
from ...events.codec import FORMAT, decode, encode
from ...events.errors import Refused, quoted
from ...events.months import Month, first_day
from ...events.states import state_of
from ...projections.facts.history import in_force
from .entries import Entries
from .guards import GUARDS
from .span import refresh_in, span
from .sql import OF_RELEASE, insert, json_list
from .states import also_in
from .texts import DAMAGE, damaged

GENESIS = "0" * 64
EVERYTHING = 2**62
BATCH = 5000

# A draft in plain values, which pass quickly between processes: type, CCN, date, known_on, file,
# digest, line and body.
Encoded = tuple[str, str | None, str, str, str, str, int | None, str]

T = TypeVar("T")

_iso = cache(date.isoformat)
_type, _ccn, _news = itemgetter(0), itemgetter(1), itemgetter(0, 1, 3)  # of an `Encoded`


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
        try:
            return decode(self.body, self.format)
        except DAMAGE:
            raise damaged(self.seq) from None

    @property
    def is_readable(self) -> bool:
        try:
            decode(self.body, self.format)
        except DAMAGE:
            return False
        return True

    @property
    def source(self) -> str:
        return f"{self.file} line {self.line}" if self.line else self.file


def encoded(draft: Draft) -> Encoded:
    return encoded_as(columns_of(draft.event), draft.origin, encode(draft.event))


def encoded_as(columns: tuple[str, str | None, str, str], origin: Origin, body: str) -> Encoded:
    file, digest, line = origin
    return *columns, _text(file), digest, line, body


@cache
def _text(name: str) -> str:
    """A file's name can hold bytes that are no text."""
    return name.encode(errors="replace").decode()


def columns_of(event: Event) -> tuple[str, str | None, str, str]:
    return event.type, getattr(event, "ccn", None), _iso(event.date), _iso(event.known_on)


def undone_by_these(undos: Sequence[AnyEntry]) -> dict[range, int]:
    found: dict[range, int] = {}
    for seq, undo in reversed(undos):
        if not any(seq in events for events in found):
            found[range(undo.first, undo.last + 1)] = seq
    return found


def chain(previous: str, row: Sequence[Any]) -> str:
    """The hash of a row: SHA-256 of the hash before, then its other columns as a JSON array."""
    return sha256(previous.encode() + orjson.dumps(row)).hexdigest()


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, BATCH)):
        yield batch


class Log:
    """The log, or with `until` its first events. Only `written` has those that are undone."""

    def __init__(self, db: sqlite3.Connection, until: int = EVERYTHING) -> None:
        self.db = db
        self.shipped: Mapping[str, str] | None = None  # rule files, in place of this release's
        self.until = until
        self.appended = Counter[str]()  # by type
        self.repeated: set[int] = set()  # events that were given again, and so not appended
        # The type, CCN and known_on of those that the read tables have yet to take in.
        self.unfolded: set[tuple[str, str | None, str]] = set()
        self._homes: dict[str, frozenset[str]] = {}
        self._homes_until = 0
        self._recorded_at = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")

    @cached_property
    def undone(self) -> dict[range, int]:
        """The events of each ingest that is taken back, and the `undo` that did it."""
        return undone_by_these(self.undos)

    @cached_property
    def undos(self) -> list[AnyEntry]:
        return [Entry(row.seq, row.event) for row in self.written("type = 'undo'")]

    def undone_by(self, seq: int) -> int | None:
        """The undo that took back this event's ingest, unless it is a release's difference."""
        by = next((by for events, by in self.undone.items() if seq in events), None)
        return None if not by or any(self.rows("seq = ?", [seq])) else by

    @cached_property
    def counted(self) -> str:
        """A test of a row. An undone release's differences pass it: they are superseded instead."""
        cases = "".join(
            f" WHEN seq BETWEEN {events.start} AND {events.stop - 1} "
            f"THEN type NOT IN ('release_file', 'listed_homes') AND {OF_RELEASE}"
            for events in self.undone
        )
        if kept := self.undos and self.undos[-1].event.kept:
            cases = f" WHEN seq IN ({','.join(map(str, kept))}) THEN 1{cases}"
        return f"+seq <= {self.until}" + (cases and f" AND CASE{cases} ELSE 1 END")

    @cached_property
    def entries(self) -> Entries:
        return Entries(self.db, self.counted)

    def reread(self) -> None:
        """Forget what was read, once an undo or an import has changed what counts."""
        for name in ("undos", "undone", "counted", "entries"):
            vars(self).pop(name, None)
        self._homes, self._homes_until = {}, 0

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
        for batch in _batches(drafts):
            first = self._append(list(map(encoded, batch)))
            for seq, (event, _) in enumerate(batch, first):
                self.entries.add(seq, event)

    def append_encoded(self, events: Iterable[Encoded]) -> None:
        for batch in _batches(events):
            self._append(batch)
            self.entries.forget(map(_ccn, batch))

    def _append(self, events: Sequence[Encoded]) -> int:
        """Gives the number of the first."""
        (head, last), now, rows = self.head(), self._recorded_at, []
        for seq, (kind, ccn, day, known_on, file, digest, line, body) in enumerate(
            events, head + 1
        ):
            row = (seq, kind, ccn, day, known_on, now, file, digest, line, FORMAT, body)
            last = chain(last, row)
            rows.append((*row, last))
        self.insert(rows)
        self.appended.update(map(_type, events))
        self.unfolded.update(map(_news, events))
        return head + 1

    def insert(self, rows: Sequence[Sequence[Any]]) -> None:
        # The guard would triple the time. It is back before the transaction ends.
        if bulk := len(rows) >= BATCH // 10:
            self.db.execute("DROP TRIGGER IF EXISTS events_no_replace")
        insert(self.db, "events", rows)
        if bulk:
            self.db.execute(GUARDS["replace"])

    def rows(self, where: str = "1", values: Sequence[Any] = ()) -> Iterator[Row]:
        return self.written(f"({where}) AND {self.counted}", values)

    def written(self, where: str = "1", values: Sequence[Any] = ()) -> Iterator[Row]:
        query = f"SELECT * FROM events WHERE ({where}) AND +seq <= {self.until} ORDER BY seq"
        return map(Row._make, self.db.execute(query, values))

    def numbered(self, seqs: Iterable[int]) -> dict[int, Row]:
        found = self.written("seq IN (SELECT value FROM json_each(?))", [json_list(seqs)])
        return {row.seq: row for row in found}

    def origin(self, seq: int) -> Origin:
        row = self.numbered([seq])[seq]
        return Origin(row.file, row.digest, row.line)

    def shared(self) -> list[AnyEntry]:
        return self.entries.shared()

    def given(self, month: Month) -> dict[tuple[str, str], AnyEntry]:
        """By type and state, the shared events in force that this month's release brought."""
        day = first_day(month)
        return {
            (e.type, e.state): Entry(seq, e)
            for seq, e in in_force(self.shared())
            if e.origin == "release" and e.known_on == day and hasattr(e, "state")
        }

    def by_home(self, ccns: Collection[str], since: Month = "") -> dict[str, list[AnyEntry]]:
        return self.entries.of(ccns, since)

    def of_types(self, *types: str) -> list[AnyEntry]:
        return self.entries.of_types(types)

    def homes(self) -> dict[str, frozenset[str]]:
        """Every home that the log names, and each state that it has been in."""
        query = (
            "SELECT ccn, CASE WHEN json_valid(body) THEN json_extract(body, '$.state') END "
            f"FROM events WHERE type = 'facility' AND +seq > ? AND {self.counted}"
        )
        for ccn, state in self.db.execute(query, [self._homes_until]):
            self._homes[ccn] = also_in(self._homes.get(ccn), state or state_of(ccn) or "")
        self._homes_until, _ = self.head()
        return dict(self._homes)

    def has_home(self, ccn: str) -> bool:
        return any(self.rows("ccn = ? AND +type = 'facility'", [ccn]))

    def span(self, *coming: Month) -> tuple[Month, Month] | None:
        """The first refresh that has a home, and the current one, with any releases `coming`."""
        return span(self.db, self.counted, self.entries, [*self.releases(), *coming])

    def releases(self) -> list[Month]:
        """The months that have a release in force."""
        rows = self.rows("type = 'release_file'")
        return sorted({refresh_in(row.seq, row.known_on) for row in rows})

    def last_release(self) -> Month | None:
        return max(self.releases(), default=None)
