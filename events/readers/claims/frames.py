"""Columns of text to columns of values, with the file and line of whatever is wrong."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

import polars as pl

from ...errors import Problem, quoted, refuse_any
from .. import cells
from ..columns import MAX_PROBLEMS
from ..series import parse_series
from ..tables import Progress, Table, Wanted, frame_of

Parser: TypeAlias = tuple[Callable[[str], Any], type[pl.DataType]]

CCN: Parser = (cells.ccn, pl.String)


def pieces(
    table: Table, wanted: Wanted, required: Iterable[str], progress: Progress
) -> Iterable[pl.DataFrame]:
    """A table a piece at a time, with `file` and `line`; one empty piece if it has no rows."""
    file = pl.lit(table.source.name).alias("file")
    yield frame_of([], table.locate(wanted, required)).with_columns(file)
    for piece in table.frames(wanted, required, progress):
        yield piece.with_columns(file)


def parse(
    frame: pl.DataFrame, parsers: Mapping[str, Parser], titles: Wanted | None = None
) -> pl.DataFrame:
    """Parse those of these columns that the frame has, once for each distinct text."""
    problems, parsed = [], []
    for name in filter(frame.columns.__contains__, parsers):
        values, faults = parse_series(frame[name], *parsers[name])
        parsed.append(values)
        problems += [
            Problem(f"{_title(name, titles)}: {cause}", frame["file"][row], frame["line"][row])
            for row, cause in faults.items()
        ]
    refuse_any(problems)
    return frame.with_columns(parsed)


def parse_dates(
    frame: pl.DataFrame,
    needed: Iterable[str],
    optional: Iterable[str] = (),
    titles: Wanted | None = None,
) -> pl.DataFrame:
    """A file's dates, in the one order of day and month that they show. Absent ones are null."""
    needed, optional = list(needed), list(optional)
    given = [name for name in needed + optional if name in frame.columns]
    shown = (cell for name in given for cell in frame[name].unique())
    day = partial(cells.day, day_first=cells.is_day_first(shown))
    parsers: dict[str, Parser] = dict.fromkeys(needed, (day, pl.Date))
    parsers |= dict.fromkeys(optional, (lambda c: None if is_blank(c) else day(c), pl.Date))
    absent = (pl.lit(None, pl.Date).alias(name) for name in optional if name not in given)
    return parse(frame, parsers, titles).with_columns(absent)


def is_blank(cell: str) -> bool:
    return cells.is_blank(cell) or cell.strip() == "^"


def whole(cell: str, most: int) -> int:
    value = cells.count(cell)
    if value > most:
        raise ValueError(f"{quoted(cell)} is above {most}")
    return value


def code(cell: str) -> str:
    """A code without the dots, quotes and spaces that people and publishers put in it."""
    return "" if is_blank(cell) else re.sub(r"[\s.'\"]", "", cell.upper())


def diagnosis(cell: str) -> str:
    """No ICD-9 code has under three digits before its dot, so 38.9 is 038.9."""
    stem, dot, rest = cell.strip().partition(".")
    return code(stem.zfill(3) + dot + rest if stem.isdecimal() else cell)


def procedure(cell: str) -> str:
    """An ICD-10-PCS code, with any zeros that a spreadsheet took from its front."""
    value = code(cell.strip().removesuffix(".0"))
    return value.zfill(7) if value.isdigit() and len(value) > 4 else value


def identifier(name: str) -> pl.Expr:
    return pl.col(name).str.strip_chars().str.strip_suffix(".0")


def with_bene_id(frame: pl.DataFrame) -> pl.DataFrame:
    frame = frame.with_columns(identifier("bene_id"))
    refuse_rows(frame, pl.col("bene_id") == "", pl.lit("no beneficiary ID"))
    refuse_rows(
        frame,
        pl.col("bene_id").str.contains("E+", literal=True),
        pl.lit("a spreadsheet has rounded the beneficiary ID; use the original file"),
    )
    return frame


def refuse_rows(frame: pl.DataFrame, wrong: pl.Expr, cause: pl.Expr) -> None:
    refuse_any(problems_in(frame.filter(wrong), cause))


def problems_in(rows: pl.DataFrame, cause: pl.Expr) -> list[Problem]:
    if rows.is_empty():
        return []
    first = rows.sort("file", "line").head(MAX_PROBLEMS)
    return [Problem(*row) for row in first.select(cause.alias("cause"), "file", "line").rows()]


def _title(name: str, titles: Wanted | None) -> str:
    title = (titles or {}).get(name, name)
    return title if isinstance(title, str) else title[0]
