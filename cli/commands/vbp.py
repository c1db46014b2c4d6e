"""`fivestar vbp`: the Nursing Home Value-Based Purchasing demonstration."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...events.errors import quoted
from ...events.readers import cells
from ..extras import needing_extra
from ..options import (
    AsOf,
    Db,
    DryRun,
    Format,
    Home,
    ProseFormat,
    State,
    TableFormat,
    TextFormat,
    day,
    open_ledger,
    parse_ccn,
    parsed,
)
from ..terminal import progress

if TYPE_CHECKING:
    from ...ledger.vbp.api import Demonstration


def opened(
    db: Path | None, rules: Path | None, as_of: str | None = None, stand_ins: bool = False
) -> "Demonstration":
    from ...ledger.vbp.api import Demonstration, read_rules

    return Demonstration(open_ledger(db), read_rules(rules), as_of, stand_ins)


def amount(name: str, help: str) -> Any:
    return parsed(name, _dollars, "DOLLARS", help)


def _dollars(text: str) -> Decimal:
    value = cells.number(text)
    if "%" in text or value != round(value, 2):
        raise ValueError(f"{quoted(text)} is not dollars and cents")
    return value


Year = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="0 is the base year. Default: the latest with figures."),
]
RulesFile = Annotated[
    Path | None,
    typer.Option("--rules", metavar="FILE", help="Your own rules; see `fivestar vbp rules`."),
]
GivenPool = Annotated[Decimal | None, amount("--pool", "Pay this in a state, not its savings.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="The same seed gives the same draw.")]
StandIns = Annotated[
    bool, typer.Option("--stand-ins", help="Score Five-Star's figures where measures are lacking.")
]

vbp = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Score and pay homes as the 2009 value-based purchasing demonstration did.\n\n"
    "This is not today's SNF VBP program. To see it work, run `fivestar vbp example`.",
)


@vbp.command()
def example(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A new folder to keep its files in.")
    ] = None,
    seed: Seed = 1,
) -> None:
    """Invent a state, and take it from applications to payments.

    It has a ledger of its own; yours is not touched.
    """
    from ..examples.vbp.tour import tour

    tour(folder, seed)


@vbp.command()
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
    from ..render.vbp.tables import print_assignment

    done = opened(db, rules).assign(applicants, seed, dated or date.today(), dry_run)
    print_assignment(*done, format)


@vbp.command()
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
    from ..render.ingested import print_ingested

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


@vbp.command()
def scores(
    state: State = None,
    year: Year = None,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    stand_ins: StandIns = False,
    db: Db = None,
) -> None:
    """List the demonstration homes' points and ranks."""
    from ..render.vbp.tables import print_scores

    print_scores(opened(db, rules, as_of, stand_ins).scores(state, year), format)


@vbp.command()
def pool(
    target: Annotated[Decimal | None, amount("--target", "Target expenditures.")] = None,
    actual: Annotated[Decimal | None, amount("--actual", "Actual expenditures.")] = None,
    losses: Annotated[
        Decimal | None, amount("--losses", "Brought forward from earlier years.")
    ] = None,
    state: State = None,
    year: Year = None,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Work out the payment pool, from the ledger or from two figures."""
    from ...ledger.vbp.api import read_rules
    from ...projections.vbp.money import NOTHING
    from ...projections.vbp.savings import shared_savings
    from ..render.vbp.pools import print_pools, print_savings

    if target is None and actual is None and losses is None:
        print_pools(opened(db, rules, as_of).pools(state, year), format)
    elif target is None or actual is None:
        raise typer.BadParameter("--target and --actual are both needed")
    elif state or as_of or year is not None:
        raise typer.BadParameter("--state, --year and --as-of are for a pool from the ledger")
    else:
        sharing = read_rules(rules).pool
        print_savings(shared_savings(target, actual, sharing, losses or NOTHING), format)


@vbp.command()
def pay(
    state: State = None,
    year: Year = None,
    pool: GivenPool = None,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    stand_ins: StandIns = False,
    db: Db = None,
) -> None:
    """Share each state's pool among the homes that qualify."""
    from ..render.vbp.tables import print_payments

    print_payments(opened(db, rules, as_of, stand_ins).payments(state, year, pool), format)


@vbp.command()
def explain(
    home: Home,
    year: Year = None,
    pool: GivenPool = None,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TextFormat = ProseFormat.table,
    stand_ins: StandIns = False,
    db: Db = None,
) -> None:
    """Follow one home from measures to points to dollars."""
    from ..render.vbp.explanation import print_explanation

    print_explanation(*opened(db, rules, as_of, stand_ins).explain(home, year, pool), format)


@vbp.command()
def flags(
    state: State = None,
    year: Year = None,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """List the homes whose payroll should be verified."""
    from ..render.vbp.tables import print_flags

    print_flags(opened(db, rules, as_of).flags(state, year), format)


@vbp.command()
def simulate(
    homes: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A row a home. Default: the ledger's.")
    ] = None,
    seed: Seed = 1,
    state: State = None,
    year: Annotated[int, typer.Option(min=0, metavar="N", help="Of the ledger's figures.")] = 0,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Draw groups at random to see how often a pool would arise."""
    from ..render.vbp.pools import print_simulation

    if homes and (state or year or as_of):
        raise typer.BadParameter("--state, --year and --as-of are for the ledger's homes")
    demonstration = opened(db, rules, as_of)
    simulated = demonstration.simulate(seed, homes, state, year)
    print_simulation(simulated, demonstration.rules.simulation, format)


@vbp.command("rules")
def print_rules() -> None:
    """Print the rules as TOML, to edit and pass as --rules."""
    from ...projections.vbp.rulebook import shipped_text

    print(shipped_text(), end="")
