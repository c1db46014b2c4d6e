"""The commands that score and pay from what the ledger holds."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from ...options import (
    AsOf,
    Db,
    Format,
    Home,
    ProseFormat,
    State,
    TableFormat,
    TextFormat,
)
from .options import GivenPool, RulesFile, Seed, StandIns, Year, amount, opened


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
    from ...render.vbp.tables import print_scores

    print_scores(opened(db, rules, as_of, stand_ins).scores(state, year), format)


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
    from ....ledger.vbp.api import read_rules
    from ....projections.vbp.money import NOTHING
    from ....projections.vbp.savings import shared_savings
    from ...render.vbp.pools import print_pools, print_savings

    if target is None and actual is None and losses is None:
        print_pools(opened(db, rules, as_of).pools(state, year), format)
    elif target is None or actual is None:
        raise typer.BadParameter("--target and --actual are both needed")
    elif state or as_of or year is not None:
        raise typer.BadParameter("--state, --year and --as-of are for a pool from the ledger")
    else:
        sharing = read_rules(rules).pool
        print_savings(shared_savings(target, actual, sharing, losses or NOTHING), format)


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
    from ...render.vbp.tables import print_payments

    print_payments(opened(db, rules, as_of, stand_ins).payments(state, year, pool), format)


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
    from ...render.vbp.explanation import print_explanation

    print_explanation(*opened(db, rules, as_of, stand_ins).explain(home, year, pool), format)


def flags(
    state: State = None,
    year: Year = None,
    as_of: AsOf = None,
    rules: RulesFile = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """List the homes whose payroll should be verified."""
    from ...render.vbp.tables import print_flags

    print_flags(opened(db, rules, as_of).flags(state, year), format)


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
    from ...render.vbp.pools import print_simulation

    if homes and (state or year or as_of):
        raise typer.BadParameter("--state, --year and --as-of are for the ledger's homes")
    demonstration = opened(db, rules, as_of)
    simulated = demonstration.simulate(seed, homes, state, year)
    print_simulation(simulated, demonstration.rules.simulation, format)


def print_rules() -> None:
    """Print the rules as TOML, to edit and pass as --rules."""
    from ....projections.vbp.rulebook import shipped_text

    print(shipped_text(), end="")
