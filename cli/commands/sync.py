import sys
from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from ...events.errors import Refused
from ...ledger.calls.sync import SOURCE
from ...projections.causes import listing, plural
from ..options import Db, ProseFormat, TextFormat, month_option, open_ledger, parse_ccn
from ..output import print_json
from ..render.ingested import ingested_data, print_ingested
from ..terminal import progress, say, warn

if TYPE_CHECKING:
    from ...ledger.intake.ingest import Ingested


def sync(
    first: Annotated[
        str | None, month_option("--from", help="The first month. Default: the latest release.")
    ] = None,
    last: Annotated[
        str | None, month_option("--to", help="The last month; without --from, the only one.")
    ] = None,
    states: Annotated[
        list[str] | None,
        typer.Option("--state", metavar="XX", help="Only these states: RI, or RI,MA."),
    ] = None,
    pbj: Annotated[
        str | None,
        typer.Option(
            "--pbj", parser=parse_ccn, metavar="CCN", help="Get this home's daily hours instead."
        ),
    ] = None,
    source: Annotated[
        str, typer.Option("--source", metavar="URL", help="The site to download from.")
    ] = SOURCE,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Download CMS's releases that the ledger lacks, and ingest them oldest first.

    Each month is stored as it is finished, so a sync that stops goes on where it left off.
    """
    codes = [code for given in states or () for code in given.split(",")]
    as_text = format == ProseFormat.table
    done: list[Ingested] = []
    told: set[str] = set()

    def finished(result: "Ingested") -> None:
        done.append(result)
        for warning in result.warnings:
            if warning not in told:
                warn(warning)
        told.update(result.warnings)
        for month, homes, events in result.releases if as_text and result.appended else ():
            say(f"Release {month}: {plural(homes or 0, 'home')}, {plural(events, 'new event')}.")
        sys.stdout.flush()

    try:
        with progress() as report:
            result = open_ledger(db).sync(
                first,
                last,
                states=codes,
                pbj=pbj,
                source=source,
                progress=report,
                finished=finished,
            )
    except Refused:
        if any(each.appended for each in done):
            warn("What was finished is in the ledger. The same command goes on from there.")
        raise
    for warning in result.warnings:
        warn(warning)
    if not as_text:
        print_json(result._asdict() | {"ingests": list(map(ingested_data, result.ingests))})
        return
    if result.had:
        say(f"Already in the ledger: {listing(result.had, most=12)}.")
    if any(each.appended for each in done):
        print_ingested(_together(done))
    else:
        say("Nothing new: 0 events appended.")


def _together(ingests: list["Ingested"]) -> "Ingested":
    """As one ingest: each home's stars before the first, and after the last."""
    first = {move.ccn: move.before for each in reversed(ingests) for move in each.moves}
    last = {move.ccn: move for each in ingests for move in each.moves}
    moves = [last[ccn]._replace(before=first[ccn]) for ccn in sorted(last)]
    return ingests[-1]._replace(
        appended=sum(each.appended for each in ingests),
        by_type=sum((Counter(each.by_type) for each in ingests), Counter()),
        moves=[move for move in moves if move.before != move.after],
        releases=[],
        skipped=[],
        warnings=[],
    )
