"""`fivestar vbp`: the Nursing Home Value-Based Purchasing demonstration."""

from decimal import Decimal
from typing import Annotated

import typer

from ...events.readers import cells
from ..output import print_json

vbp = typer.Typer(
    no_args_is_help=True, help="The Nursing Home Value-Based Purchasing demonstration."
)


@vbp.command()
def pool(
    target: Annotated[Decimal, typer.Option(parser=cells.number, metavar="DOLLARS")],
    actual: Annotated[Decimal, typer.Option(parser=cells.number, metavar="DOLLARS")],
) -> None:
    """Work out a payment pool from target and actual expenditures."""
    from ...projections.vbp.rulebook import load_rules
    from ...projections.vbp.savings import shared_savings

    print_json(shared_savings(target, actual, load_rules().pool))
