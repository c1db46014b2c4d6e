"""Options that the demonstration's commands share."""

from collections.abc import Callable
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...events.errors import quoted
from ...events.readers import cells
from ..options import open_ledger

if TYPE_CHECKING:
    from ...ledger.vbp.api import Demonstration

NO_MODELS = (
    'risk adjustment needs statsmodels: in the project\'s folder, run pip install ".[claims]"'
)


def can_fit() -> bool:
    return find_spec("statsmodels") is not None


def opened(db: Path | None, rules: Path | None, as_of: str | None = None) -> "Demonstration":
    from ...ledger.vbp.api import Demonstration, read_rules

    return Demonstration(open_ledger(db), read_rules(rules), as_of)


def amount(name: str, help: str) -> Any:
    return _option(name, _dollars, "DOLLARS", help)


def day(name: str, help: str) -> Any:
    return _option(name, cells.day, "DATE", help)


def _dollars(text: str) -> Decimal:
    value = cells.number(text)
    if "%" in text or value != round(value, 2):
        raise ValueError(f"{quoted(text)} is not dollars and cents")
    return value


def _option(name: str, parse: Callable[[str], object], metavar: str, help: str) -> Any:
    def parser(text: str) -> object:
        try:
            return parse(text)
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(name, parser=parser, metavar=metavar, help=help)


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
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Say what would change, and store nothing.")
]
