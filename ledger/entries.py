"""Each home's events, decoded from the log when first needed, and then kept."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence

from ..events.base import AnyEntry, Entry, Event
from ..events.codec import FORMAT, decode
from ..events.errors import Refused
from ..events.months import Month
from .store import json_list

OTHER_PROJECTIONS = "vbp_"  # the prefix of event types that play no part in Five-Star
BATCH = 100  # homes, whose rows then stay in the processor's cache until decoded

# A release's figures for a home replace its earlier ones that match in type and in this field.
FIGURES = {
    "published": b'"covers":"',
    "qm_refresh": b'"table":"',
    "staffing_hours": b'"type":"',
    "turnover": b'"type":"',
}

Stored = tuple[int, str | None, str, str, int, bytes]  # seq, ccn, type, known_on, format, body


class Entries:
    """For a fold that starts at `since`, figures replaced by then may be left out.

    So a ledger's twelfth month loads about as quickly as its second.
    """

    def __init__(self, db: sqlite3.Connection, until: int) -> None:
        self._db, self._until = db, until
        self._kept: dict[str | None, list[AnyEntry]] = {}
        self._since: dict[str | None, Month] = {}
        self._held: dict[str | None, list[Stored]] = {}  # read, and not yet decoded

    def shared(self) -> list[AnyEntry]:
        """The events that belong to no home."""
        if None not in self._kept:
            self._kept[None] = _decoded(self._select("ccn IS NULL"))
        return self._kept[None]

    def of(self, ccns: Collection[str], since: Month = "") -> dict[str, list[AnyEntry]]:
        found: dict[str, list[AnyEntry]] = {}
        ordered = sorted(ccns)
        for start in range(0, len(ordered), BATCH):
            found.update(self.fetch(ordered[start : start + BATCH], since))
        self._kept.update(found.items())
        self._since.update((ccn, min(since, self._since.get(ccn, since))) for ccn in found)
        return found

    def fetch(self, ccns: Collection[str], since: Month) -> Iterator[tuple[str, list[AnyEntry]]]:
        """Read at once, but decoded only as they are taken, and not kept."""
        lacking = [ccn for ccn in ccns if ccn not in self._kept or since < self._since[ccn]]
        self.hold(lacking)
        rows = {ccn: self._held.pop(ccn) for ccn in set(lacking)}
        return (
            (ccn, _decoded(_unreplaced(rows.pop(ccn), since)) if ccn in rows else self._kept[ccn])
            for ccn in sorted(set(ccns))
        )

    def hold(self, ccns: Iterable[str]) -> None:
        """Read these homes ahead of a `fetch`."""
        held = self._held
        if unread := [ccn for ccn in ccns if ccn not in held]:
            held.update((ccn, []) for ccn in unread)
            for row in self._select("ccn IN (SELECT value FROM json_each(?))", json_list(unread)):
                held[row[1]].append(row)

    def add(self, seq: int, ccn: str | None, event: Event | None) -> None:
        """An event just appended. If it is not at hand, its home is read again when needed."""
        self._held.pop(ccn, None)
        if event is None:
            self._kept.pop(ccn, None)
            self._since.pop(ccn, None)
        elif ccn in self._kept and not event.type.startswith(OTHER_PROJECTIONS):
            self._kept[ccn].append(Entry(seq, event))

    def _select(self, where: str, *values: str) -> Iterable[Stored]:
        return self._db.execute(
            "SELECT seq, ccn, type, known_on, format, CAST(body AS BLOB) FROM events "
            f"WHERE {where} AND +seq <= {self._until} AND +type NOT GLOB '{OTHER_PROJECTIONS}*'",
            values,
        )


def _unreplaced(rows: Sequence[Stored], since: Month) -> list[Stored]:
    """Told from the text, as decoding is the cost to be saved."""
    if not since:
        return sorted(rows)
    undone: set[int] = set()
    for _, event in _decoded(row for row in rows if row[2] in ("superseded", "retraction")):
        undone.update(event.events if event.type == "superseded" else [event.event])
    day = f"{since}-01"
    others, latest = [], dict[object, Stored]()
    for row in sorted(rows):
        seq, _, kind, known_on, version, body = row
        if (
            kind in FIGURES
            and known_on <= day
            and version == FORMAT
            and seq not in undone
            and b'"origin":"release"' in body
        ):
            slot = (kind, body.partition(FIGURES[kind])[2].partition(b'"')[0])
            if slot not in latest or latest[slot][3] <= known_on:
                latest[slot] = row
        else:
            others.append(row)
    return sorted([*others, *latest.values()])


def _decoded(rows: Iterable[Stored]) -> list[AnyEntry]:
    entries, new = [], tuple.__new__
    for seq, _, _, _, version, body in rows:
        try:
            entries.append(new(Entry, (seq, decode(body, version))))
        except (ValueError, TypeError, KeyError, ArithmeticError):
            raise Refused(f"event {seq} is damaged; run `fivestar verify`") from None
    return entries
