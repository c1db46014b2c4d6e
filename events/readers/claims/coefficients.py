"""Coefficient files: a row a measure and term."""

import math
from pathlib import Path
from typing import NamedTuple

from ...errors import Refused, quoted
from .. import cells
from ..formats import open_table
from ..sources import find_sources

TITLES = ("measure", "term", "coefficient")


class Coefficient(NamedTuple):
    measure: str
    term: str
    value: float
    file: str
    line: int
    homes: int | None = None  # that a national rate, and the fit, rest on


def read_coefficients(path: Path) -> list[Coefficient]:
    found = []
    for source in find_sources([path]):
        columns = open_table(source).select({t: t for t in (*TITLES, "homes")}, TITLES)
        measures = columns.parse("measure", lambda cell: str(cells.count(cell)))
        terms, values = columns.parse("term", cells.text), columns.parse("coefficient", _signed)
        homes = columns.parse("homes", cells.optional(cells.count))
        columns.check()
        rows = zip(measures, terms, values, columns.lines, homes, strict=True)
        found += [Coefficient(*row[:3], source.name, *row[3:]) for row in rows]
    if not found:
        raise Refused("no coefficients in it", str(path))
    return found


def _signed(cell: str) -> float:
    try:
        value = float(cell.replace("\N{MINUS SIGN}", "-").replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{quoted(cell)} is not a number")
    return value
