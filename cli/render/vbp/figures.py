"""Numbers as they are shown. The calculation itself never rounds."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ....events.vbp import Year
from ....projections.arithmetic import nearest
from ....projections.vbp.facts import State
from ...options import Format
from ...output import print_csv, print_json
from ...terminal import warn

DATA_PLACES = 6


def rounded(value: Fraction | None, places: int = DATA_PLACES) -> Decimal | None:
    if value is None:
        return None
    return Decimal(nearest(value.numerator * 10**places, value.denominator)).scaleb(-places)


def shown(value: Fraction | None, places: int = 2, sign: str = "") -> str:
    return "-" if value is None else f"{rounded(value, places):{sign},f}"


def percent(share: Fraction | None) -> Fraction | None:
    return None if share is None else 100 * share


def money(amount: Decimal | None) -> str:
    return "-" if amount is None else f"{'-' * (amount < 0)}${abs(amount):,.2f}"


def heading(state: State, year: Year) -> str:
    return f"{state.code}, {year.name} ({year.first} to {year.last})"


def plain(data: Any) -> Any:
    """With fractions as decimals, and records as objects."""
    if isinstance(data, tuple) and hasattr(data, "_asdict"):
        data = data._asdict()
    if isinstance(data, Mapping):
        return {name: plain(value) for name, value in data.items()}
    if isinstance(data, list | tuple):
        return [plain(value) for value in data]
    return rounded(data) if isinstance(data, Fraction) else data


def print_rows(header: Sequence[str], rows: Iterable[Mapping[str, Any]], format: Format) -> None:
    listed = plain(list(rows))
    if format == Format.json:
        print_json(listed)
    else:
        print_csv(header, ([row[name] for name in header] for row in listed))


def print_notes(state: State, notes: Iterable[str]) -> None:
    for note in notes:
        warn(f"{state.code}: {note}")
