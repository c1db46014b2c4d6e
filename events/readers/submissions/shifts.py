"""Rows of one worker's hours on one day, to payrolls in which workers have pseudonyms."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import polars as pl

from ...errors import Problem, quoted
from ...progress import Progress
from ...submissions import PSEUDONYM_DIGITS, Quarter, quarter_of
from .. import cells
from ..columns import MAX_PROBLEMS
from ..tables import Table
from .layouts import CCN, DAY, SHIFT
from .pieces import Piece, pieces, quarter_starts

BUCKETS = 32  # of homes, worked through one at a time so that memory stays small
LAST_JOB, LAST_PAY = 999, 99  # by PBJ's schema

_COLUMNS = {"ccn": CCN, "day": DAY, **SHIFT, "footnote": "WORK_HRS_FN"}

Pseudonym: TypeAlias = Callable[[str, str], str]  # from a CCN and a worker's ID


class Roster(NamedTuple):
    """One home's quarter."""

    ccn: str
    quarter: Quarter
    line: int
    shifts: tuple[str, ...]  # as `Payroll` has them
    staffed: list[int]  # the days on which anybody worked


class Shifts(NamedTuple):
    rosters: list[Roster]
    notes: list[Problem]  # of rows that were left out or summed
    overwork: list[Problem]


def read_shifts(
    table: Table,
    ccn: str | None,
    pseudonym: Pseudonym,
    progress: Progress,
    most: Decimal | None = None,
) -> Shifts:
    """`most` is the hours that one worker may have on one day. Rows may come in any order."""
    homes: dict[str, int] = {}
    buckets: dict[int, list[pl.DataFrame]] = defaultdict(list)
    footnoted: list[int] = []  # lines
    for piece in pieces(table, _COLUMNS, ("day", "worker", "job", "hours"), progress, ["hours"]):
        footnoted += _drop_footnoted(piece)
        if piece.frame.is_empty():
            continue
        frame = _numbers(piece, ccn, homes, pseudonym).with_columns(bucket=pl.col("home") % BUCKETS)
        parts = frame.partition_by("bucket", as_dict=True, include_key=False)
        for (bucket,), rows in parts.items():
            buckets[bucket].append(rows)
    found, ccns, count = Shifts([], [], []), list(homes), len(buckets)
    repeated: list[int] = []  # lines
    for done, bucket in enumerate(sorted(buckets), 1):
        rows = pl.concat(buckets.pop(bucket))
        rows = rows.with_columns(quarter_starts(rows["day"]))
        repeated += _repeats(rows)
        found.overwork.extend(_overwork(table, rows, most) if most else ())
        found.rosters.extend(_rosters(rows, ccns))
        progress(f"Summing {table.source.basename}", done, count)
    for lines, what in (
        (footnoted, "rows with a footnote in place of hours were left out"),
        (repeated, "a worker's several entries for one job and day were summed"),
    ):
        if lines:
            cause = f"{what} ({len(lines):,} in all)"
            found.notes.append(Problem(cause, table.source.name, min(lines)))
    return found


def _drop_footnoted(piece: Piece) -> list[int]:
    """CMS blanks the hours that it does not believe, and says so in a footnote."""
    frame = piece.frame
    if "footnote" not in piece or frame["hours"].dtype != pl.String:
        return []

    def blank(name: str) -> pl.Expr:
        return pl.col(name).str.strip_chars().str.to_lowercase().is_in(list(cells.MISSING))

    footnoted = blank("hours") & ~blank("footnote")
    piece.frame = frame.filter(~footnoted)
    return frame.filter(footnoted)["line"].to_list()


def _numbers(
    piece: Piece, default: str | None, homes: dict[str, int], pseudonym: Pseudonym
) -> pl.DataFrame:
    """A piece in 25 bytes a row."""
    columns = [
        *(piece.homes(default, homes), piece.parse("worker", worker_id, pl.String), piece.days()),
        *(piece.counts("job", LAST_JOB), *piece.hundredths("hours"), piece.frame["line"]),
        *([piece.counts("pay", LAST_PAY)] if "pay" in piece else []),
    ]
    piece.check()
    frame = pl.DataFrame(columns)
    people, ccns = frame.select("home", "worker").unique(), list(homes)
    aliases = [int(pseudonym(ccns[home], worker), 16) for home, worker in people.iter_rows()]
    people = people.with_columns(alias=pl.Series(aliases, dtype=pl.UInt64))
    return frame.join(people, on=["home", "worker"], maintain_order="left").select(
        *("home", "day", "hours", pl.col("alias").alias("worker")),
        pl.col("job").cast(pl.UInt16),
        pl.col("line").cast(pl.UInt32),
        (pl.col("pay") if "pay" in piece else pl.lit(0)).cast(pl.UInt8).alias("pay"),
    )


def worker_id(cell: str) -> str:
    if not (worker := cell.strip()):
        raise ValueError("no worker is named")
    if "+" in worker and re.fullmatch(r"\d[.,]\d+[eE]\+\d+", worker):
        raise ValueError(f"{quoted(cell)} is an ID that a spreadsheet rounded; use the original")
    return worker[:-2] if worker.endswith(".0") and worker[:-2].isdigit() else worker


def _repeats(rows: pl.DataFrame) -> list[int]:
    same = rows.group_by("home", "worker", "day", "job", "pay").agg(pl.len(), pl.col("line").max())
    return same.filter(pl.col("len") > 1)["line"].to_list()


def _overwork(table: Table, rows: pl.DataFrame, most: Decimal) -> Iterator[Problem]:
    days = rows.group_by("home", "worker", "day").agg(
        pl.col("hours").cast(pl.Int64).sum(), pl.col("line").max()
    )
    over = days.filter(pl.col("hours") > int(100 * most)).sort("line").head(MAX_PROBLEMS)
    for day, hours, line in over.select("day", "hours", "line").iter_rows():
        cause = f"a worker has {Decimal(hours) / 100} hours on {day}; PBJ allows {most} a day"
        yield Problem(cause, table.source.name, line)


def _rosters(rows: pl.DataFrame, ccns: list[str]) -> Iterator[Roster]:
    days = (
        rows.group_by("home", "start", "worker", "job", "day")
        .agg(pl.col("hours").sum(), pl.col("line").min())
        .with_columns(day=(pl.col("day") - pl.col("start")).dt.total_days())
        .sort("day")
    )
    workers = (
        days.with_columns(text=pl.format("{}:{}", "day", "hours"))
        .group_by("home", "start", "worker", "job")
        .agg(pl.col("text").str.join(" "))
        .sort("worker", "job")
    )
    shifts = defaultdict(list)
    for home, start, worker, job, text in workers.iter_rows():
        shifts[home, start].append(f"{worker:0{PSEUDONYM_DIGITS}x} {job} {text}")
    quarters = days.group_by("home", "start").agg(
        pl.col("line").min(), pl.col("day").filter(pl.col("hours") > 0).unique()
    )
    for home, start, line, staffed in quarters.sort("home", "start").iter_rows():
        yield Roster(ccns[home], quarter_of(start), line, tuple(shifts[home, start]), staffed)
