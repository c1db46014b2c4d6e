"""The commands that put homes and their totals in a ledger."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from ...extras import needing_extra
from ...options import (
    Db,
    DryRun,
    Format,
    TableFormat,
    day,
    parse_ccn,
)
from ...terminal import progress
from .options import RulesFile, Seed, opened


def example(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A new folder to keep its files in.")
    ] = None,
    seed: Seed = 1,
) -> None:
    """Invent a state, and take it from applications to payments.

    It has a ledger of its own; yours is not touched.
    """
    from ...examples.vbp.tour import tour

    tour(folder, seed)


def assign(
    applicants: Annotated[Path, typer.Argument(metavar="FILE", help="A row a home.")],
    seed: Seed,
    dated: Annotated[date | None, day("--date", "Of the enrolment. Default: today.")] = None,
    dry_run: DryRun = False,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Enrol applicants in the two groups, at random within strata."""
    from ...render.vbp.tables import print_assignment

    done = opened(db, rules).assign(applicants, seed, dated or date.today(), dry_run)
    print_assignment(*done, format)


def measure(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders or zips.")],
    years: Annotated[
        list[int] | None,
        typer.Option(
            "--year", min=0, metavar="N", help="To measure residents in; may be repeated."
        ),
    ] = None,
    observed_only: Annotated[
        bool, typer.Option("--observed-only", help="Do not adjust for residents' risk.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse an untidy MDS record; do not mend it.")
    ] = False,
    known_on: Annotated[
        date | None, day("--known-on", "When the figures were known. Default: their period's end.")
    ] = None,
    ccn: Annotated[
        str | None,
        typer.Option(parser=parse_ccn, metavar="CCN", help="The home of an extract naming none."),
    ] = None,
    dry_run: DryRun = False,
    rules: RulesFile = None,
    db: Db = None,
) -> None:
    """Append homes' totals from payroll, MDS records and claims.

    Also reads CMS's fire-safety citations. Nothing about a resident or an employee is stored.
    The base year is --year 0.
    """
    from ...render.ingested import print_ingested

    with progress() as report, needing_extra("risk adjustment", "--observed-only works without it"):
        done = opened(db, rules).measure(
            *paths,
            years=years or (),
            adjust=not observed_only,
            known_on=known_on,
            ccn=ccn,
            dry_run=dry_run,
            progress=report,
            strict=strict,
        )
    print_ingested(done)
