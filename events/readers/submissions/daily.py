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
from .pieces import Piece, pieces, quarter_starts

SATURDAY = 6
STAFF = ("rn", "lpn", "aide")
_COUNTED = {"ccn": CCN, "day": DAY, "census": CENSUS}
_DAILY = {**_COUNTED, **JOBS, "name": ("PROVNAME", "Provider Name"), "incomplete": "incomplete"}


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
    frames, homes, names = [], dict[str, int](), dict[int, str]()
    for piece in pieces(table, _DAILY, ("day", "census", *JOBS), progress, JOBS):
        frames.append(frame := _hours(piece, ccn, homes))
        if "name" in piece:
            last = frame["home"].is_last_distinct()
            named = (frame["home"].filter(last), piece.frame["name"].filter(last))
            names.update(zip(*(column.to_list() for column in named), strict=True))

    # CMS left out the days without hours of homes whose payroll of 2021Q4 was lost to ransomware.
    lost = pl.col("incomplete") & (pl.sum_horizontal(STAFF) == 0)
    counted = (pl.col("census") > 0) & ~lost
    rows = pl.concat(frames, rechunk=True).with_columns(
        all=counted,
        weekend=counted & (pl.col("day").dt.weekday() >= SATURDAY),
        idle=counted & (pl.col("rn") == 0),
    )
    del frames
    # The most hours that three cells can hold, on 92 days, fit in 32 bits without a sign.
    parts = {
        f"{period} {name}": (pl.col(name).cast(pl.UInt32) * pl.col(period)).sum()
        for period in ("all", "weekend")
        for name in ("census", *STAFF)
    }
    quarters = _by_quarter(table, rows, homes, **parts, idle=pl.col("day").filter("idle"))
    whole = pl.when("incomplete").then(pl.lit("")).otherwise("census")
    column = quarters.with_columns(census=whole).to_dict(as_series=False)
    return map(
        DailyQuarter,
        column["ccn"],
        map(quarter_of, column["start"]),
        column["line"],
        (cells.text(names.get(home, "")) or None for home in column["home"]),
        _worked(*(column[f"all {name}"] for name in ("census", *STAFF))),
        _worked(*(column[f"weekend {name}"] for name in ("census", *STAFF))),
        map(tuple, column["idle"]),
        column["census"],
    )


def read_census(
    table: Table, ccn: str | None, progress: Progress
) -> Iterator[tuple[str, Quarter, int, tuple[int, ...]]]:
    """Each home's quarters: the first line, and the residents on each day."""
    frames, homes = [], dict[str, int]()
    for piece in pieces(table, _COUNTED, ("day", "census"), progress):
        columns = _counted(piece, ccn, homes)
        piece.check()
        frames.append(pl.DataFrame(columns).with_columns(incomplete=False))
    quarters = _by_quarter(table, pl.concat(frames), homes)
    for home, start, line, census in quarters.select("ccn", "start", "line", "census").iter_rows():
        yield home, quarter_of(start), line, tuple(map(int, census.split()))


def _counted(piece: Piece, ccn: str | None, homes: dict[str, int]) -> list[pl.Series]:
    return [piece.homes(ccn, homes), piece.days(), piece.counts("census"), piece.frame["line"]]


def _hours(piece: Piece, ccn: str | None, homes: dict[str, int]) -> pl.DataFrame:
    columns = _counted(piece, ccn, homes)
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


def _worked(resident_days: list[int], *hundredths: list[int]) -> Iterator[Worked]:
    hundred = Decimal(100)
    return map(Worked, resident_days, *([n / hundred for n in staff] for staff in hundredths))


def _by_quarter(
    table: Table, rows: pl.DataFrame, homes: dict[str, int], **sums: pl.Expr
) -> pl.DataFrame:
    """A row for each home and quarter, once each is known to have each of its days once."""
    # In order, as CMS's rows already are, a quarter is a run of rows and needs no looking up.
    place = rows.select(place=_with_home("day")).to_series()
    rows = rows.with_columns(place, quarter_starts(rows["day"]))
    if not place.is_sorted():
        rows = rows.sort("place", maintain_order=True)
    quarters = (
        rows.with_columns(
            run=_with_home("start").set_sorted(),
            again=pl.col("place") == pl.col("place").shift(),
            counts=pl.col("census").cast(pl.String),
        )
        .group_by("run")
        .agg(
            pl.col("counts").str.join(" ").alias("census"),
            pl.col("home", "start").first(),
            pl.col("line").min(),
            pl.col("incomplete", "again").any(),
            days=pl.len(),
            **sums,
        )
    )
    ccns = pl.Series("ccn", list(homes)).gather(quarters["home"])
    quarters = quarters.with_columns(ccns).sort("ccn", "start")
    length = (pl.col("start").dt.offset_by("1q") - pl.col("start")).dt.total_days()
    partial = (pl.col("days") < length) & ~pl.col("incomplete")
    faulty = quarters.filter(pl.col("again") | partial).sort("line")
    refuse_any(
        _fault(table, rows.filter(pl.col("home") == homes[ccn]), ccn, quarter_of(start))
        for ccn, start in faulty.head(MAX_PROBLEMS).select("ccn", "start").iter_rows()
    )
    return quarters


def _with_home(day: str) -> pl.Expr:
    """One number that sorts by home, and then by a date."""
    return pl.col("home").cast(pl.Int64) * 2**20 + pl.col(day).to_physical()


def _fault(table: Table, rows: pl.DataFrame, ccn: str, quarter: Quarter) -> Problem:
    days = days_of(quarter)
    own = rows.filter(pl.col("day").is_between(days[0], days[-1])).sort("line")
    lines: dict[date, int] = {}
    for day, line in own.select("day", "line").iter_rows():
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
