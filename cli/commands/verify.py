from pathlib import Path
from typing import Annotated

import typer

from ...projections.causes import plural
from ..options import Db, ProseFormat, TextFormat, open_ledger
from ..output import print_json
from ..terminal import progress, say

MOST_FAULTS = 10


def verify(
    packet: Annotated[
        Path | None, typer.Argument(metavar="[EXHIBIT]", help="As `report` wrote it: HTML or PDF.")
    ] = None,
    archives: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CMS-FILES]...", help="CMS's own archives, to confirm its events."),
    ] = None,
    evidence: Annotated[
        Path | None, typer.Option(metavar="ZIP", help="The exhibit's. No ledger is needed.")
    ] = None,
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
    """Check the ledger, or an exhibit against its evidence. Exits 1 on a fault."""
    if packet or evidence:
        if not (packet and evidence) or head:
            raise typer.BadParameter("to check an exhibit, give it and --evidence, and no --head")
        raise typer.Exit(0 if _check_exhibit(packet, evidence, archives or [], format) else 1)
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


def _check_exhibit(packet: Path, evidence: Path, archives: list[str], format: ProseFormat) -> bool:
    from ..render.packet.check import check

    with progress() as report:
        found = check(packet, evidence, archives, report)
    if format == ProseFormat.json:
        print_json({"ok": not found.faults, **found._asdict()})
        return not found.faults
    for fault in found.faults[:MOST_FAULTS]:
        say(f"FAILED: {fault}.", hang=2)
    if len(found.faults) > MOST_FAULTS:
        say(f"... and {len(found.faults) - MOST_FAULTS:,} more.")
    if not found.faults:
        say("OK: every figure and word of the exhibit follows from the evidence.")
    if found.confirmed:
        say(
            f"Confirmed in CMS's files: the {plural(found.confirmed, 'event')} marked as CMS's, "
            "with none left out, and the other homes' scores behind the cut points."
        )
    for note in found.notes:
        say(note)
    return not found.faults
