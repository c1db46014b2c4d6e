"""The log as JSON Lines, and a ledger built again from it with the same hashes."""

import json
from collections.abc import Iterator
from typing import Any

import orjson

from ...events.errors import Refused
from ...events.readers import text
from ...events.readers.sources import Source
from .log import GENESIS, Log, Row, chain


def exported(row: Row) -> dict[str, Any]:
    record = row._asdict()
    record["event"] = orjson.loads(record.pop("body"))
    return record


def import_log(log: Log, source: Source) -> None:
    """Append an export to a ledger that is empty, or that holds the start of the same log."""
    held, _ = log.head()
    own = log.rows()
    rows = []
    last = GENESIS
    for seq, (line, row) in enumerate(_rows(source), 1):
        if row.seq != seq:
            cause = f"event {seq} should come next, not {row.seq}: only a whole log can be imported"
            raise Refused(cause, source.name, line)
        if row.hash != chain(last, row[:-1]):
            raise Refused(f"event {seq} does not match its hash: it was altered", source.name, line)
        last = row.hash
        if seq > held:
            rows.append(row)
        elif next(own).hash != last:
            cause = f"the ledger has another event {seq}: import into a new ledger, with --db"
            raise Refused(cause, source.name, line)
    log.insert(rows)


def _rows(source: Source) -> Iterator[tuple[int, Row]]:
    content = text.read_text(source)
    line = 1
    try:
        if content.lstrip().startswith("["):
            records = enumerate(json.loads(content), 1)
        else:
            lines = enumerate(content.split("\n"), 1)
            records = ((n, orjson.loads(t)) for n, t in lines if (line := n) and t.strip())  # type: ignore[assignment]
        for number, record in records:
            row = Row(body=orjson.dumps(record.pop("event")).decode(), **record)
            event = row.event
            columns = (
                event.type,
                getattr(event, "ccn", None),
                str(event.date),
                str(event.known_on),
            )
            if row[1:5] != columns:
                raise ValueError
            yield number, row
    except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError, RecursionError):
        raise Refused("not an exported event: is the file cut off?", source.name, line) from None
