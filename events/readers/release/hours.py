"""Staffing hours a resident day, as ProviderInfo and StateUSAverages give them."""

from collections.abc import Sequence
from decimal import Decimal

from ...errors import quoted
from ...staffing import Hours
from ..columns import Columns

PER_DAY = "Staffing Hours per Resident per Day"
HOURS = {
    "reported_rn": f"Reported RN {PER_DAY}",
    "reported_total": f"Reported Total Nurse {PER_DAY}",
    "reported_weekend": "Total number of nurse staff hours per resident per day on the weekend",
    "case_mix_rn": f"Case-Mix RN {PER_DAY}",
    "case_mix_total": f"Case-Mix Total Nurse {PER_DAY}",
    "case_mix_weekend": f"Case-Mix Weekend Total Nurse {PER_DAY}",
    "adjusted_rn": f"Adjusted RN {PER_DAY}",
    "adjusted_total": f"Adjusted Total Nurse {PER_DAY}",
    "adjusted_weekend": f"Adjusted Weekend Total Nurse {PER_DAY}",
}


def read_hours(columns: Columns, kind: str, reported: Sequence[Hours] = ()) -> list[Hours]:
    """Adjusted RN and total hours can cross, but only where most of those `reported` are RN."""
    figures = (hour_figures(columns, f"{kind}_{staff}") for staff in ("rn", "total", "weekend"))
    rows = list(map(Hours, *figures))
    for row, hours in enumerate(rows):
        if hours.rn and hours.total is not None and hours.rn > hours.total:
            given = reported[row] if reported else Hours()
            if not (given.rn and given.total and 2 * given.rn > given.total):
                title = columns.titles[f"{kind}_rn"]
                columns.fault(row, f"{title}: {hours.rn} is above the total, {hours.total}")
    return rows


def hour_figures(columns: Columns, name: str) -> list[Decimal | None]:
    """CMS leaves missing hours blank: NaN is some program's failed sum."""
    if name in columns and "nan" in "".join(columns.text[name].values).lower():
        columns.parsed(name, _no_nan)
    return columns.numbers(name)


def _no_nan(cell: str) -> None:
    if cell.strip().lower() == "nan":
        raise ValueError(f"{quoted(cell)} is not a number: leave the cell blank if there is none")
