from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ..options import Db, ProseFormat, TextFormat, open_ledger
from ..output import print_json
from ..terminal import say, table


def workers(
    home: Annotated[str | None, typer.Argument(metavar="[CCN]")] = None,
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="As in the home's PBJ files.")
    ] = None,
    key_from: Annotated[
        Path | None,
        typer.Option("--key-from", metavar="LEDGER", help="Copy another ledger's key to this one."),
    ] = None,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Give the pseudonyms under which `show` lists workers."""
    if not (ids or (key_from and not home)):
        raise Refused("give a home and its workers' IDs, or --key-from")
    ledger = open_ledger(db)
    if key_from:
        ledger.copy_key(key_from)
    found = ledger.pseudonyms(home, ids) if home and ids else {}
    if format == ProseFormat.json:
        print_json(found)
    elif found:
        rows = [[worker, pseudonym or "in no payroll"] for worker, pseudonym in found.items()]
        table(["Worker", "Pseudonym"], rows)
    else:
        say(f"This ledger now has the key of {key_from}.")
