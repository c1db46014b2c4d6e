"""The options that the demonstration's commands share."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ....events.errors import quoted
from ....events.readers import cells
from ...options import (
    open_ledger,
    parsed,
)

if TYPE_CHECKING:
    from ....ledger.vbp.api import Demonstration


def opened(
    db: Path | None, rules: Path | None, as_of: str | None = None, stand_ins: bool = False
) -> "Demonstration":
    from ....ledger.vbp.api import Demonstration, read_rules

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
