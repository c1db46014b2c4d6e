"""Each home's events, decoded from the log when first needed, and then kept."""

import sqlite3
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, TypeAlias

import orjson

from ...events.base import AnyEntry, Entry, Event
from ...events.codec import FORMAT, structured, upcast
from ...events.errors import Refused
from ...events.months import Month
from .sql import AMONG, LISTED, json_list

OTHER_PROJECTIONS = "vbp_"  # the prefix of event types that play no part in Five-Star
UNFOLDED = (OTHER_PROJECTIONS, "listed_")  # nor do homes' details
FOLDED = " AND ".join(f"+type NOT GLOB '{prefix}*'" for prefix in UNFOLDED)

# A release's figures for a home replace its earlier ones that match in type and in this field.
FIGURES = {
    "published": "covers",
    "qm_refresh": "table",
    "staffing_hours": "type",
    "turnover": "type",
}

# A home's events are read as one text: for each, the JSON
# `[seq,format,body]`, and between them a character that JSON cannot hold.
SEPARATOR = 30
_TEXT = f"CAST(group_concat(printf('[%d,%d,%s]', seq, format, body), char({SEPARATOR})) AS BLOB)"
DAMAGE = (ValueError, TypeError, KeyError, AttributeError, ArithmeticError)

Stored: TypeAlias = tuple[int, dict[str, Any]]  # an event's number, and its JSON in today's format


class Entries:
    """For a fold that starts at `since`, figures replaced by then may be left out.

    So a ledger's twelfth month loads about as quickly as its second.
    """

    def __init__(self, db: sqlite3.Connection, counted: str) -> None:
        self._db, self._counted = db, counted
        # An event that cannot be read is passed over if it is retracted, which mends the ledger.
        self.retracted = {
            seq
            for (seq,) in db.execute(
                "SELECT json_extract(body, '$.event') FROM events "
                f"WHERE type = 'retraction' AND {counted} AND json_valid(body)"
            )
        }
        self._kept: dict[str | None, list[AnyEntry]] = {}
        self._since: dict[str | None, Month] = {}

    def shared(self) -> list[AnyEntry]:
        """The events that belong to no home."""
        if None not in self._kept:
            self._kept[None] = self._decoded(self._select("ccn IS NULL").get(None, b""))
        return self._kept[None]

    def of_types(self, types: Iterable[str]) -> list[AnyEntry]:
        query = f"SELECT {_TEXT} FROM events WHERE type IN {LISTED} AND {self._counted}"
        return self._decoded(self._db.execute(query, [json_list(types)]).fetchone()[0])

    def of(self, ccns: Collection[str], since: Month = "") -> dict[str, list[AnyEntry]]:
        lacking = self._lacking(ccns, since)
        for ccn, entries in self.fetch(lacking, since):
            self._kept[ccn], self._since[ccn] = entries, since
        return {ccn: self._kept[ccn] for ccn in sorted(ccns)}

    def fetch(self, ccns: Collection[str], since: Month) -> Iterator[tuple[str, list[AnyEntry]]]:
        """Read at once, but decoded only as they are taken, and not kept."""
        lacking = self._lacking(ccns, since)
        texts = self._select(AMONG, json_list(lacking)) if lacking else {}
        return (
            (ccn, self._decoded(texts.pop(ccn, b""), since) if ccn in lacking else self._kept[ccn])
            for ccn in sorted(set(ccns))
        )

    def fetch_part(
        self, ccns: Collection[str], since: Month, without: Collection[str], older: Iterable[int]
    ) -> Iterator[tuple[str, list[AnyEntry]]]:
        """As `fetch`, but without some types, or `published` events before `since` but these."""
        texts = self._select(
            f"{AMONG} AND +type NOT IN {LISTED} AND "
            f"(+type != 'published' OR +known_on >= ? OR +seq IN {LISTED})",
            *(json_list(ccns), json_list(without), f"{since}-01", json_list(older)),
        )
        return ((ccn, self._decoded(texts.pop(ccn), since)) for ccn in ccns)

    def reader(self, ccns: Collection[str], since: Month) -> Callable[[str, Month], list[AnyEntry]]:
        """Read at once. Given a home and a month, it decodes at least the events known by then."""
        texts = self._select(AMONG, json_list(ccns))
        return lambda ccn, until: self._decoded(texts.get(ccn), since, until)

    def add(self, seq: int, ccn: str | None, event: Event | None) -> None:
        """An event just appended. Without the event itself, its home is read again when needed."""
        if event is None:
            self._kept.pop(ccn, None)
            self._since.pop(ccn, None)
        elif ccn in self._kept and not event.type.startswith(UNFOLDED):
            self._kept[ccn].append(Entry(seq, event))

    def _lacking(self, ccns: Collection[str], since: Month) -> set[str]:
        return {ccn for ccn in ccns if ccn not in self._kept or since < self._since[ccn]}

    def _select(self, where: str, *values: str) -> dict[str | None, bytes]:
        query = (
            f"SELECT ccn, {_TEXT} FROM events WHERE {where} AND {self._counted} "
            f"AND {FOLDED} GROUP BY ccn"
        )
        return dict(self._db.execute(query, values))

    def _decoded(self, text: bytes | None, since: Month = "", until: Month = "") -> list[AnyEntry]:
        if not text:
            return []
        lines = text.split(bytes([SEPARATOR]))
        try:
            return _entries(lines, since, until)
        except DAMAGE:
            unreadable = list(filter(_is_damaged, lines))
        for line in unreadable:
            seq = line[1:].partition(b",")[0].decode(errors="replace")
            if not (seq.isdigit() and int(seq) in self.retracted):
                raise damaged(seq)
        return _entries([line for line in lines if line not in unreadable], "", "")


