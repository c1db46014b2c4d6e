"""Chosen columns of a table, parsed once for each distinct text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, partial
from itertools import compress
from typing import Any, Generic, NamedTuple, TypeVar

from attrs import Factory, define, evolve, field

from ..errors import Problem, refuse_any
from . import cells

T = TypeVar("T")

MAX_PROBLEMS = 20  # a column; past that the file is wrong as a whole


class Column(NamedTuple, Generic[T]):
    """The distinct values; and for each row, which is its own."""

    values: list[T]
    codes: Sequence[int]

    @staticmethod
    def of(cells: Iterable[str]) -> "Column[str]":
        places: dict[str, int] = {}
        codes = [places.setdefault(cell, len(places)) for cell in cells]
        return Column(list(places), codes)

    def at(self, row: int) -> T:
        return self.values[self.codes[row]]

    def by_row(self) -> list[T]:
        if len(self.values) < 2:
            return self.values * len(self.codes)
        return list(map(self.values.__getitem__, self.codes))


def parse_distinct(
    texts: Iterable[str], parser: Callable[[str], T]
) -> tuple[list[T], dict[int, str]]:
    """The value of each text, and the first faults by the text's place. With any, use no value."""
    values, faults = [], {}
    for place, cell in enumerate(texts):
        try:
            values.append(parser(cell))
        except ValueError as error:
            faults[place] = str(error)
            if len(faults) == MAX_PROBLEMS:
                break
    return values, faults


def combined(make: Callable[..., T], columns: Sequence[Column[Any]]) -> Iterator[T]:
    """For each row, what `make` gives for its values. It is called once for rows that are alike."""

    @cache
    def made(*codes: int) -> T:
        return make(*(column.values[code] for column, code in zip(columns, codes, strict=True)))

    return map(made, *(column.codes for column in columns))


@cache
def _date_parser(day_first: bool, counted: bool) -> Callable[[str], date]:
    return lru_cache(2**13)(partial(cells.day, day_first=day_first, counted=counted))


@define
class Columns:
    file: str
    titles: dict[str, str]  # as the file spells them, for messages
    text: dict[str, Column[str]]
    lines: Sequence[int]
    delimiter: str = ","
    problems: list[Problem] = Factory(list)
    whole: "Columns | None" = None  # if these are some of its rows; it shows how cells are written
    _shown: dict[object, Any] = field(factory=dict, init=False)

    def __contains__(self, name: str) -> bool:
        return name in self.text

    def __len__(self) -> int:
        return len(self.lines)

    def parse(self, name: str, parser: Callable[[str], T]) -> list[T]:
        """A column's values; one that the file lacks reads as blank.

        Faults are gathered so that all can be told at once: call `check` before using a value.
        """
        return self.parsed(name, parser).by_row()

    def parsed(self, name: str, parser: Callable[[str], T]) -> Column[T]:
        """As `parse`, for a caller that does not need a value for every row."""
        if name not in self.text:
            return Column([parser("")], [0] * len(self))
        texts, codes = self.text[name]
        values, faults = parse_distinct(texts, parser)
        for code, cause in faults.items():
            self.fault(codes.index(code), f"{self.titles[name]}: {cause}")
        return Column([], []) if faults else Column(values, codes)

    def numbers(self, name: str, most: int | None = None) -> list[Decimal | None]:
        comma = self.has_decimal_commas(name)

        def parser(cell: str) -> Decimal:
            value = cells.number(cell, comma)
            if most is not None and value > most:
                raise ValueError(f"{value} is above {most}")
            return value

        return self.parse(name, cells.optional(parser))

    def dollars(self, name: str) -> list[Decimal | None]:
        """No sum has three decimals: where commas are decimal, 182.968 is thousands."""
        if not (self.has_decimal_commas(name) and cells.has_thousands_points(self._distinct(name))):
            return self.numbers(name)
        return self.parse(name, cells.optional(lambda c: cells.number(c.replace(".", ""), True)))

    def has_decimal_commas(self, name: str) -> bool:
        whole = self.whole or self
        if name not in whole._shown:
            commas = self.delimiter == ";" or cells.has_decimal_commas(whole._distinct(name))
            whole._shown[name] = commas
        return bool(whole._shown[name])

    def dates(self, *names: str) -> Callable[[str], date]:
        """A date parser in the order of day and month that these columns show."""
        return _date_parser(*self.date_style(*names))

    def date_style(self, *names: str) -> tuple[bool, bool]:
        """Whether the day comes first, and whether a number is a spreadsheet's count of days."""
        whole = self.whole or self
        if names not in whole._shown:
            shown = {cell for name in names for cell in whole._distinct(name)}
            firsts = whole._distinct("processing_date")  # CMS dates a release the 1st
            whole._shown[names] = (
                cells.is_day_first(shown, firsts),
                cells.are_spreadsheet_days(shown),
            )
        day_first, counted = whole._shown[names]
        return day_first, counted

    def without(self, name: str, unwanted: Callable[[str], bool]) -> "Columns":
        """These columns, less the rows whose cell in one of them is unwanted."""
        if not (dropped := set(filter(unwanted, self._distinct(name)))):
            return self
        kept = [cell not in dropped for cell in self.text[name].by_row()]
        text = {key: Column.of(compress(texts.by_row(), kept)) for key, texts in self.text.items()}
        return evolve(self, text=text, lines=list(compress(self.lines, kept)))

    def fault(self, row: int, cause: str) -> None:
        self.problems.append(Problem(cause, self.file, self.lines[row]))

    def check(self) -> None:
        refuse_any(self.problems)

    def _distinct(self, name: str) -> list[str]:
        return self.text[name].values if name in self.text else []
