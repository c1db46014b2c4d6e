"""Mutants of the rule files."""

import re
import sys
import tomllib
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from operator import getitem
from pathlib import Path
from typing import Any

from .mutant import Mutant

RULING = ("from", "until", "value")  # an entry's other keys say where it comes from

Place = tuple[str | int, ...]


def in_figures(path: Path) -> Iterator[list[Mutant]]:
    """The mutants of each dated entry. One that only restates the rule before it has none."""
    text = path.read_text(encoding="utf-8")
    for rule, entries in tomllib.loads(text, parse_float=Decimal).items():
        for number, entry in enumerate(entries):
            mutants = [
                Mutant(
                    path,
                    rule,
                    f"from {entry.get('from')}, {'.'.join(map(str, place))} -> {new!s:.80}",
                    partial(_read_as, text, (rule, number, *place), new),
                    partial(_read_again, text, (rule, number, *place), new),
                    context=rule,
                )
                for key in RULING
                if key in entry and not entry.get("same")
                for place, new in _changes(entry[key], (key,))
            ]
            if mutants:
                yield mutants


def _changes(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    """Each scalar moved by its least step, and each list cut short or reordered."""
    if isinstance(value, dict):
        for key in sorted(value.keys() - {"title"}):
            yield from _changes(value[key], (*place, key))
    elif not isinstance(value, list):
        yield place, _next(value)
    elif value and all(_is_band(row) for row in value):
        # A gap or an overlap is refused on reading, so both sides of a cut move together.
        for row in range(len(value)):
            yield (*place, row, 0), value[row][0] + 1
            if row:
                moved = [list(band) for band in value]
                moved[row - 1][2], moved[row][1] = value[row][1], _next(value[row][1])
                yield place, moved
    elif value:
        yield place, value[:-1]
        if value != value[::-1]:
            yield place, value[::-1]
        for index, item in enumerate(value):
            yield from _changes(item, (*place, index))


def _is_band(row: Any) -> bool:
    return isinstance(row, list) and len(row) == 3 and type(row[0]) is int


def _next(value: Any) -> Any:
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if isinstance(value, Decimal):
        return value + Decimal(1).scaleb(value.as_tuple().exponent)
    if isinstance(value, date):
        return value + timedelta(1)
    if re.fullmatch(r"\d{4}-\d\d", value):
        return f"{date.fromisoformat(f'{value}-01') + timedelta(31):%Y-%m}"
    if re.fullmatch(r"\d+[/.]\d+|0", value):
        return str(Fraction(value) + Fraction(1, 100))
    return value[:-1] + chr(ord(value[-1]) + 1)


def _read_as(text: str, place: Place, new: Any, mutated: bool) -> None:
    usual = tomllib.loads

    def loads(toml: str, **options: Any) -> dict[str, Any]:
        parsed = usual(toml, **options)
        if mutated and toml == text:
            reduce(getitem, place[:-1], parsed)[place[-1]] = new
        return parsed

    tomllib.loads = loads


def _read_again(text: str, place: Place, new: Any, mutated: bool) -> None:
    _read_as(text, place, new, mutated)
    sys.modules["fivestar.projections.rules.shipped"]._rule_files.cache_clear()
