import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ..delivery import delivered
from ..options import AsOf, Chain, Db, State, open_ledger
from ..selecting import Output, Owner, WatchList
from ..terminal import say


class Form(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    xlsx = "xlsx"
    html = "html"


def portfolio(
    homes: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CCN]...", help="These homes, each in full. Default: the watched."),
    ] = None,
    watch_list: WatchList = None,
    chain: Chain = None,
    owner: Owner = None,
    state: State = None,
    as_of: AsOf = None,
    format: Annotated[
        Form | None,
        typer.Option(case_sensitive=False, help="Default: by the file's ending, else table."),
    ] = None,
    output: Output = None,
    db: Db = None,
) -> None:
    """Say who is about to lose a star, and who is close to gaining one."""
    from ..render.portfolio import table

    ending = output.suffix.lower()[1:] if output else ""
    format = format or (Form(ending) if ending in list(Form) else Form.table)
    if format == Form.xlsx and not output:
        output = Path("portfolio.xlsx") if sys.stdout.isatty() else None
        if output and output.exists():
            raise Refused("it exists already; name the file with --output", str(output))
    ledger = open_ledger(db)
    found = ledger.portfolio(
        as_of, homes=homes or (), watch_list=watch_list, chain=chain, owner=owner, state=state
    )
    if not (found.homes or found.absent):
        raise Refused(
            "no home is watched: add some with `fivestar watch add CCN`, "
            "or give --chain, --owner or --state"
        )
    with delivered(output, ledger.path) as written:
        if format == Form.xlsx:
            from ..render.portfolio.workbook import workbook

            sys.stdout.buffer.write(workbook(found))
        elif format == Form.html:
            from ..render.portfolio.digest import digest

            sys.stdout.buffer.write(digest(found).encode())
        elif format == Form.table:
            table.print_table(found, in_full=bool(homes))
        else:
            table.print_data(found, as_json=format == Form.json)
    if written:
        say(f"Wrote {output}.")
