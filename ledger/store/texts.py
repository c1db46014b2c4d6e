"""Events as the log has them, a text for each home, and their decoding."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import orjson

from ...events.base import AnyEntry, Entry
from ...events.codec import FORMAT, structured, upcast
from ...events.errors import Refused
from ...events.months import Month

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
DAMAGE = (ValueError, TypeError, KeyError, AttributeError, ArithmeticError)

Stored: TypeAlias = tuple[int, dict[str, Any]]  # an event's number, and its JSON in today's format


class Texts(NamedTuple):
    """They need the database no more, and pass quickly between processes."""

    homes: Mapping[str | None, bytes]
    since: Month  # figures that were replaced by then are left out
    retracted: set[int]  # an event that cannot be read is passed over if it is one of these

    def decoded(self, ccn: str | None, until: Month = "") -> list[AnyEntry]:
        """With `until`, at least the events that were known by then."""
        if not (text := self.homes.get(ccn)):
            return []
        lines = text.split(bytes([SEPARATOR]))
        try:
            return _entries(lines, self.since, until)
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
