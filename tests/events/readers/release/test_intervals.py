"""DataCollectionIntervals."""

from datetime import date

import pytest

from fivestar.events.base import Draft
from fivestar.events.release import Intervals
from support.snapshots import OCTOBER, origin, period, read_rows, refusal, shared_events

YEARS = [
    period("C_H_CMPL", "07/01/2024", "06/30/2025"),
    period("P1_H_CMPL", "07/01/2023", "06/30/2024"),
    period("P2_H_CMPL", "07/01/2022", "06/30/2023"),
]
JUNE = date(2025, 6, 30)
NO_YEARS = (
    "a.csv does not give the complaint years (C_H_CMPL, P1_H_CMPL, P2_H_CMPL) as twelve whole "
    "months each, end to end, so the rules' own years are used."
)
NO_QUARTER = (
    "a.csv does not give STAFFING_LEVELS as one calendar quarter, so the rules' own "
    "quarter is used."
)


def intervals(*rows):
    snapshot = read_rows(*rows)
    [event] = shared_events(snapshot)
    return event.complaints_through, event.staffing_quarter, snapshot.warnings


def test_the_complaint_years_and_the_staffing_quarter():
    staffing = period("staffing_levels ", "01/01/2025", "03/31/2025")
    snapshot = read_rows(period("401"), *YEARS, staffing, YEARS[0])
    event = Intervals(**OCTOBER, complaints_through=JUNE, staffing_quarter="2025Q1")
    assert (snapshot.shared, snapshot.warnings) == ([Draft(event, origin("a.csv", 3))], [])


def test_the_latest_year_is_enough():
    assert intervals(YEARS[0]) == (JUNE, None, [])


def test_a_table_with_none_of_these_rows_is_filed_under_its_header():
    snapshot = read_rows(period("401"))
    assert snapshot.shared == [Draft(Intervals(**OCTOBER), origin("a.csv", 1))]
    assert snapshot.warnings == [NO_YEARS]


@pytest.mark.parametrize(
    "rows",
    [
        [period("C_H_CMPL", "07/01/2024", "06/29/2025")],
        [period("C_H_CMPL", "07/02/2024", "06/30/2025")],
        [period("C_H_CMPL", "", "")],
        YEARS[1:],
        [YEARS[0], period("P1_H_CMPL", "06/01/2023", "05/31/2024")],
        [*YEARS[:2], period("P2_H_CMPL", "07/01/2021", "06/30/2023")],
    ],
)
def test_complaint_years_that_cannot_be_followed(rows):
    assert intervals(*rows) == (None, None, [NO_YEARS])


@pytest.mark.parametrize(
    ("first", "last", "quarter"),
    [
        ("01/01/2000", "03/31/2000", "2000Q1"),
        ("10/01/1999", "12/31/1999", None),
        ("01/01/2025", "06/30/2025", None),
        ("01/02/2025", "03/31/2025", None),
        ("01/01/2025", "", None),
        ("", "03/31/2025", None),
    ],
)
def test_the_staffing_period_must_be_one_quarter(first, last, quarter):
    found = intervals(YEARS[0], period("STAFFING_LEVELS", first, last))
    assert found == (JUNE, quarter, [] if quarter else [NO_QUARTER])


def test_until_february_2022_the_staffing_row_had_another_code():
    assert intervals(YEARS[0], period("STAFFING", "01/01/2025", "03/31/2025")) == (
        JUNE,
        "2025Q1",
        [],
    )
    told = NO_QUARTER.replace("STAFFING_LEVELS", "STAFFING")
    assert intervals(YEARS[0], period("STAFFING")) == (JUNE, None, [told])
    assert intervals(YEARS[0], period("STAFFING_TURNOVER")) == (JUNE, None, [])


def test_either_column_may_show_that_days_come_first():
    assert intervals(period("C_H_CMPL", "01/07/2024", "30/06/2025")) == (JUNE, None, [])
    assert intervals(period("C_H_CMPL", "13/07/2024", "12/07/2025")) == (None, None, [NO_YEARS])


def test_a_period_may_run_into_the_month_of_its_release():
    assert intervals(period("C_H_CMPL", "11/01/2024", "10/31/2025"))[0] == date(2025, 10, 31)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (
            period("P1_H_CMPL", "11/02/2024", "11/01/2025"),
            "P1_H_CMPL runs to 2025-11-01, which is later than the release",
        ),
        (
            period("C_H_CMPL", "07/01/2024", "07/31/2025"),
            "C_H_CMPL is there twice, with different dates",
        ),
        (
            period("P1_H_CMPL", "soon"),
            "Data Collection Period From Date: 'soon' is not a date (such as 2026-06-01)",
        ),
    ],
)
def test_periods_that_cannot_be_true(row, cause):
    assert refusal(read_rows, YEARS[0], row) == f"a.csv, line 3: {cause}"
