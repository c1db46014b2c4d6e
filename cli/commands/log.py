import json
import sys
from collections import deque
from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated

import typer

from ..options import Db, open_ledger
from ..output import print_csv
from ..render.events import gist
from ..terminal import say, table


class LogFormat(StrEnum):
    table = "table"
    json = "json"
    jsonl = "jsonl"
    csv = "csv"


def log(
    home: Annotated[
        str | None, typer.Argument(metavar="[CCN]", help="Default: the whole log.")
    ] = None,
    type: Annotated[str | None, typer.Option("--type", help="Only events of this type.")] = None,
    last: Annotated[
        int | None, typer.Option("--last", min=1, help="Only the last so many.")
    ] = None,
    export: Annotated[bool, typer.Option("--export", help="The same as --format jsonl.")] = False,
    format: Annotated[LogFormat, typer.Option("--format", case_sensitive=False)] = LogFormat.table,
    db: Db = None,
) -> None:
    """List the events, or export them.

    `fivestar ingest` of a whole export gives a new ledger with the same head.
    """
    from ...ledger.store.export import exported
    from ...ledger.store.log import Row

    ledger = open_ledger(db)
    head = ledger.head()
    rows: Iterable[Row] = ledger.events(home, type)
    rows = deque(rows, last) if last else rows
    if format == LogFormat.csv:
        print_csv(Row._fields, rows)
    elif export or format != LogFormat.table:
        # Escaped, so that the export is the same bytes in any encoding.
        lines = (json.dumps(exported(row), separators=(",", ":")) for row in rows)
        if format == LogFormat.json:
            print("[" + ",\n".join(lines) + "]")
        else:
            sys.stdout.writelines(line + "\n" for line in lines)
    else:
        listed = [
            [r.seq, r.ccn, r.date, f"{r.type}: {gist(r.body)} [known {r.known_on}; {r.source}]"]
            for r in rows
        ]
        table(["Event", "CCN", "Date", "What"], listed)
        say(f"Log head: {head}")
