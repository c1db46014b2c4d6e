"""A quarter counts from the fourth month after its end, and is due 45 days after it."""

from datetime import date

import pytest

from fivestar.projections.staffing.schedule import (
    deadline,
    first_refresh,
    latest_quarter,
    quarters_to,
    rated_quarter,
)
from support.staffing import edition

RULES = edition("2024-07").submissions


def test_a_quarter_counts_from_the_fourth_month_after_its_end():
    assert [first_refresh(q, RULES) for q in ("2022Q1", "2022Q3")] == ["2022-07", "2023-01"]


@pytest.mark.parametrize(
    ("month", "latest", "rated"),
    [
        ("2022-06", "2021Q4", "2021Q4"),
        ("2022-07", "2022Q1", "2022Q1"),
        ("2022-09", "2022Q1", "2022Q1"),
        ("2024-03", "2023Q3", "2023Q3"),
        ("2024-04", "2023Q4", "2023Q3"),  # CMS held the hours for three refreshes
        ("2024-06", "2023Q4", "2023Q3"),
        ("2024-07", "2024Q1", "2024Q1"),
    ],
)
def test_the_quarters_of_a_refresh(month, latest, rated):
    assert (latest_quarter(month, RULES), rated_quarter(month, RULES)) == (latest, rated)


def test_the_guides_six_quarters_for_turnover_in_2021():
    assert quarters_to("2022Q1") == ("2020Q4", "2021Q1", "2021Q2", "2021Q3", "2021Q4", "2022Q1")
    assert quarters_to("2022Q1", 2) == ("2021Q4", "2022Q1")


def test_the_deadline_is_the_45th_day():
    assert deadline("2025Q1", RULES) == date(2025, 5, 15)  # 30 days of April, and 15


def test_rules_from_before_pbj_have_no_deadline():
    assert deadline("2017Q2", edition("2018-03").submissions) == date.max
