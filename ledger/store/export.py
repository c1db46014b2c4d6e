"""The log as JSON Lines, and a ledger built again from it with the same hashes."""

import json
from collections.abc import Iterator
from typing import Any

import orjson

from ...events.errors import Refused
from ...events.readers import text
from ...events.readers.sources import Source
from .ingests import INGESTS
from .log import GENESIS, Log, Row, chain, columns_of
from .texts import DAMAGE, damaged

_NOT_EXPORTED = "not an exported event: is the file cut off?"


def exported(row: Row, ingest: int | None = None) -> dict[str, Any]:
    """`ingest` is the number of the first event that was appended with this one."""
    record = row._asdict()
    if bytes in map(type, row):
        raise damaged(row.seq)
    try:
        record["event"] = orjson.loads(record.pop("body"))
    except DAMAGE:
        raise damaged(row.seq) from None
    return record | {"ingest": ingest} if ingest else record


def import_log(log: Log, source: Source) -> None:
    """Append an export to a ledger that is empty, or that holds the start of the same log."""
    held, _ = log.head()
    own = log.written()
    rows = []
    last, ingests = GENESIS, dict[int, int]()
    for seq, (line, row, ingest) in enumerate(_rows(source), 1):
        if row.seq != seq:
            cause = f"event {seq} should come next, not {row.seq}: only a whole log can be imported"
            raise Refused(cause, source.name, line)
        if row.hash != chain(last, row[:-1]):
            cause = f"event {seq} does not match its hash: it was altered"
            raise Refused(cause if row.is_readable else _NOT_EXPORTED, source.name, line)
        last = row.hash
        if seq > held:
            rows.append(row)
            if ingest == seq or (ingest and ingests.get(ingest) == seq - 1):
                ingests[ingest] = seq
        elif next(own).hash != last:
            cause = f"the ledger has another event {seq}: import into a new ledger, with --db"
            raise Refused(cause, source.name, line)
    log.insert(rows)
    for first, end in ingests.items():
        INGESTS.put(log.db, first, end)
    log.reread()


def _rows(source: Source) -> Iterator[tuple[int, Row, int | None]]:
    content = text.read_text(source)
    line = 1
    try:
        if content.lstrip().startswith("["):
            records = enumerate(json.loads(content), 1)
        else:
            lines = enumerate(content.split("\n"), 1)
            records = ((n, orjson.loads(t)) for n, t in lines if (line := n) and t.strip())  # type: ignore[assignment]
        for number, record in records:
            event, ingest = record.pop("event"), record.pop("ingest", None)
            row = Row(body=orjson.dumps(event).decode(), **record)
            # One that cannot be read is kept as it is: a later event may retract it.
            if row.is_readable and row[1:5] != columns_of(row.event):
                raise ValueError
            yield number, row, ingest and int(ingest)
    except (*DAMAGE, RecursionError):
        raise Refused(_NOT_EXPORTED, source.name, line) from None