def damaged(seq: object) -> Refused:
    return Refused(f"event {seq} is damaged; run `fivestar verify`")


def _entries(lines: Iterable[bytes], since: Month, until: Month) -> list[AnyEntry]:
    rows, new = _parsed(lines), tuple.__new__
    if since:
        rows = _unreplaced(rows, f"{since}-01")
    if until:
        rows = _known_by(rows, f"{until}-01")
    return [new(Entry, (seq, structured(data))) for seq, data in rows]


def _parsed(lines: Iterable[bytes]) -> list[Stored]:
    return [
        (seq, data if version == FORMAT else upcast(data, version))
        for seq, version, data in sorted(map(orjson.loads, lines))
    ]


def _unreplaced(rows: list[Stored], day: str) -> list[Stored]:
    """Told from the JSON, as making the events is the cost to be saved."""
    superseded: set[int] = set()
    redated: dict[int, str] = {}
    for _, data in rows:
        if data["type"] == "superseded":
            superseded.update(data["events"])
        elif data["type"] == "redated":
            redated.update(dict.fromkeys(data["events"], data["date"]))
        elif data["type"] == "retraction":  # it may bring older figures back
            return rows
    others, latest = [], dict[object, tuple[str, Stored]]()
    for row in rows:
        seq, data = row
        if (kind := data["type"]) in FIGURES and data.get("origin") == "release":
            known_on = redated.get(seq) or data.get("known_on") or data["date"]
            if known_on <= day and seq not in superseded:
                slot = (kind, data.get(FIGURES[kind]))
                if slot not in latest or latest[slot][0] <= known_on:
                    latest[slot] = (known_on, row)
                continue
        others.append(row)
    return sorted([*others, *(row for _, row in latest.values())])


def _known_by(rows: list[Stored], day: str) -> list[Stored]:
    """With any that may have been redated, and all that supersede or redate others."""
    if any(data.get("origin") != "release" for _, data in rows):  # it may amend a later one
        return rows
    moved = {seq for _, data in rows if data["type"] == "redated" for seq in data["events"]}
    return [
        (seq, data)
        for seq, data in rows
        if (data.get("known_on") or data["date"]) <= day or seq in moved or "events" in data
    ]


def _is_damaged(line: bytes) -> bool:
    try:
        structured(_parsed([line])[0][1])
    except DAMAGE:
        return True
    return False
