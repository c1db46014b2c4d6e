"""A list of homes as people keep one: a sheet with a column of CCNs or names, or one to a line."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ..errors import Refused
from . import cells, text
from .formats import format_of, open_tables, worksheet_rows
from .release.layouts import CCN
from .sources import Source, StrPath, find_sources
from .tables import Row

_CCNS = (*CCN, "Provider Number", "Provider ID", "CCN Number", "Medicare Number", "CMS ID")
_NAMES = ("Provider Name", "Name", "Facility Name", "Facility", "Home", "Nursing Home")


class Named(NamedTuple):
    home: str  # a CCN, or a name
    file: str | None = None
    line: int | None = None


def read_homes(path: StrPath) -> list[Named]:
    found = [
        Named(home, source.name, line)
        for source in find_sources([path])
        for line, home in next(filter(None, map(_homes, _sheets(source))), [])
    ]
    if not found:
        raise Refused('no homes here: it needs a column "CCN" or "Name"', str(path))
    return found


def _sheets(source: Source) -> Iterator[list[Row]]:
    """Read row by row, as a list may have one column and no header."""
    kind = format_of(source)
    if kind == "workbook":
        yield from worksheet_rows(source)
    elif kind == "text":
        lines = text.read_text(source).splitlines()
        delimiter = max(",;\t", key="".join(lines[:20]).count)
        try:
            rows = list(enumerate(csv.reader(lines, delimiter=delimiter), 1))
        except csv.Error as error:
            raise Refused(f"it cannot be read as CSV ({error})", source.name) from None
        # In a bare list of names, a comma is part of the name.
        yield rows if _column(rows) else [(n, [line]) for n, line in enumerate(lines, 1)]
    else:
        for table in open_tables(source):
            yield [(table.header_line, table.titles), *table.rows()]


def _homes(rows: list[Row]) -> list[tuple[int, str]]:
    start, columns = _column(rows) or (0, [0])
    given = (
        (line, next((row[at] for at in columns if at < len(row) and row[at].strip()), ""))
        for line, row in rows[start:]
    )
    return [(line, cells.text(home)) for line, home in given if home]


def _column(rows: list[Row]) -> tuple[int, list[int]] | None:
    """The first row of homes, and the columns to try: by their titles, or else by a CCN."""
    for index, (_, row) in enumerate(rows[:20]):
        keys = list(map(cells.key, row))
        titled = [keys.index(key) for key in map(cells.key, (*_CCNS, *_NAMES)) if key in keys]
        if titled:
            return index + 1, titled
    for at in range(max((len(row) for _, row in rows[:20]), default=0)):
        for index, (_, row) in enumerate(rows[:20]):
            with suppress(ValueError, IndexError):
                cells.ccn(row[at])
                return (index if len(row) > 1 else 0), [at]
    return None
