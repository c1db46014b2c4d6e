from typing import Annotated

import typer

from ..options import Db, open_ledger, parse_month
from ..render.ingested import print_ingested
from ..terminal import progress, say


def refresh(
    month: Annotated[
        str | None,
        typer.Argument(parser=parse_month, metavar="[MONTH]", help="Default: this month."),
    ] = None,
    db: Db = None,
) -> None:
    """Move the ledger on to a month, ageing complaints."""
    with progress() as report:
        result = open_ledger(db).refresh(month, report)
    if result.appended:
        print_ingested(result)
    else:
        say(f"The ledger is at {result.refresh} already.")
