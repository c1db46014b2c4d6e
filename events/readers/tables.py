"""A table of text under a header, whichever way it was saved."""

import re
from abc import ABC, abstractmethod
from collections import Counter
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
MAX_CELLS = 50_000_000  # of a table that is held whole
STATA_TITLE = 32  # characters
HEADER_SEARCH = 30  # rows that a title and notes may take above the header

_R_MARK = re.compile(r"^X(\.U\.FEFF\.|\.\.\.)")  # a byte-order mark, as R puts it in a title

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
        self._places: dict[str, list[int]] = {}
        self._stems: list[tuple[str, int]] = []
        self.retitle({})

    def retitle(self, titles: Mapping[int, str]) -> None:
        """Give columns, by their places, the titles that a program took from them."""
        self.titles = [titles.get(index, title) for index, title in enumerate(self.titles)]
        self._places, self._stems = {}, []
        for index, title in enumerate(self.titles):
            self._places.setdefault(cells.key(_R_MARK.sub("", title)), []).append(index)
            if stem := _stem(title):
                self._stems.append((stem, index))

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
            indexes = next(filter(None, map(self._indexes, _listed(given))), [])
            if len(indexes) > 1:
                problems.append(f'the column "{self.titles[indexes[0]]}" is there twice')
            if indexes:
                found[name] = indexes[0]
        # A title cut so short that it fits two columns is neither.
        uses = Counter(found.values())
        unsure = {
            n for n, at in found.items() if uses[at] > 1 and not self._is_whole(at, wanted[n])
        }
        problems += [
            f'the column "{_listed(wanted[name])[0]}" is missing'
            for name in wanted
            if name in needed and (name not in found or name in unsure)
        ]
        refuse_any(Problem(cause, self.source.name, self.header_line) for cause in problems)
        return {name: at for name, at in found.items() if name not in unsure}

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
        return self._places.get(key) or [i for stem, i in self._stems if key.startswith(stem)][:1]

    def _is_whole(self, index: int, titles: str | Sequence[str]) -> bool:
        return any(index in self._places.get(cells.key(title), ()) for title in _listed(titles))


def _listed(titles: str | Sequence[str]) -> Sequence[str]:
    return [titles] if isinstance(titles, str) else titles


def _stem(title: str) -> str | None:
    """What is left of a title that was cut short: by Stata, or by CMS's API, which adds a hash."""
    if len(title) >= 60 and re.search(r"_[0-9a-f]{4}$", title):
        return cells.key(title[:-5])
    stem = cells.key(title)
    return stem if len(title) == STATA_TITLE and " " not in title and len(stem) > 20 else None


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
