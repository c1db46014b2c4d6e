"""Homes' details, from the log.

A `listed_details` event holds only what changed since the last. A month's `listed_homes` then says
that its table gave the values that the log has at that point. So what it says never alters: months
can come in any order, and an undo need only take the listing away.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import orjson

from ...events.months import Month
from .log import Log
from .sql import json_list
from .texts import DAMAGE, damaged

LATEST = "9999-12"


class Penalty(NamedTuple):
    date: dt.date
    kind: str  # fine or payment_denial
    amount: float | None  # in dollars
    start: dt.date | None  # of a denial of payment
    days: int | None


class Owner(NamedTuple):
    name: str
    role: str | None
    kind: str | None
    share: float | None  # percent
    since: dt.date | None


class Details(NamedTuple):
    """What CMS last said of a home. None is unknown."""

    address: str | None = None
    city: str | None = None
    zip_code: str | None = None
    county: str | None = None
    beds: int | None = None
    residents: float | None = None
    ownership: str | None = None
    legal_name: str | None = None
    sold: bool | None = None  # in the last 12 months
    focus_candidate: bool | None = None
    fines: float | None = None  # dollars, in the three years that CMS lists
    fine_count: int | None = None
    denials: int | None = None
    fines_as_of: Month | None = None
    penalties: tuple[Penalty, ...] = ()
    owners: tuple[Owner, ...] = ()


class Stated(NamedTuple):
    value: Any
    month: Month  # of the last release to give it


class Listing(NamedTuple):
    month: Month
    seq: int
    fields: list[str]
    homes: str


class Register:
    """The stored details of some homes, or of all."""

    def __init__(self, log: Log, ccns: Collection[str] | None = None) -> None:
        self._log, self._ccns = log, ccns

    @cached_property
    def _changes(self) -> dict[str, list[tuple[int, dict[str, Any]]]]:
        where, values = "type = 'listed_details'", []
        if self._ccns is not None:
            where = f"+{where} AND ccn IN (SELECT value FROM json_each(?))"
            values = [json_list(self._ccns)]
        changes = defaultdict(list)
        for seq, _, event in self._read(where, values):
            changes[event["ccn"]].append((seq, event["values"]))
        return changes

    @cached_property
    def listings(self) -> list[Listing]:
        """The latest first."""
        rows = self._read("type = 'listed_homes'", [])
        found = (Listing(day[:7], seq, e["fields"], e["homes"]) for seq, day, e in rows)
        return sorted(found, reverse=True)

    def stored(self, ccn: str, before: float = float("inf")) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for seq, changed in self._changes.get(ccn, ()):
            if seq < before:
                values.update(changed)
        return values

    def stated(
        self, until: Month = LATEST, since: Month = "", only: str | None = None
    ) -> dict[str, dict[str, Stated]]:
        """By home and field, the last word of these months' releases."""
        found: dict[str, dict[str, Stated]] = defaultdict(dict)
        settled: dict[str, set[str]] = defaultdict(set)  # the homes, by field
        for month, seq, fields, homes in self.listings:
            fields = [field for field in fields if only in (None, field)]
            if not (fields and since <= month <= until):
                continue
            listed = set(homes.split())
            listed = listed if self._ccns is None else listed.intersection(self._ccns)
            for ccn in listed - set.intersection(*(settled[field] for field in fields)):
                values, own = self.stored(ccn, seq), found[ccn]
                own.update({f: Stated(values.get(f), month) for f in fields if f not in own})
            for field in fields:
                settled[field] |= listed
        return found

    def details(self, until: Month = LATEST) -> dict[str, Details]:
        return {ccn: _details(stated) for ccn, stated in self.stated(until).items()}

    def _read(self, where: str, values: list[str]) -> Iterator[tuple[int, str, Any]]:
        query = f"SELECT seq, known_on, body FROM events WHERE {where} AND {self._log.counted}"
        for seq, day, body in sorted(self._log.db.execute(query, values)):
            try:
                yield seq, day, orjson.loads(body)
            except DAMAGE:
                raise damaged(seq) from None


def _details(stated: dict[str, Stated]) -> Details:
    """ProviderInfo's totals stand unless Penalties is later: that lists only homes with any."""
    values = {field: found.value for field, found in stated.items()}
    penalties = [
        Penalty(dt.date.fromisoformat(day), kind, amount, _day(start), days)
        for day, kind, amount, start, days in reversed(values.get("penalties") or ())
    ]
    owners = [Owner._make((*row[:-1], _day(row[-1]))) for row in values.get("owners") or ()]
    totalled = stated["fines"].month if values.get("fines") is not None else ""
    itemised = stated["penalties"].month if penalties else ""
    if itemised > totalled:
        fines = [penalty.amount for penalty in penalties if penalty.kind == "fine"]
        total = None if None in fines else round(float(sum(filter(None, fines))), 2)
        values |= {"fines": total, "fine_count": len(fines)}
        values["denials"] = len(penalties) - len(fines)
    elif itemised < totalled and not (values["fines"] or values.get("denials")):
        penalties = []
    values["fines_as_of"] = max(totalled, itemised) or None
    owners.sort(key=lambda owner: -(owner.share or 0))
    return Details(**values)._replace(penalties=tuple(penalties), owners=tuple(owners))


def _day(text: str | None) -> dt.date | None:
    return dt.date.fromisoformat(text) if text else None
