from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ..output import print_csv
from ..terminal import say

COLUMNS = (
    *("type", "ccn", "date", "known_on", "name", "state", "kind", "tag", "severity"),
    *("past_noncompliance", "survey_date", "number", "process", "outcome", "status"),
    *("event", "corrects", "note", "received", "idr_days", "step"),
)
CHOICES = {
    "type": "facility survey revisit dispute idr_outcome special_focus closure retraction audit "
    "notice appeal_step",
    "kind": "standard complaint infection_control pbj schizophrenia statement_of_deficiencies "
    "penalty remedy iidr_offer collection decision",
    "step": "hearing waiver escrow_payment appeals_board",
    "severity": "A B C D E F G H I J K L",
    "process": "IDR IIDR",
    "outcome": "upheld changed deleted failed unanswered admitted passed",
    "status": "entered exited",
}
ROWS = 2000  # that offer the choices


def template(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A .csv or .xlsx to create. Default: CSV on stdout."),
    ] = None,
) -> None:
    """Write a blank sheet for your own events, one row a citation."""
    if file is None:
        print_csv(COLUMNS, [])
        return
    if file.suffix.lower() not in (".csv", ".xlsx"):
        raise typer.BadParameter("the file's name must end in .csv or .xlsx")
    if file.exists():
        raise Refused("it exists already", str(file))
    if file.suffix.lower() == ".csv":
        with file.open("x", newline="", encoding="utf-8") as stream:
            print_csv(COLUMNS, [], stream)
    else:
        file.write_bytes(_workbook())
    say(f"Wrote {file}. Fill it in, then run `fivestar ingest` on it.")


def _workbook() -> bytes:
    import io

    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("events")
        # As text, so that the spreadsheet leaves CCNs and tags alone.
        sheet.set_column(0, len(COLUMNS) - 1, 16, book.add_format({"num_format": "@"}))
        sheet.write_row(0, 0, COLUMNS, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        for name, choices in CHOICES.items():
            column = COLUMNS.index(name)
            rule = {"validate": "list", "source": choices.split(), "show_error": False}
            sheet.data_validation(1, column, ROWS, column, rule)
    return data.getvalue()
