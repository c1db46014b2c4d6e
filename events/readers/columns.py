"""Chosen columns of a table, parsed once for each distinct text."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import compress
from typing import TypeVar

from attrs import Factory, define, evolve

from ..errors import Problem, refuse_any
from . import cells

T = TypeVar("T")

MAX_PROBLEMS = 20  # a column; past that the file is wrong as a whole


@define
class Columns:
    file: str
    titles: dict[str, str]  # as the file spells them, for messages
    text: dict[str, list[str]]
    lines: list[int]
    delimiter: str = ","
    distinct: dict[str, list[str]] = Factory(dict)  # where that is known already
    problems: list[Problem] = Factory(list)

    def __contains__(self, name: str) -> bool:
        return name in self.text

    def __len__(self) -> int:
        return len(self.lines)

    def parse(self, name: str, parser: Callable[[str], T]) -> list[T]:
        """A column's values; one that the file lacks reads as blank.

        Faults are gathered so that all can be told at once: call `check` before using a value.
        """
        column = self.text.get(name)
        if column is None:
            return [parser("")] * len(self.lines)
        values: dict[str, T] = {}
        faults = 0
        for cell in self._distinct(name):
            try:
                values[cell] = parser(cell)
            except ValueError as error:
                cause = f"{self.titles[name]}: {error}"
                self.problems.append(Problem(cause, self.file, self.lines[column.index(cell)]))
                if (faults := faults + 1) == MAX_PROBLEMS:
                    break
        if faults or len(values) == 1:
            return [] if faults else [*values.values()] * len(column)
        return [values[cell] for cell in column]

    def numbers(self, name: str, most: int | None = None) -> list[Decimal | None]:
        comma = cells.has_decimal_commas(self._distinct(name)) or self.delimiter == ";"

        def parser(cell: str) -> Decimal:
            value = cells.number(cell, comma)
            if most is not None and value > most:
                raise ValueError(f"{value} is above {most}")
            return value

        return self.parse(name, cells.optional(parser))

    def dates(self, *names: str) -> Callable[[str], date]:
        """A date parser in the order of day and month that these columns show."""
        shown = {cell for name in names for cell in self._distinct(name)}
        return partial(cells.day, day_first=cells.is_day_first(shown))

    def without(self, name: str, unwanted: Callable[[str], bool]) -> "Columns":
        """These columns, less the rows whose cell in one of them is unwanted."""
        if not (dropped := set(filter(unwanted, self._distinct(name)))):
            return self
        kept = [cell not in dropped for cell in self.text[name]]
        text = {title: list(compress(column, kept)) for title, column in self.text.items()}
        return evolve(self, text=text, distinct={}, lines=list(compress(self.lines, kept)))

    def fault(self, row: int, cause: str) -> None:
        self.problems.append(Problem(cause, self.file, self.lines[row]))

    def check(self) -> None:
        refuse_any(self.problems)

    def _distinct(self, name: str) -> list[str]:
        if name not in self.distinct:
            self.distinct[name] = list(dict.fromkeys(self.text.get(name, ())))
        return self.distinct[name]
