"""Tables with a row for each home and day: CMS's daily PBJ file, and a census sheet."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import islice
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
MOST_LEFT_OUT = 100  # homes; past that the file is wrong as a whole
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


class _Faults:
    """Of a daily file, by home. One home's fault must not hold up another's hours."""

    def __init__(self) -> None:
        self.by_home: dict[int, list[Problem]] = {}

    def add(self, home: int, problem: Problem) -> None:
        self.by_home.setdefault(home, []).append(problem)
        if len(self.by_home) > MOST_LEFT_OUT:
            self.refuse()

    def refuse(self) -> None:
        refuse_any(problem for problems in self.by_home.values() for problem in problems)

    def spared(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The rows of the other homes. If there are none, the file is refused."""
        if (
            self.by_home
            and (rows := rows.filter(~pl.col("home").is_in([*self.by_home]))).is_empty()
        ):
            self.refuse()
        return rows


def read_daily(
    table: Table, ccn: str | None, progress: Progress, left_out: Callable[[str, Problem], None]
) -> Iterator[DailyQuarter]:
    """`left_out` is told each home that has a fault, and its first."""
    frames, homes, names, faults = [], dict[str, int](), dict[int, str](), _Faults()
    for piece in pieces(table, _DAILY, ("day", "census", *JOBS), progress, JOBS):
        if (frame := _hours(piece, ccn, homes, faults)) is None:
            continue
        frames.append(frame)
        if "name" in piece:
            last = frame["home"].is_last_distinct()
            named = (frame["home"].filter(last), piece.frame["name"].filter(last))
            names.update(zip(*(column.to_list() for column in named), strict=True))
    if not frames:
        faults.refuse()

    # CMS left out the days without hours of homes whose payroll of 2021Q4 was lost to ransomware.
    lost = pl.col("incomplete") & (pl.sum_horizontal(STAFF) == 0)
    counted = (pl.col("census") > 0) & ~lost
    rows = faults.spared(pl.concat(frames, rechunk=True)).with_columns(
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
    quarters = _by_quarter(rows, homes, **parts, idle=pl.col("day").filter("idle"))
    for home, problem in _faults_of_days(table, rows, quarters):
        faults.add(home, problem)
    quarters, ccns = faults.spared(quarters), list(homes)
    for home, problems in faults.by_home.items():
        left_out(ccns[home], problems[0])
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
    quarters = _by_quarter(rows := pl.concat(frames), homes)
    faults = islice(_faults_of_days(table, rows, quarters), MAX_PROBLEMS)
    refuse_any(problem for _, problem in faults)
    for home, start, line, census in quarters.select("ccn", "start", "line", "census").iter_rows():
        yield home, quarter_of(start), line, tuple(map(int, census.split()))


def _counted(piece: Piece, ccn: str | None, homes: dict[str, int]) -> list[pl.Series]:
    return [piece.homes(ccn, homes), piece.days(), piece.counts("census"), piece.frame["line"]]


def _hours(
    piece: Piece, ccn: str | None, homes: dict[str, int], faults: _Faults
) -> pl.DataFrame | None:
    """The rows of the piece's sound homes, if it has any."""
    while piece.frame.height:
        columns = _counted(piece, ccn, homes)
        hours = piece.hundredths(*JOBS)
        flag = cells.optional(cells.flag)
        incomplete = piece.parse("incomplete", flag, pl.Boolean) if "incomplete" in piece else None
        if not (dropped := piece.drop_faulty(columns[0])):
            return pl.DataFrame(columns).with_columns(
                rn=hours[0] + hours[1] + hours[2],
                lpn=hours[3] + hours[4],
                aide=hours[5] + hours[6] + hours[7],
                incomplete=False if incomplete is None else incomplete.fill_null(False),
            )
        for home, problem in dropped:
            faults.add(home, problem)
    return None


def _worked(resident_days: list[int], *hundredths: list[int]) -> Iterator[Worked]:
    hundred = Decimal(100)
    return map(Worked, resident_days, *([n / hundred for n in staff] for staff in hundredths))


def _by_quarter(rows: pl.DataFrame, homes: dict[str, int], **sums: pl.Expr) -> pl.DataFrame:
    """A row for each home and quarter."""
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
    return quarters.with_columns(ccns).sort("ccn", "start")


def _faults_of_days(
    table: Table, rows: pl.DataFrame, quarters: pl.DataFrame
) -> Iterator[tuple[int, Problem]]:
    """Each quarter that lacks a day or has one twice, with its home."""
    length = (pl.col("start").dt.offset_by("1q") - pl.col("start")).dt.total_days()
    partial = (pl.col("days") < length) & ~pl.col("incomplete")
    faulty = quarters.filter(pl.col("again") | partial).sort("line")
    for home, ccn, start in faulty.select("home", "ccn", "start").iter_rows():
        yield home, _fault(table, rows.filter(pl.col("home") == home), ccn, quarter_of(start))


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
