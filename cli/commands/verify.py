from typing import Annotated

import typer

from ...projections.causes import plural
from ..options import Db, ProseFormat, TextFormat, open_ledger
from ..output import print_json
from ..terminal import progress, say


def verify(
    head: Annotated[
        str | None,
        typer.Option(
            "--head",
            "--log-head",
            metavar="HASH",
            help="An earlier head, which must still be there.",
        ),
    ] = None,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Check the hash chain and the read tables. Exits 1 on a fault."""
    with progress() as report:
        verdict = open_ledger(db).verify(head, report)
    if format == ProseFormat.json:
        print_json({"ok": verdict.ok, **verdict._asdict()})
    elif verdict.ok:
        also = ", and holds the head that you gave" if head else ""
        tables = (
            "The read tables follow from it."
            if verdict.tables_checked
            else "The read tables are an earlier release's: they are NOT checked, and not used."
        )
        say(f"OK: the chain of {plural(verdict.events, 'event')} is whole{also}. {tables}")
        print(f"Log head: {verdict.head}")
    else:
        say(f"FAILED: {verdict.problem}.")
    raise typer.Exit(0 if verdict.ok else 1)
