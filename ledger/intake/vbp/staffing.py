"""Payroll, agency and census extracts to each home's totals for each quarter."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from typing import TypeVar

from ....events.base import Draft, Origin
from ....events.errors import Refused
from ....events.months import shift
from ....events.readers.tables import Table
from ....events.readers.vbp.layouts import Layout, layout_of
from ....events.readers.vbp.staffing import PayRecord, read_agency, read_census, read_payroll
from ....events.vbp import Census, Totals, quarter_of
from ....projections.vbp.payroll import agency_of, census_of, payroll_of
from ....projections.vbp.rules import Rules

R = TypeVar("R", PayRecord, Census)


def staffing_drafts(
    tables: Sequence[Table], rules: Rules, ccn: str | None, notes: list[str]
) -> list[Draft]:
    def of(layout: Layout) -> list[Table]:
        return [table for table in tables if layout_of(table) == layout]

    jobs = rules.staffing.jobs
    return [
        *_by_quarter(
            of("payroll"),
            lambda t: read_payroll(t, jobs, ccn),
            lambda own, following: payroll_of(own, rules, following),
            notes,
        ),
        *_by_quarter(
            of("agency"), lambda t: read_agency(t, jobs, ccn), lambda own, _: agency_of(own), notes
        ),
        *_by_quarter(
            of("census"), lambda t: read_census(t, ccn), lambda own, _: census_of(own), notes
        ),
    ]


def _by_quarter(
    tables: Iterable[Table],
    read: Callable[[Table], list[tuple[int, R]]],
    total: Callable[[Sequence[R], Sequence[R]], Totals],  # of a quarter, given the next
    notes: list[str],
) -> list[Draft]:
    quarters: dict[tuple[str, str], list[R]] = defaultdict(list)
    origins: dict[tuple[str, str], Origin] = {}
    seen: dict[Hashable, tuple[Table, int]] = {}
    for table in tables:
        if not (records := read(table)):
            notes.append(f"{table.source.name} has a table with no rows of nursing figures.")
        for line, record in records:
            day = _end(record)
            # One file may have several lines for a pay period, as for overtime; a census may not.
            is_census = isinstance(record, Census)
            other, at = seen.setdefault((record.ccn, day) if is_census else record, (table, line))
            if other is not table or (is_census and at != line):
                cause = f"this period is also on line {at} of {other.source.name}"
                raise Refused(cause, table.source.name, line)
            key = (record.ccn, quarter_of(day))
            quarters[key].append(record)
            if key not in origins:
                origins[key] = Origin(table.source.basename, table.source.digest, line)
    return [
        Draft(total(own, quarters.get((ccn, shift(month, 3)), ())), origins[ccn, month])
        for (ccn, month), own in sorted(quarters.items())
    ]


def _end(record: PayRecord | Census) -> date:
    return record.date if isinstance(record, Census) else record.last
