"""Arguments and options that several commands share."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..events.months import Month, month_of
from ..events.readers import cells

if TYPE_CHECKING:
    from ..ledger import Ledger

DEFAULT_LEDGER = Path("fivestar.db")


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


class ProseFormat(StrEnum):
    table = "table"
    json = "json"


def parse_month(text: str) -> Month:
    try:
        return month_of(date.today()) if text.lower() == "today" else cells.month(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def parse_state(text: str) -> str:
    try:
        return cells.state(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def month_option(*names: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        *names, parser=parse_month, metavar="MONTH", help=help, show_default=False
    )
    return option


def open_ledger(db: Path | None) -> "Ledger":
    """`--db` may stand after the command or before it, where `main` has noted it."""
    from ..ledger import Ledger

    return Ledger(db or chosen["db"] or DEFAULT_LEDGER)


chosen: dict[str, Path | None] = {"db": None}

Db = Annotated[
    Path | None,
    typer.Option("--db", help="The ledger. Default: $FIVESTAR_DB, else ./fivestar.db."),
]
Home = Annotated[str, typer.Argument(metavar="CCN", help="A CCN, or a unique part of a name.")]
AsOf = Annotated[
    str | None, month_option("--as-of", help="A month (2026-06), a date in it, or 'today'.")
]
State = Annotated[
    str | None, typer.Option("--state", parser=parse_state, metavar="XX", help="Only this state.")
]
Chain = Annotated[str | None, typer.Option("--chain", help="A chain's ID, or part of its name.")]
Restate = Annotated[bool, typer.Option("--restate", help="Apply later corrections from the start.")]
LogHead = Annotated[
    str | None,
    typer.Option("--log-head", metavar="HASH", help="Read the log only up to this event."),
]
Under = Annotated[
    str | None, month_option("--rules", help="Rate the same facts under this month's rules.")
]
TableFormat = Annotated[Format, typer.Option("--format", case_sensitive=False)]
TextFormat = Annotated[ProseFormat, typer.Option("--format", case_sensitive=False)]
