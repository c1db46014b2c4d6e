"""Payroll, agency and census extracts: section 2.1.4."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from attrs import evolve

from ...errors import quoted
from ...vbp import Census, quarter_of
from .. import cells
from ..columns import MAX_PROBLEMS, Columns
from ..tables import Table
from .layouts import EMPLOYEE, FIRST, JOB, LAST, select

Jobs: TypeAlias = Mapping[str, Sequence[str]]  # each category's spellings

LONGEST_PAY_PERIOD = 31  # days
LONGEST_QUARTER = 98  # days: seven fortnightly pay periods
MOST_HOURS = 10**7

_PAYROLL = {
    **{"employee": EMPLOYEE, "job": JOB, "first": FIRST, "last": LAST},
    "hours": ("hours", "hours_worked", "productive_hours"),
    "leave": ("leave_hours", "nonproductive_hours"),
}
_AGENCY = {"job": JOB, "last": (*LAST, "invoice_date"), "hours": "agency_hours"}
_DAYS = ("resident_days", "medicare_days")
_EXPECTED = ("expected_rn", "expected_licensed", "expected_aide")


class PayRecord(NamedTuple):
    ccn: str
    employee: str
    job: str
    first: date
    last: date
    hours: Decimal  # worked
    leave: Decimal  # paid, but not worked


def read_payroll(table: Table, jobs: Jobs, ccn: str | None) -> list[tuple[int, PayRecord]]:
    """Each nursing record, with its line."""
    if table.has("agency_hours"):
        raise table.refusal("agency hours go in a table of their own, without employee IDs")
    columns = select(table, _PAYROLL, ["employee", "job", "first", "last", "hours"], ccn)
    day = columns.dates("first", "last")
    employees = columns.parse("employee", _employee)
    found = _records(
        columns, jobs, employees, columns.parse("first", day), columns.parse("last", day)
    )
    for row, record in enumerate(found):
        if not 0 <= (record.last - record.first).days < LONGEST_PAY_PERIOD:
            period = f"the pay period of {record.first} to {record.last}"
            columns.fault(row, f"{period} is not 1 to {LONGEST_PAY_PERIOD} days long")
    return _nursing(columns, found)


def read_agency(table: Table, jobs: Jobs, ccn: str | None) -> list[tuple[int, PayRecord]]:
    columns = select(table, _AGENCY, list(_AGENCY), ccn)
    days = columns.parse("last", columns.dates("last"))
    return _nursing(columns, _records(columns, jobs, [""] * len(columns), days, days))


def read_census(table: Table, ccn: str | None) -> list[tuple[int, Census]]:
    wanted = {"first": FIRST, "last": LAST, **{name: (name,) for name in (*_DAYS, *_EXPECTED)}}
    columns = select(table, wanted, ["last", *_DAYS], ccn)
    homes, day = columns.parse("ccn", cells.ccn), columns.dates("first", "last")
    starts, ends = columns.parse("first", cells.optional(day)), columns.parse("last", day)
    days, medicare = (columns.parse(name, cells.count) for name in _DAYS)
    rn, licensed, aide = (columns.numbers(name, most=24) for name in _EXPECTED)
    columns.check()
    found = []
    for row, line in enumerate(columns.lines):
        try:
            census = Census(
                ccn=homes[row],
                date=ends[row],
                resident_days=days[row],
                medicare_days=medicare[row],
                expected_rn=rn[row],
                expected_licensed=licensed[row],
                expected_aide=aide[row],
            )
            found += [(line, part) for part in _in_quarters(census, starts[row] or ends[row])]
        except ValueError as error:
            columns.fault(row, str(error))
    columns.check()
    return found


def _in_quarters(census: Census, first: date) -> Iterator[Census]:
    """A longer census is shared among its quarters by days, since payroll is kept by quarter."""
    length = (census.date - first).days + 1
    if length < 1:
        raise ValueError(f"the period ends on {census.date}, before it begins on {first}")
    if length <= LONGEST_QUARTER:
        yield census
        return
    others, before = census.resident_days - census.medicare_days, 0
    for days in Counter(quarter_of(first + timedelta(n)) for n in range(length)).values():
        after = before + days
        medicare, rest = (
            total * after // length - total * before // length
            for total in (census.medicare_days, others)
        )
        end, before = first + timedelta(after - 1), after
        yield evolve(
            census, date=end, known_on=end, resident_days=medicare + rest, medicare_days=medicare
        )


def _records(
    columns: Columns, jobs: Jobs, employees: list[str], first: list[date], last: list[date]
) -> list[PayRecord]:
    homes, kinds = columns.parse("ccn", cells.ccn), columns.parse("job", _job(jobs))
    given = [columns.numbers(name, MOST_HOURS) for name in ("hours", "leave")]
    columns.check()
    for row, both in enumerate(zip(*given, strict=True)):
        if both == (None, None):
            columns.fault(row, f"{columns.titles['hours']}: no number; write 0 for none")
    hours, leave = ([value or Decimal(0) for value in column] for column in given)
    return list(map(PayRecord, homes, employees, kinds, first, last, hours, leave))


def _nursing(columns: Columns, records: list[PayRecord]) -> list[tuple[int, PayRecord]]:
    del columns.problems[MAX_PROBLEMS:]
    columns.check()
    return [pair for pair in zip(columns.lines, records, strict=True) if pair[1].job != "other"]


def _employee(cell: str) -> str:
    """The same whether or not a spreadsheet has taken it for a number."""
    value = cells.text(cell).upper().removesuffix(".0")
    if not value or "E+" in value:
        raise ValueError("a spreadsheet has rounded the ID" if value else "no employee ID")
    return value.lstrip("0") or "0"


def _job(jobs: Jobs) -> Callable[[str], str]:
    known = {cells.key(title): job for job, titles in jobs.items() for title in titles}

    def parser(cell: str) -> str:
        if cells.key(cell) not in known:
            raise ValueError(
                f"{quoted(cell)} is no job category: use RN, DON, ADON, LPN, CNA or Other, or "
                "list it under staffing.jobs in your rules"
            )
        return known[cells.key(cell)]

    return parser
