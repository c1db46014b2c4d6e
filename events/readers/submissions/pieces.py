"""A large table a piece at a time, its columns of text turned into values."""

from collections.abc import Callable, Collection, Iterable, Iterator
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Any

import polars as pl

from ...errors import Problem, refuse_any
from ...progress import Progress
from .. import cells
from ..ahead import ahead
from ..series import parse_series
from ..tables import Table, Wanted

MOST = 99_999  # hours in a cell, or residents on a day

_day = lru_cache(4096)(cells.day)


class Piece:
    """Faults are gathered so that all can be told at once: call `check` before using a value."""

    def __init__(
        self, table: Table, frame: pl.DataFrame, titles: dict[str, str], dates: set[str]
    ) -> None:
        self.table, self.frame, self._titles = table, frame, titles
        self._dates = dates  # as written in the pieces so far: one alone may not show their order
        self._problems: list[tuple[str, int, Problem]] = []  # each with its column and row
        self._texts: dict[str, pl.Series] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._titles

    def parse(self, name: str, parser: Callable[[str], Any], dtype: Any) -> pl.Series:
        """Each distinct text is parsed once."""
        values, faults = parse_series(self.frame[name], parser, dtype, self._distinct(name))
        for row, cause in faults.items():
            file, line = self.table.source.name, self.frame["line"][row]
            self._problems.append(
                (name, row, Problem(f"{self._titles[name]}: {cause}", file, line))
            )
        return values

    def homes(self, default: str | None, numbers: dict[str, int]) -> pl.Series:
        """Each row's home by its number. `numbers` has those of the CCNs met so far."""

        def number(cell: str) -> int:
            return numbers.setdefault(cells.ccn(cell), len(numbers))

        if "ccn" in self:
            return self.parse("ccn", number, pl.UInt32).alias("home")
        if default is None:
            raise self.table.refusal("the file names no home: add a CCN column, or give --ccn")
        home = numbers.setdefault(default, len(numbers))
        return pl.repeat(home, self.frame.height, dtype=pl.UInt32, eager=True).alias("home")

    def days(self) -> pl.Series:
        self._dates.update(self._distinct("day").to_list())
        day_first = cells.is_day_first(self._dates)
        return self.parse("day", lambda cell: _day(cell, day_first), pl.Date)

    def counts(self, name: str, most: int = MOST) -> pl.Series:
        if _all_within(plain := self.frame[name].cast(pl.Int32, strict=False), most):
            return plain
        return self.parse(name, lambda cell: _at_most(cells.count(_given(cell)), most), pl.Int32)

    def hundredths(self, *names: str) -> list[pl.Series]:
        """Hours as whole hundredths, which is all that PBJ keeps, so that sums are exact."""
        hours = pl.col(names).cast(pl.Float64, strict=False)
        # A half rounds up, even if as a float it is a little less.
        rounded = (hours * 100 + 0.5000001).floor().cast(pl.Int32, strict=False)
        return [
            column if _all_within(column, 100 * MOST) else self._spelt_hours(column.name)
            for column in self.frame.select(rounded)
        ]

    def check(self) -> None:
        refuse_any(problem for _, _, problem in self._problems)

    def drop_faulty(self, homes: pl.Series) -> list[tuple[int, Problem]]:
        """Drop the homes that have a fault so far, and give each fault with its home.

        `homes` is each row's. If there are any faults, parse what is left again.
        """
        if not self._problems:
            return []
        if any(name == "ccn" for name, _, _ in self._problems):
            self.check()  # nobody can say whose row it is
        places = pl.DataFrame([homes, self.frame["line"]])
        faults = [
            (home, problem._replace(line=line))
            for name, row, problem in self._problems
            for home, line in places.filter(self.frame[name] == self.frame[name][row])
            .unique("home", keep="first", maintain_order=True)
            .iter_rows()
        ]
        self.frame = self.frame.filter(~homes.is_in([home for home, _ in faults]))
        self._problems, self._texts = [], {}
        return faults

    def _distinct(self, name: str) -> pl.Series:
        if name not in self._texts:
            self._texts[name] = self.frame[name].unique(maintain_order=True)
        return self._texts[name]

    def _spelt_hours(self, name: str) -> pl.Series:
        comma = cells.has_decimal_commas(self._distinct(name))

        def parser(cell: str) -> int:
            hours = _at_most(cells.number(_given(cell), comma), MOST)
            return int(Decimal(100 * hours).to_integral_value(ROUND_HALF_UP))

        return self.parse(name, parser, pl.Int32)


def pieces(
    table: Table,
    wanted: Wanted,
    required: Iterable[str],
    progress: Progress,
    hours: Collection[str] = (),
) -> Iterator[Piece]:
    titles = {name: table.titles[at] for name, at in table.locate(wanted, required).items()}
    empty, dates = True, set[str]()
    for frame in ahead(table.frames(wanted, progress=progress, amounts=dict.fromkeys(hours, MOST))):
        if frame.height:
            empty = False
            yield Piece(table, frame.rechunk(), titles, dates)
    if empty:
        raise table.refusal("the table has a header and no rows")


def quarter_starts(days: pl.Series) -> pl.Series:
    """Looked up in a calendar, which is quicker than working out each."""
    ends: list[Any] = [days.min(), days.max()]
    calendar: pl.Series = pl.date_range(*ends, eager=True).dt.truncate("1q")
    places = days.to_physical()
    return calendar.gather(places - places.min()).alias("start")


def _all_within(column: pl.Series, most: int) -> bool:
    ends: list[Any] = [column.min(), column.max()]
    return not column.null_count() and ends[0] >= 0 and ends[1] <= most


def _given(cell: str) -> str:
    if cells.is_blank(cell):
        raise ValueError("no value; write 0 for none")
    return cell


def _at_most(value: Any, most: int) -> Any:
    if value > most:
        raise ValueError(f"{value} is above {most:,}")
    return value
