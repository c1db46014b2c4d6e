from enum import StrEnum
from typing import Annotated

import typer

from ...projections.causes import plural
from ..delivery import delivered
from ..options import Chain, Db, State, open_ledger
from ..output import print_csv, print_json
from ..render.ratings import csv_row
from ..selecting import Output, Owner, WatchList
from ..terminal import warn


class Form(StrEnum):
    csv = "csv"
    json = "json"


def export(
    table: Annotated[
        str,
        typer.Argument(help="history, citations, measures, hours, penalties, owners or details."),
    ] = "history",
    state: State = None,
    chain: Chain = None,
    owner: Owner = None,
    watch_list: WatchList = None,
    format: Annotated[
        Form | None,
        typer.Option(case_sensitive=False, help="Default: by the file's ending, else csv."),
    ] = None,
    output: Output = None,
    db: Db = None,
) -> None:
    """Write every month's ratings, or CMS's facts a row each, for research."""
    ending = output.suffix.lower()[1:] if output else ""
    if not format and ending in ("xlsx", "xls", "parquet", "dta"):
        raise typer.BadParameter("the file is CSV or JSON, so name it .csv or .json")
    ledger, table = open_ledger(db), table.lower()
    columns, rows = ledger.export(
        table, state=state, chain=chain, owner=owner, watch_list=watch_list
    )
    with delivered(output, ledger.path):
        if (format or ending) == Form.json:
            print_json([dict(zip(columns, row, strict=True)) for row in rows])
        else:
            print_csv(columns, map(csv_row, rows) if table == "history" else rows)
    warn(f"{plural(len(rows), 'row')} of {table}.")
