from typing import Annotated

import typer

from ..options import Db, DryRun, ProseFormat, TextFormat, month_option, open_ledger, parse_ccn
from ..output import print_json
from ..render.ingested import ingested_data, print_ingested, print_warnings
from ..terminal import progress


def ingest(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Files, folders, zips, or - for stdin.")
    ],
    dry_run: DryRun = False,
    month: Annotated[
        str | None, month_option("--month", help="The release of a file that has no date.")
    ] = None,
    ccn: Annotated[
        str | None,
        typer.Option(
            "--ccn", parser=parse_ccn, metavar="CCN", help="The home of a file that names none."
        ),
    ] = None,
    format: TextFormat = ProseFormat.table,
    db: Db = None,
) -> None:
    """Append CMS's releases, or your own events, to the ledger.

    All or nothing: if any file is refused, the ledger stays as it was.
    """
    with progress() as report:
        result = open_ledger(db).ingest(
            *paths, month=month, ccn=ccn, dry_run=dry_run, progress=report
        )
    if format == ProseFormat.json:
        print_warnings(result)
        print_json(ingested_data(result))
    else:
        print_ingested(result)
