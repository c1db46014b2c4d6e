from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ..output import print_csv
from ..render.template import COLUMNS, workbook
from ..terminal import say


def template(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A .csv or .xlsx to create. Default: CSV on stdout."),
    ] = None,
) -> None:
    """Write a blank sheet for your own events, one row a citation."""
    if file is None:
        print_csv(list(COLUMNS), [])
        return
    if file.suffix.lower() not in (".csv", ".xlsx"):
        raise typer.BadParameter("the file's name must end in .csv or .xlsx")
    if file.exists():
        raise Refused("it exists already", str(file))
    if file.suffix.lower() == ".csv":
        with file.open("x", newline="", encoding="utf-8") as stream:
            print_csv(list(COLUMNS), [], stream)
    else:
        file.write_bytes(workbook())
    say(f"Wrote {file}. Fill it in, then run `fivestar ingest` on it.")
