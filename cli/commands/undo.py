from typing import Annotated

import typer

from ..options import Db, DryRun, ProseFormat, TextFormat, open_ledger
from ..output import print_json
from ..render.events import contents
from ..render.ingested import ingested_data, print_ingested, print_warnings
from ..terminal import progress, say


def undo(
    event: Annotated[
        int | None,
        typer.Argument(metavar="[N]", help="Any event of the ingest. Default: the last ingest."),
    ] = None,
    dry_run: DryRun = False,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Take back one whole ingest. Nothing is deleted.

    An undo can itself be undone. `fivestar log --ingests` lists what there is.
    """
    with progress() as report:
        result = open_ledger(db).undo(event, dry_run=dry_run, progress=report)
    if format == ProseFormat.json:
        print_warnings(result)
        print_json(ingested_data(result))
        return
    if taken := result.undone:
        verb = "Dry run: would take back" if dry_run else "Took back"
        events = f"events {taken.first} to {taken.last}"
        events = f"event {taken.first}" if taken.first == taken.last else events
        say(f"{verb} {events}, of {taken.recorded_at[:10]}: {contents(taken)}.")
        if taken.inferred:
            say("fivestar 0.1 appended these, and each of its files or releases is undone alone.")
    print_ingested(result)
    if not result.refresh:
        say("The ledger has no homes now.")
    if not dry_run:
        say("Another `fivestar undo` takes this undo back. For an earlier ingest, give an event.")
