"""Each home's events, decoded from the log when first needed, and then kept."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator

from ...events.base import AnyEntry, Entry, Event
from ...events.months import Month
from .sql import AMONG, LISTED, json_list
from .texts import SEPARATOR, Texts

OTHER_PROJECTIONS = "vbp_"  # the prefix of event types that play no part in Five-Star
UNFOLDED = (OTHER_PROJECTIONS, "listed_")  # nor do homes' details
FOLDED = " AND ".join(f"+type NOT GLOB '{prefix}*'" for prefix in UNFOLDED)

_TEXT = f"CAST(group_concat(printf('[%d,%d,%s]', seq, format, body), char({SEPARATOR})) AS BLOB)"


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
            self._kept[None] = Texts(self._select("ccn IS NULL"), "", self.retracted).decoded(None)
        return self._kept[None]

    def of_types(self, types: Iterable[str]) -> list[AnyEntry]:
        query = f"SELECT {_TEXT} FROM events WHERE type IN {LISTED} AND {self._counted}"
        (text,) = self._db.execute(query, [json_list(types)]).fetchone()
        return Texts({None: text}, "", self.retracted).decoded(None)

    def of(self, ccns: Collection[str], since: Month = "") -> dict[str, list[AnyEntry]]:
        lacking = self._lacking(ccns, since)
        for ccn, entries in self.fetch(lacking, since):
            self._kept[ccn], self._since[ccn] = entries, since
        return {ccn: self._kept[ccn] for ccn in sorted(ccns)}

    def fetch(self, ccns: Collection[str], since: Month) -> Iterator[tuple[str, list[AnyEntry]]]:
        """Read at once, but decoded only as they are taken, and not kept."""
        lacking = self._lacking(ccns, since)
        texts = self.texts(lacking, since)
        return (
            (ccn, texts.decoded(ccn) if ccn in lacking else self._kept[ccn])
            for ccn in sorted(set(ccns))
        )

    def texts(self, ccns: Collection[str], since: Month) -> Texts:
        return Texts(self._select(AMONG, json_list(ccns)) if ccns else {}, since, self.retracted)

    def numbered_texts(self, seqs: Iterable[int]) -> dict[str | None, bytes]:
        """By home. Unlike `texts`, this takes no longer as the ledger grows."""
        return self._select(f"seq IN {LISTED}", json_list(seqs))

    def add(self, seq: int, event: Event) -> None:
        """One just appended."""
        ccn = getattr(event, "ccn", None)
        if ccn in self._kept and not event.type.startswith(UNFOLDED):
            self._kept[ccn].append(Entry(seq, event))

    def forget(self, ccns: Iterable[str | None]) -> None:
        """These homes have events that were appended as text, so are read again when needed."""
        for ccn in self._kept.keys() & ccns:
            del self._kept[ccn]

    def _lacking(self, ccns: Collection[str], since: Month) -> set[str]:
        return {ccn for ccn in ccns if ccn not in self._kept or since < self._since[ccn]}

    def _select(self, where: str, *values: str) -> dict[str | None, bytes]:
        query = (
            f"SELECT ccn, {_TEXT} FROM events WHERE {where} AND {self._counted} "
            f"AND {FOLDED} GROUP BY ccn"
        )
        return dict(self._db.execute(query, values))
