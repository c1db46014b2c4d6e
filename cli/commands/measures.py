import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...events.errors import Refused
from ..options import Db, DryRun, Format, TableFormat, open_ledger, parse_ccn
from ..output import print_csv, print_json
from ..render.coming import coming_sentences
from ..render.common import remark
from ..render.measures import basis_notes, print_rates, print_residents
from ..terminal import progress

if TYPE_CHECKING:
    from ...ledger import Ledger
    from ...projections.measures.rates import Counted, Rate


def measures(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="MDS records: files, folders or zips.")
    ],
    quarter: Annotated[str, typer.Option("--quarter", metavar="2026Q1")],
    residents: Annotated[
        bool, typer.Option("--residents", help="List who is in each numerator.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", metavar="FILE", help="Write that list here, as CSV.")
    ] = None,
    append: Annotated[
        bool, typer.Option("--append", help="Store the totals, for the coming quality star.")
    ] = False,
    coefficients: Annotated[
        Path | None,
        typer.Option("--coefficients", metavar="TOML", help="CMS's models and national means."),
    ] = None,
    hcc: Annotated[
        Path | None, typer.Option("--hcc", metavar="CSV", help="Diagnoses' condition categories.")
    ] = None,
    ccn: Annotated[
        str | None,
        typer.Option(
            "--ccn", parser=parse_ccn, metavar="CCN", help="For records that name no home."
        ),
    ] = None,
    dry_run: DryRun = False,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Work out the quality measures from a home's own MDS records."""
    from ...projections.measures.rates import Counted, Rate

    if output and output.exists():
        raise Refused("that file exists: name a new one for the list of residents", str(output))
    ledger = open_ledger(db)
    with progress() as report:
        found = ledger.measures(
            *paths,
            quarter=quarter,
            ccn=ccn,
            coefficients=coefficients,
            hcc=hcc,
            residents=residents or bool(output),
            progress=report,
        )
    notes = [*basis_notes(found.rates), *found.notes]
    if output:
        _save(found.residents, output)
        notes.append(f"Wrote the list of residents to {output}. Keep it as you keep their records.")
    if append:
        notes += _append(ledger, found.rates, dry_run)
    listed = residents and not output
    if format == Format.json:
        print_json(found.residents if listed else found.rates)
    elif format == Format.csv:
        print_csv(*((Counted._fields, found.residents) if listed else (Rate._fields, found.rates)))
    else:
        print_rates(found.rates)
        print_residents(found.residents if listed else [], found.rates)
    for note in notes:
        remark(note, format == Format.table, hang=2)


def _save(residents: Sequence["Counted"], path: Path) -> None:
    from ...projections.measures.rates import Counted

    try:
        private = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
        with os.fdopen(private, "w", encoding="utf-8", newline="") as file:
            print_csv(Counted._fields, residents, file)
    except OSError as error:
        raise Refused(f"cannot be written: {error.strerror}", str(path)) from None


def _append(ledger: "Ledger", rates: Sequence["Rate"], dry_run: bool) -> list[str]:
    result = ledger.append_measures(rates, dry_run)
    verb = "Dry run: events that would be appended" if dry_run else "Events appended"
    notes = [*result.warnings, f"{verb}: {result.appended:,}. They hold totals, and no resident."]
    for ccn in () if dry_run else dict.fromkeys(rate.ccn for rate in rates):
        notes += [f"{ccn}: {line}" for line in coming_sentences(ledger.coming_quality(ccn))]
    return notes
