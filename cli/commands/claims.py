"""`fivestar claims`: the four claims-based quality measures."""

import shlex
import sys
from contextlib import redirect_stdout
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...events.errors import Refused
from .. import options
from ..extras import needing_extra
from ..options import Format, day
from ..terminal import inert, progress, say, warn

if TYPE_CHECKING:
    from ...projections.claims.rules import Period

_SURELY_ENOUGH = 10_000  # invented residents, for every model to converge


class MeasureCode(StrEnum):
    short_stay_rehospitalization = "521"
    short_stay_emergency = "522"
    long_stay_hospitalization = "551"
    long_stay_emergency = "552"


def _path(name: str, help: str, metavar: str = "FILE") -> Any:
    return typer.Option(name, metavar=metavar, help=help)


def claims(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Stays or MDS records, and Medicare claims.")
    ],
    first: Annotated[date | None, day("--from", "The target period's first day.")] = None,
    last: Annotated[date | None, day("--to", "Its last day.")] = None,
    reference: Annotated[Path | None, _path("--reference", "The code tables.", "DIR")] = None,
    measures: Annotated[
        list[MeasureCode] | None,
        typer.Option("--measure", metavar="CODE", help="Only this one; may be repeated."),
    ] = None,
    observed_only: Annotated[bool, typer.Option("--observed-only", help="Fit no model.")] = False,
    select: Annotated[
        bool, typer.Option("--select", help="Choose MDS covariates in stages; give fit statistics.")
    ] = False,
    coefficients: Annotated[
        Path | None, _path("--coefficients", "Use these instead of fitting.")
    ] = None,
    save: Annotated[Path | None, _path("--save-coefficients", "Write the models as CSV.")] = None,
    trail: Annotated[
        Path | None, _path("--trail", "Write why each stay and claim counted or not, as CSV.")
    ] = None,
    append: Annotated[
        bool, typer.Option("--append", help="Add the adjusted rates to the ledger as a QM refresh.")
    ] = False,
    dated: Annotated[
        date | None, day("--date", "Of that refresh. Default: when CMS would show the period.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse an untidy MDS record; do not mend it.")
    ] = False,
    make_reference: Annotated[
        bool, typer.Option("--make-reference", help="Fill a new DIR with the code tables.")
    ] = False,
    source: Annotated[
        str | None,
        typer.Option(metavar="URL|DIR", help="For --make-reference: a mirror, or Tuva's clone."),
    ] = None,
    generate: Annotated[
        bool, typer.Option("--generate", help="Fill a new DIR with invented data to try this on.")
    ] = False,
    residents: Annotated[
        int, typer.Option(min=100, max=5_000_000, metavar="N", help="To invent.")
    ] = 12_000,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Of the invented data.")] = 1,
    format: options.TableFormat = Format.table,
    db: options.Db = None,
) -> None:
    """Work out the four claims-based quality measures.

    Short-stay rehospitalizations (521) and ED visits (522), and long-stay hospitalizations (551)
    and ED visits (552). Needs --from, --to and --reference; to try it, start with --generate.
    """
    if source and not make_reference:
        raise typer.BadParameter("--source goes with --make-reference")
    if generate and make_reference:
        raise typer.BadParameter("give only one of --generate and --make-reference")
    if make_reference:
        _make_reference(folder, source)
        return
    if generate:
        _generate(folder, residents, seed)
        return
    if not (first and last and reference):
        raise typer.BadParameter("--from, --to and --reference are all needed")
    if last < first:
        raise typer.BadParameter(f"--to, {last}, is before --from, {first}")
    if observed_only + select + bool(coefficients) > 1:
        raise typer.BadParameter("give only one of --observed-only, --select and --coefficients")
    if dated and not append:
        raise typer.BadParameter("--date goes with --append")

    from ...events.readers.claims.coefficients import read_coefficients
    from ...ledger.intake.claims import measure, read_study, refresh_for
    from ...projections.claims.results import Adjustment
    from ...projections.claims.rules import Period
    from ..render.claims.files import write_coefficients, write_trail
    from ..render.claims.rates import input_notes, print_results

    supplied = read_coefficients(coefficients) if coefficients else []
    with progress() as report, needing_extra("fitting", "--observed-only works without it"):
        study = read_study(folder, Period(first, last), reference, measures or (), report, strict)
        _keep_inputs([trail, save], [source.name for source in study.extract.sources])
        if trail:  # first, since it also shows why a model has too little to go on
            write_trail(study, trail)
        try:
            results = measure(study, Adjustment(not observed_only, select, supplied), report)
        except Refused:
            for note in input_notes(study):  # they may be why the model fails
                warn(note)
            raise
    if save:
        if not any(result.model for result in results):
            raise Refused("no model was fitted, so there are no coefficients to save")
        write_coefficients(results, save)
    appended, notes = None, list[str]()
    if append:
        ledger = options.open_ledger(db)
        known = set(ledger.homes())
        earlier = (row.event for row in ledger.events(type="qm_refresh")) if known else ()
        drafts, notes = refresh_for(study, results, folder, known, earlier, dated)
        appended = ledger.append(drafts) if drafts else None
    print_results(study, results, format)
    with redirect_stdout(sys.stdout if format == Format.table else sys.stderr):
        for note in notes:
            say(note)
        if appended:
            from ..render.ingested import print_ingested

            print_ingested(appended)


def _keep_inputs(outputs: list[Path | None], inputs: list[str]) -> None:
    for path in filter(None, outputs):
        if path.exists() and any(path.resolve() == Path(name).resolve() for name in inputs):
            raise Refused("this is one of the files read; write somewhere else", str(path))


def _generate(folder: Path, residents: int, seed: int) -> None:
    options.require_empty(folder, "--generate needs a new or empty folder")
    with needing_extra("--generate"):
        from ..examples.claims.residents import PERIOD, generate
    stays = generate(folder, residents, seed)
    reference = folder / "reference"
    say(f"Wrote {stays:,} invented stays of {residents:,} residents, with their claims.")
    with needing_extra("--generate"):
        fits = residents >= _SURELY_ENOUGH or _can_be_fitted(folder, PERIOD)
    if not fits:
        say("The risk models cannot be fitted to so few, so only observed rates can be had.")
    say(f"The true effects are in {reference / 'effects.csv'}. Now try:")
    here, tables = (inert(shlex.quote(str(path))) for path in (folder, reference))
    print(f"\n  fivestar claims {here} --from {PERIOD.first} --to {PERIOD.last} \\")
    print(f"    --reference {tables}{'' if fits else ' --observed-only'}")


def _can_be_fitted(folder: Path, period: "Period") -> bool:
    from ...ledger.intake.claims import measure, read_study
    from ...projections.claims.results import Adjustment

    try:
        measure(read_study(folder, period, folder / "reference"), Adjustment())
    except Refused:
        return False
    return True


def _make_reference(folder: Path, source: str | None) -> None:
    from ...ledger.intake.code_tables import make_reference

    options.require_empty(folder, "--make-reference needs a new or empty folder")
    with progress() as report:
        written = make_reference(folder, source, report)
    say(f"Wrote {written} code tables, each checked against its digest. Give them as:")
    print(f"\n  --reference {inert(shlex.quote(str(folder)))}")
