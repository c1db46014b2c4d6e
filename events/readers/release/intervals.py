"""DataCollectionIntervals: the complaint years and the staffing quarter that a release rests on."""

from collections.abc import Iterator
from datetime import date, timedelta

from ...base import Event
from ...months import first_day, month_of, shift
from ...release import Intervals
from ...submissions import days_of, quarter_of
from .. import cells
from ..columns import Columns
from ..tables import Wanted
from .snapshot import Snapshot

COLUMNS: Wanted = {
    "code": "Measure Code",
    "from": "Data Collection Period From Date",
    "through": "Data Collection Period Through Date",
}
YEARS = ("C_H_CMPL", "P1_H_CMPL", "P2_H_CMPL")  # of health complaints, the latest first
STAFFING = ("STAFFING_LEVELS", "STAFFING")  # the second until February 2022

Period = tuple[date | None, date | None]


def is_needed(code: str) -> bool:
    return code.strip().upper() in (*YEARS, *STAFFING)


def read_intervals(columns: Columns, snapshot: Snapshot) -> Iterator[Event]:
    day = cells.optional(columns.dates("from", "through"))
    starts, ends = columns.parse("from", day), columns.parse("through", day)
    codes = columns.parse("code", lambda cell: cell.strip().upper())
    columns.check()
    periods: dict[str, Period] = {}
    for row, (code, start, end) in enumerate(zip(codes, starts, ends, strict=True)):
        if periods.setdefault(code, (start, end)) != (start, end):
            columns.fault(row, f"{code} is there twice, with different dates")
        if end and month_of(end) > snapshot.month:
            columns.fault(row, f"{code} runs to {end}, which is later than the release")
    columns.check()

    staffing = next((code for code in STAFFING if code in periods), None)
    through = _complaints_through(periods)
    quarter = _quarter(periods[staffing]) if staffing else None
    if not through:
        snapshot.warnings.append(
            f"{columns.file} does not give the complaint years ({', '.join(YEARS)}) as twelve "
            "whole months each, end to end, so the rules' own years are used."
        )
    if staffing and not quarter:
        snapshot.warnings.append(
            f"{columns.file} does not give {staffing} as one calendar quarter, so the rules' own "
            "quarter is used."
        )
    yield Intervals(
        date=snapshot.day, origin="release", complaints_through=through, staffing_quarter=quarter
    )


def _complaints_through(periods: dict[str, Period]) -> date | None:
    _, through = periods.get(YEARS[0], (None, None))
    if through is None:
        return None
    edges = [first_day(shift(month_of(through), 1 - 12 * back)) for back in range(len(YEARS) + 1)]
    years = {code: (edges[n + 1], edges[n] - timedelta(1)) for n, code in enumerate(YEARS)}
    return through if all(periods.get(code, year) == year for code, year in years.items()) else None


def _quarter(period: Period) -> str | None:
    if period[0] is None or period[0].year < 2000:
        return None
    days = days_of(quarter := quarter_of(period[0]))
    return quarter if period == (days[0], days[-1]) else None
