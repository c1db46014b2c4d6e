"""Tables with a row for each home and day: CMS's daily PBJ file, and a census sheet."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from ...errors import Problem, refuse_any
from ...progress import Progress
from ...submissions import Quarter, Worked, days_of, quarter_of
from .. import cells
from ..columns import MAX_PROBLEMS
from ..tables import Table
from .layouts import CCN, CENSUS, DAY, JOBS
from .pieces import Piece, pieces, quarter_start

SATURDAY = 6
STAFF = ("rn", "lpn", "aide")
_COUNTED = {"ccn": CCN, "day": DAY, "census": CENSUS}
_DAILY = {**_COUNTED, **JOBS, "name": ("PROVNAME", "Provider Name"), "incomplete": "incomplete"}

_census = pl.col("census").cast(pl.String).str.join(" ")


class DailyQuarter(NamedTuple):
    ccn: str
    quarter: Quarter
    line: int
    name: str | None
    all_days: Worked
    weekends: Worked
    days_without_rn: tuple[date, ...]
    census: str


def read_daily(table: Table, ccn: str | None, progress: Progress) -> Iterator[DailyQuarter]:
    frames, names = [], dict[str, str]()
    for piece in pieces(table, _DAILY, ("day", "census", *JOBS), progress):
        frames.append(frame := _hours(piece, ccn))
        if "name" in piece:
            last = frame["ccn"].is_last_distinct()
            named = (frame["ccn"].filter(last), piece.frame["name"].filter(last))
            names.update(zip(*(column.to_list() for column in named), strict=True))

    # CMS left out the days without hours of homes whose payroll of 2021Q4 was lost to ransomware.
    lost = pl.col("incomplete") & (pl.sum_horizontal(STAFF) == 0)
    counted = (pl.col("census") > 0) & ~lost
    periods = {"all": counted, "weekend": counted & (pl.col("day").dt.weekday() >= SATURDAY)}
    parts = {
        f"{period} {name}": pl.col(name).cast(pl.Int64) * when
        for period, when in periods.items()
        for name in ("census", *STAFF)
    }
    rows = pl.concat(frames).lazy().with_columns(**parts, idle=counted & (pl.col("rn") == 0))
    quarters = _by_quarter(
        table, rows, pl.col(parts).sum(), pl.col("day").filter("idle").alias("idle")
    )
    wanted = quarters.select("ccn", "start", "line", "census", "incomplete", "idle", *parts)
    for home, start, line, census, incomplete, idle, *sums in wanted.iter_rows():
        name = cells.text(names.get(home, "")) or None
        worked = _worked(*sums[:4]), _worked(*sums[4:])
        counts = "" if incomplete else census
        yield DailyQuarter(home, quarter_of(start), line, name, *worked, tuple(idle), counts)


def read_census(
    table: Table, ccn: str | None, progress: Progress
) -> Iterator[tuple[str, Quarter, int, tuple[int, ...]]]:
    """Each home's quarters: the first line, and the residents on each day."""
    frames = []
    for piece in pieces(table, _COUNTED, ("day", "census"), progress):
        columns = [piece.ccns(ccn), piece.days(), piece.counts("census"), piece.frame["line"]]
        piece.check()
        frames.append(pl.DataFrame(columns).with_columns(incomplete=False))
    quarters = _by_quarter(table, pl.concat(frames).lazy())
    for home, start, line, census in quarters.select("ccn", "start", "line", "census").iter_rows():
        yield home, quarter_of(start), line, tuple(map(int, census.split()))


def _hours(piece: Piece, ccn: str | None) -> pl.DataFrame:
    columns = [piece.ccns(ccn), piece.days(), piece.counts("census"), piece.frame["line"]]
    hours = piece.hundredths(*JOBS)
    flag = cells.optional(cells.flag)
    incomplete = piece.parse("incomplete", flag, pl.Boolean) if "incomplete" in piece else None
    piece.check()
    return pl.DataFrame(columns).with_columns(
        rn=hours[0] + hours[1] + hours[2],
        lpn=hours[3] + hours[4],
        aide=hours[5] + hours[6] + hours[7],
        incomplete=False if incomplete is None else incomplete.fill_null(False),
    )


def _worked(resident_days: int, rn: int, lpn: int, aide: int) -> Worked:
    return Worked(resident_days, Decimal(rn) / 100, Decimal(lpn) / 100, Decimal(aide) / 100)


def _by_quarter(table: Table, rows: pl.LazyFrame, *sums: pl.Expr) -> pl.DataFrame:
    """A row for each home and quarter, once each is known to have each of its days once."""
    quarters = (
        rows.sort("day", maintain_order=True)
        .group_by("ccn", quarter_start())
        .agg(
            *sums,
            _census,
            pl.col("line").min(),
            pl.col("incomplete").any(),
            rows=pl.len(),
            days=pl.col("day").n_unique(),
        )
        .sort("ccn", "start")
        .collect()
    )
    length = (pl.col("start").dt.offset_by("1q") - pl.col("start")).dt.total_days()
    partial = (pl.col("days") < length) & ~pl.col("incomplete")
    faulty = quarters.filter((pl.col("rows") > pl.col("days")) | partial).sort("line")
    refuse_any(
        _fault(table, rows, home, quarter_of(start))
        for home, start in faulty.head(MAX_PROBLEMS).select("ccn", "start").iter_rows()
    )
    return quarters


def _fault(table: Table, rows: pl.LazyFrame, ccn: str, quarter: Quarter) -> Problem:
    days = days_of(quarter)
    own = rows.filter(pl.col("ccn") == ccn, pl.col("day").is_between(days[0], days[-1]))
    lines: dict[date, int] = {}
    for day, line in own.select("day", "line").collect().iter_rows():
        if day in lines:
            cause = f"home {ccn} has {day} twice: it is on line {lines[day]} too"
            return Problem(cause, table.source.name, line)
        lines[day] = line
    missing = next(day for day in days if day not in lines)
    cause = (
        f"only a part of a quarter: home {ccn} has {len(lines)} of the {len(days)} days of "
        f"{quarter}, and the first missing is {missing}"
    )
    return Problem(cause, table.source.name, min(lines.values()))
