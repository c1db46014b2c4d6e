"""Which of the demonstration's tables a file is, told by its header."""

import re
from typing import Literal, TypeAlias

from ..columns import Column, Columns
from ..release.layouts import CCN
from ..tables import Table, Wanted

Layout: TypeAlias = Literal["payroll", "agency", "census", "mds"]

EMPLOYEE = ("employee_id", "employee_identifier", "employee")
JOB = ("job_category", "job_title", "job")
FIRST = ("period_start", "pay_period_start", "pay_period_start_date")
LAST = ("period_end", "pay_period_end", "pay_period_end_date")
_REASON = re.compile("AA8[AB][_ :]", re.IGNORECASE)


def layout_of(table: Table) -> Layout | None:
    if table.has(*EMPLOYEE) and table.has(*FIRST, *LAST):
        return "payroll"
    if table.has("agency_hours"):
        return "agency"
    if table.has("resident_days") and table.has("medicare_days", *LAST):
        return "census"
    # CCW's titles go on after the item's name: AA8A_PRI_RFA.
    is_mds = table.has("AA8a", "AA8b") or any(map(_REASON.match, table.titles))
    return "mds" if is_mds else None


def select(table: Table, wanted: Wanted, required: list[str], ccn: str | None = None) -> Columns:
    """The wanted columns and `ccn`, which is this one if the table has no such column."""
    columns = table.select(
        {"ccn": ("ccn", *CCN), **wanted}, required if ccn else ["ccn", *required]
    )
    if ccn and "ccn" not in columns:
        columns.text["ccn"], columns.titles["ccn"] = Column.of([ccn] * len(columns)), "ccn"
    return columns
