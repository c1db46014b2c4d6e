"""Arguments and options that several commands share."""

from collections.abc import Callable
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from ..events.errors import Refused
from ..events.months import month_of
from ..events.readers import cells

if TYPE_CHECKING:
    from ..ledger import Ledger

T = TypeVar("T")

DEFAULT_LEDGER = Path("fivestar.db")


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


class ProseFormat(StrEnum):
    table = "table"
    json = "json"


def usage(parse: Callable[[str], T]) -> Callable[[str], T]:
    """A parser whose complaints are told as wrong usage."""

    def parser(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return parser


parse_month = usage(lambda t: month_of(date.today()) if t.lower() == "today" else cells.month(t))
parse_state = usage(cells.state)
parse_ccn = usage(cells.ccn)


def month_option(*names: str, help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        *names, parser=parse_month, metavar="MONTH", help=help, show_default=False
    )
    return option


def parsed(name: str, parse: Callable[[str], object], metavar: str, help: str) -> Any:
    return typer.Option(name, parser=usage(parse), metavar=metavar, help=help)


def day(name: str, help: str) -> Any:
    return parsed(name, cells.day, "DATE", help)


def require_empty(folder: Path, cause: str) -> None:
    """For a folder to be filled with invented files, which must overwrite none of the user's."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise Refused(cause, str(folder))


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
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Say what would change, and store nothing.")
]
TableFormat = Annotated[Format, typer.Option("--format", case_sensitive=False)]
TextFormat = Annotated[ProseFormat, typer.Option("--format", case_sensitive=False)]
