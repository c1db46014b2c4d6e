"""Rows of one worker's hours on one day, to payrolls in which workers have pseudonyms."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from hashlib import sha256
from typing import NamedTuple

import polars as pl

from ...errors import Problem, quoted, refuse_any
from ...progress import Progress
from ...submissions import Quarter, quarter_of
from ..columns import MAX_PROBLEMS
from ..tables import Table
from .layouts import CCN, DAY, SHIFT
from .pieces import Piece, pieces, quarter_starts

PSEUDONYM = 10  # hexadecimal digits: two of a home's 3,000 workers share one in 250,000 homes
BUCKETS = 32  # of homes, worked through one at a time so that memory stays small
LAST_JOB, LAST_PAY = 999, 99  # by PBJ's schema

_COLUMNS = {"ccn": CCN, "day": DAY, **SHIFT}


class Roster(NamedTuple):
    """One home's quarter."""

    ccn: str
    quarter: Quarter
    line: int
    shifts: tuple[str, ...]  # as `Payroll` has them
    staffed: list[int]  # the days on which anybody worked


def pseudonym(ccn: str, worker: str) -> str:
    return sha256(f"{ccn}:{worker}".encode()).hexdigest()[:PSEUDONYM]


def read_shifts(
    table: Table, ccn: str | None, most: Callable[[Quarter], Decimal], progress: Progress
) -> Iterator[Roster]:
    """`most` gives the hours that one worker may have on one day. Rows may come in any order."""
    homes: dict[str, int] = {}
    buckets: dict[int, list[pl.DataFrame]] = defaultdict(list)
    for piece in pieces(table, _COLUMNS, ("day", "worker", "job", "hours"), progress, ["hours"]):
        frame = _numbers(piece, ccn, homes).with_columns(bucket=pl.col("home") % BUCKETS)
        for (bucket,), rows in frame.partition_by(
            "bucket", as_dict=True, include_key=False
        ).items():
            buckets[bucket].append(rows)
    ccns, count = list(homes), len(buckets)
    for done, bucket in enumerate(sorted(buckets), 1):
        rows = pl.concat(buckets.pop(bucket))
        rows = rows.with_columns(quarter_starts(rows["day"]))
        refuse_any(_repeats(table, rows))
        refuse_any(_overwork(table, rows, most))
        yield from _rosters(rows, ccns)
        progress(f"Summing {table.source.basename}", done, count)


def _numbers(piece: Piece, default: str | None, homes: dict[str, int]) -> pl.DataFrame:
    """A piece in 25 bytes a row."""
    columns = [
        *(piece.homes(default, homes), piece.parse("worker", _worker, pl.String), piece.days()),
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


def _worker(cell: str) -> str:
    if not (worker := cell.strip()):
        raise ValueError("no worker is named")
    if "+" in worker and re.fullmatch(r"\d[.,]\d+[eE]\+\d+", worker):
        raise ValueError(f"{quoted(cell)} is an ID that a spreadsheet rounded; use the original")
    return worker[:-2] if worker.endswith(".0") and worker[:-2].isdigit() else worker


def _repeats(table: Table, rows: pl.DataFrame) -> Iterator[Problem]:
    same = rows.group_by("home", "worker", "day", "job", "pay").agg(
        pl.len(), first=pl.col("line").min(), last=pl.col("line").max()
    )
    twice = same.filter(pl.col("len") > 1).sort("last").head(MAX_PROBLEMS)
    for day, job, first, last in twice.select("day", "job", "first", "last").iter_rows():
        cause = f"a worker has {day} twice in job {job}"
        where = f": it is on line {first} too" if first < last else ""
        yield Problem(cause + where, table.source.name, last)


def _overwork(
    table: Table, rows: pl.DataFrame, most: Callable[[Quarter], Decimal]
) -> Iterator[Problem]:
    days = rows.group_by("home", "worker", "day", "start").agg(
        pl.col("hours").cast(pl.Int64).sum(), pl.col("line").max()
    )
    for start in rows["start"].unique():
        limit = most(quarter_of(start))
        over = days.filter(pl.col("start") == start, pl.col("hours") > int(100 * limit))
        for day, hours, line in (
            over.sort("line").head(MAX_PROBLEMS).select("day", "hours", "line").iter_rows()
        ):
            cause = f"a worker has {Decimal(hours) / 100} hours on {day}; PBJ allows {limit} a day"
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
        shifts[home, start].append(f"{worker:0{PSEUDONYM}x} {job} {text}")
    quarters = days.group_by("home", "start").agg(
        pl.col("line").min(), pl.col("day").filter(pl.col("hours") > 0).unique()
    )
    for home, start, line, staffed in quarters.sort("home", "start").iter_rows():
        yield Roster(ccns[home], quarter_of(start), line, tuple(shifts[home, start]), staffed)
