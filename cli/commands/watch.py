from pathlib import Path
from typing import Annotated

import typer

from ...ledger.store.watch import MAIN
from ...projections.causes import plural
from ..options import Db, Format, TableFormat, open_ledger
from ..output import print_csv, print_json
from ..terminal import say, table

SHEETS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".json", ".parquet")

watch = typer.Typer(no_args_is_help=True, help="Keep your own lists of homes.")

Homes = Annotated[
    list[str] | None,
    typer.Argument(metavar="[CCN]...", help="CCNs, names, or a sheet with a column of either."),
]
AnyList = Annotated[
    str | None, typer.Option("--list", metavar="NAME", help="Only this list. Default: all.")
]


@watch.command()
def add(
    homes: Homes = None,
    name: Annotated[str, typer.Option("--list", metavar="NAME", help="The list.")] = MAIN,
    db: Db = None,
) -> None:
    """Put homes on a list."""
    if not homes:
        raise typer.BadParameter("give CCNs, names or a sheet")
    ledger = open_ledger(db)
    new = ledger.watch(*map(_home_or_sheet, homes), watch_list=name)
    for known, listed in ledger.watched().items():
        if known.casefold() == " ".join(name.split()).casefold():
            for home in (home for home in listed if home.ccn in new):
                say(f"{home.ccn} {home.name or ''}", indent=2, hang=7)
            say(f"Added {plural(len(new), 'home')} to {known}, which has {len(listed):,}.")


@watch.command()
def remove(
    homes: Homes = None,
    name: AnyList = None,
    everything: Annotated[bool, typer.Option("--all", help="Every home of the --list.")] = False,
    db: Db = None,
) -> None:
    """Take homes off a list, or off all lists."""
    if bool(homes) == everything or (everything and not name):
        raise typer.BadParameter("give CCNs, names or a sheet; or else --all with --list")
    gone = open_ledger(db).unwatch(*map(_home_or_sheet, homes or ()), watch_list=name)
    say(f"Took {plural(len(gone), 'home')} off {name or 'every list'}.")


@watch.command("list")
def show(name: AnyList = None, format: TableFormat = Format.table, db: Db = None) -> None:
    """Print the lists."""
    from ...ledger.questions.portfolio.selection import list_named

    lists = open_ledger(db).watched()
    names = [list_named(lists, name)] if name else lists
    header, rows = ("list", "ccn", "name"), [(n, *home) for n in names for home in lists[n]]
    if format == Format.json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    elif format == Format.csv:
        print_csv(header, rows)
    elif rows:
        table(["List", "CCN", "Name"], rows)
    else:
        say("No home is watched. `fivestar watch add CCN` adds one.")


def _home_or_sheet(given: str) -> str | Path:
    return Path(given) if given.lower().endswith(SHEETS) else given
