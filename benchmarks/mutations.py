"""The wrong rules that mutants.py tries: in code by mutmut's operators, and in the rule files."""

import re
import tomllib
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from importlib.machinery import SourceFileLoader
from operator import getitem
from pathlib import Path
from typing import Any, NamedTuple

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

# The readers ignore letter case, so a change of case is seldom a change.
OPERATORS = [
    (kind, operator)
    for kind, name, operator in mutation_operators
    if name not in ("string.lower", "string.upper")
]
RULING = ("from", "until", "value")  # an entry's other keys say where it comes from

Place = tuple[str | int, ...]


class Mutant(NamedTuple):
    path: Path
    line: int | None
    change: str
    apply: Callable[[], None]  # to this process alone, before it imports fivestar


def in_code(path: Path) -> Iterator[Mutant]:
    wrapper = MetadataWrapper(cst.parse_module(path.read_text(encoding="utf-8")))
    module, positions = wrapper.module, wrapper.resolve(PositionProvider)
    for node in _nodes(module):
        for kind, operator in OPERATORS:
            for wrong in operator(node) if isinstance(node, kind) else ():
                line = positions[node].start.line
                was, now = (" ".join(module.code_for_node(n).split()) for n in (node, wrong))
                change = f"{line}: {was:.100} -> {now:.100}"
                yield Mutant(path, line, change, partial(_load_as, path, module, node, wrong))


def _nodes(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    if not isinstance(node, cst.Annotation | cst.Decorator):  # mutmut leaves these too
        yield node
        for child in node.children:
            yield from _nodes(child)


def _load_as(path: Path, module: cst.Module, node: cst.CSTNode, wrong: cst.CSTNode) -> None:
    source, usual = module.deep_replace(node, wrong).code, SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> Any:
        return compile(source, path, "exec") if Path(loader.path) == path else usual(loader, name)

    SourceFileLoader.get_code = get_code


def in_figures(path: Path) -> Iterator[list[Mutant]]:
    """The mutants of each dated entry. One that only restates the rule before it has none."""
    text = path.read_text(encoding="utf-8")
    for rule, entries in tomllib.loads(text, parse_float=Decimal).items():
        for number, entry in enumerate(entries):
            mutants = [
                Mutant(
                    path,
                    None,
                    f" {rule} from {entry.get('from')}, {'.'.join(map(str, place))} -> {new!s:.80}",
                    partial(_read_as, text, (rule, number, *place), new),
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


def _read_as(text: str, place: Place, new: Any) -> None:
    usual = tomllib.loads

    def loads(toml: str, **options: Any) -> dict[str, Any]:
        parsed = usual(toml, **options)
        if toml == text:
            reduce(getitem, place[:-1], parsed)[place[-1]] = new
        return parsed

    tomllib.loads = loads
