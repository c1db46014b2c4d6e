"""A table of text under a header, whichever way it was saved."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from ..errors import Problem, Refused, refuse_any
from ..progress import Progress as Progress
from ..progress import no_progress as no_progress
from . import cells
from .columns import Column, Columns
from .sources import Source

if TYPE_CHECKING:
    import polars as pl

MAX_FIELD = 2**17  # characters; CMS's longest is under 500
MAX_COLUMNS = 2000
HEADER_SEARCH = 30  # rows that a title and notes may take above the header

Row: TypeAlias = tuple[int, list[str]]  # its line, and its cells
Wanted: TypeAlias = Mapping[str, str | Sequence[str]]  # our name for a column: its titles
Amounts: TypeAlias = Mapping[str, int]  # a column of numbers: the most that a cell may hold
Keep: TypeAlias = tuple[str, Callable[[str], bool]] | None  # a column, and a test of its cells


class Table(ABC):
    delimiter = ","
    total_rows: int | None = None  # in the whole dataset, if this is a page of it
    offset = 0  # of the page

    def __init__(self, source: Source, header: Row) -> None:
        self.source = source
        self.header_line, titles = header
        if len(titles) > MAX_COLUMNS:
            raise self.refusal(f"more than {MAX_COLUMNS} columns")
        self.titles = [cells.text(title) for title in titles]
        self._keys = [cells.key(title) for title in titles]
        # CMS's API cuts a long field name short and ends it with a hash.
        self._stems = [
            (cells.key(title[:-5]), index)
            for index, title in enumerate(self.titles)
            if len(title) >= 60 and re.search(r"_[0-9a-f]{4}$", title)
        ]

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """The rows that are not blank, each as wide as the header."""

    def has(self, *titles: str) -> bool:
        """Whether there is a column under any of these titles."""
        return any(self._indexes(title) for title in titles)

    def locate(self, wanted: Wanted, required: Iterable[str] = ()) -> dict[str, int]:
        """Where the wanted columns are. Of several titles, the first that is there wins."""
        found, problems = {}, []
        needed = set(required)
        for name, given in wanted.items():
            titles = [given] if isinstance(given, str) else given
            indexes = next(filter(None, map(self._indexes, titles)), [])
            if len(indexes) > 1:
                problems.append(f'the column "{self.titles[indexes[0]]}" is there twice')
            elif indexes:
                found[name] = indexes[0]
            elif name in needed:
                problems.append(f'the column "{titles[0]}" is missing')
        refuse_any(Problem(cause, self.source.name, self.header_line) for cause in problems)
        return found

    def select(
        self,
        wanted: Wanted,
        required: Iterable[str] = (),
        keep: Keep = None,
        progress: Progress = no_progress,
    ) -> Columns:
        """The wanted columns as lists; with `keep`, only rows whose cell in a column passes."""
        found = self.locate(wanted, required)
        columns = self._columns(found)
        self._fill(columns, found, keep, progress)
        return columns

    def frames(
        self,
        wanted: Wanted,
        required: Iterable[str] = (),
        progress: Progress = no_progress,
        amounts: Amounts | None = None,
    ) -> Iterator["pl.DataFrame"]:
        """The wanted columns as text (blank is ""), with `line`, a bounded piece at a time.

        The `amounts` may come as floats, in a piece where all are plain numbers within range.
        """
        yield frame_of(self.rows(), self.locate(wanted, required))

    def refusal(self, cause: str, line: int | None = None) -> Refused:
        return Refused(cause, self.source.name, line or self.header_line)

    def _columns(self, found: dict[str, int]) -> Columns:
        titles = {name: self.titles[index] for name, index in found.items()}
        return Columns(self.source.name, titles, {}, [], self.delimiter)

    def _fill(
        self,
        columns: Columns,
        found: dict[str, int],
        keep: Keep,
        progress: Progress,
    ) -> None:
        rows = [row for row in self.rows() if not keep or keep[1](row[1][found[keep[0]]])]
        columns.lines = [line for line, _ in rows]
        columns.text = {name: Column.of(row[at] for _, row in rows) for name, at in found.items()}

    def _indexes(self, title: str) -> list[int]:
        key = cells.key(title)
        exact = [index for index, known in enumerate(self._keys) if known == key]
        return exact or [index for stem, index in self._stems if key.startswith(stem)][:1]


class Sheet(Table):
    """A table that is held whole: a worksheet, or a page of CMS's API."""

    def __init__(self, source: Source, header: Row, body: list[Row]) -> None:
        super().__init__(source, header)
        self._body = body

    def rows(self) -> Iterator[Row]:
        return (row for row in self._body if not is_blank(row[1]))


def is_blank(row: Sequence[str]) -> bool:
    return not "".join(row).strip()


def find_header(rows: Sequence[Row]) -> Row | None:
    """The first row about as full as any near the top: titles and notes fill fewer cells."""
    top = rows[:HEADER_SEARCH]
    filled = [sum(1 for cell in row if cell.strip()) for _, row in top]
    most = max(filled, default=0)
    return next((row for row, n in zip(top, filled, strict=True) if n >= 2 and n > most / 2), None)


def frame_of(rows: Iterable[Row], found: dict[str, int]) -> "pl.DataFrame":
    import polars as pl

    held = list(rows)
    text = [pl.Series(name, [row[at] for _, row in held], pl.String) for name, at in found.items()]
    return pl.DataFrame([*text, pl.Series("line", [line for line, _ in held], pl.Int64)])
