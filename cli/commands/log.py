import json
import sys
from bisect import bisect
from collections import deque
from collections.abc import Iterable
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ..options import Db, open_ledger
from ..output import print_csv, print_json
from ..render.events import contents, gist
from ..terminal import say, table

if TYPE_CHECKING:
    from ...ledger import Ledger
    from ...ledger.store.log import Row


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
    ingests: Annotated[
        bool, typer.Option("--ingests", "--by-ingest", help="List ingests, which `undo` takes.")
    ] = False,
) -> None:
    """List the events, or export them.

    `fivestar ingest` of a whole export gives a new ledger with the same head.
    """
    from ...ledger.store.export import exported
    from ...ledger.store.log import Row

    ledger = open_ledger(db)
    last = last and min(last, sys.maxsize)
    if ingests:
        if home or type or export:
            raise typer.BadParameter("--ingests takes no CCN, --type or --export")
        _print_ingests(ledger, last, format)
        return
    head = ledger.head()
    rows: Iterable[Row] = ledger.events(home, type)
    rows = deque(rows, last) if last else rows
    if format == LogFormat.csv:
        print_csv(Row._fields, rows)
    elif export or format != LogFormat.table:
        whole = [] if home or type or last else ledger.ingests()
        starts = [ingest.first for ingest in whole]

        def ingest_of(row: Row) -> int | None:
            found = whole[bisect(starts, row.seq) - 1] if whole else None
            return found.first if found and not found.inferred and row.seq <= found.last else None

        # Escaped, so that the export is the same bytes in any encoding.
        lines = (json.dumps(exported(r, ingest_of(r)), separators=(",", ":")) for r in rows)
        if format == LogFormat.json:
            print("[" + ",\n".join(lines) + "]")
        else:
            sys.stdout.writelines(line + "\n" for line in lines)
    else:
        _print_events(ledger, list(rows))
        say(f"Log head: {head}")


def _print_events(ledger: "Ledger", rows: list["Row"]) -> None:
    lapsed = ledger.lapsed(rows)
    listed = []
    for row in rows:
        what = f"{row.type}: {gist(row.body)} [known {row.known_on}; {row.source}]"
        mark = f"NO LONGER COUNTS ({lapsed[row.seq]}). " if row.seq in lapsed else ""
        listed.append([row.seq, row.ccn, row.date, mark + what])
    table(["Event", "CCN", "Date", "What"], listed)


def _print_ingests(ledger: "Ledger", last: int | None, format: LogFormat) -> None:
    from ...ledger.store.ingests import Ingest

    found = ledger.ingests()[-last if last else 0 :]
    if format == LogFormat.table:
        rows = []
        for ingest in found:
            mark = f"UNDONE by event {ingest.undone_by}. " if ingest.undone_by else ""
            rows.append([ingest.first, ingest.last, ingest.recorded_at, mark + contents(ingest)])
        table(["First", "Last", "Recorded", "What"], rows)
    elif format == LogFormat.csv:
        cells = (["; ".join(v) if isinstance(v, tuple) else v for v in each] for each in found)
        print_csv(Ingest._fields, cells)
    elif format == LogFormat.json:
        print_json(found)
    else:
        sys.stdout.writelines(json.dumps(ingest._asdict()) + "\n" for ingest in found)
