"""Calendar quarters, and the refresh in which CMS first scores each."""

from datetime import date, timedelta

from ...events.months import Month, month_of, shift
from ...events.submissions import shift_quarter

# Months from a period's last month to that refresh, as CMS's files of 2026 have them:
# January's has MDS measures to September, and the SNF QRP's to the March before.
LAG = {"mds": 4, "qrp": 10}


def first_of(quarter: str) -> date:
    return date(int(quarter[:4]), 3 * int(quarter[5]) - 2, 1)


def last_of(quarter: str) -> date:
    return first_of(shift_quarter(quarter, 1)) - timedelta(1)


def scored_in(quarter: str, table: str) -> Month:
    return shift(month_of(last_of(quarter)), LAG[table])
