"""Which surveys a refresh scores, and how far back each lies."""

import pytest
from attrs import evolve

from fivestar.projections.inspection.cycles import place, year_of
from support.inspection import EARLIER, LAST, MONTH, RULES, day, rules_of, visit


def ranks(on, month, kind="complaint", rules=None):
    return [rank for _, rank, _ in place([visit(on, kind=kind)], month, rules or rules_of(month))]


@pytest.mark.parametrize(
    ("on", "year"),
    [
        ("2026-02-01", 1),
        ("2025-02-01", 1),
        ("2025-01-31", 2),
        ("2024-02-01", 2),
        ("2024-01-31", 3),
        ("2023-01-31", 4),
    ],
)
def test_years_are_whole_months_before_the_refresh(on, year):
    assert year_of(day(on), MONTH) == year


def test_a_month_of_two_digits():
    assert [year_of(day(on), "2025-11") for on in ("2024-11-01", "2024-10-31")] == [1, 2]


def test_standard_surveys_are_ranked_in_order_and_the_others_by_age():
    last, earlier, dropped = visit(LAST), visit(EARLIER), visit("2023-06-01", "F880 D")
    recent, old, too_old = (
        visit(on, kind="complaint") for on in ("2025-10-10", "2023-02-01", "2023-01-31")
    )
    assert place([old, earlier, recent, too_old, dropped, last], MONTH, RULES) == [
        (recent, 1, False),
        (last, 1, True),
        (earlier, 2, True),
        (old, 3, False),
    ]


def test_a_dropped_standard_survey_stays_for_what_a_complaint_found_with_it():
    dropped = visit("2023-06-01", "F880 D", "F689 G also_complaint")
    assert place([visit(LAST), visit(EARLIER), dropped], MONTH, RULES)[2:] == [(dropped, 3, False)]


def test_infection_control_surveys_are_scored_from_january_2021():
    found = [ranks("2020-02-01", month, "infection_control") for month in ("2020-12", "2021-01")]
    assert found == [[], [1]]


def test_the_freeze_of_2020_keeps_aprils_years_and_shuts_out_later_surveys():
    march_3, march_4 = visit("2020-03-03"), visit("2020-03-04")
    assert place([march_3, march_4], "2020-12", rules_of("2020-12")) == [(march_3, 1, True)]
    assert [ranks(on, "2020-12") for on in ("2019-04-01", "2019-03-31")] == [[1], [2]]


@pytest.mark.parametrize(
    ("on", "found"),
    [
        ("2025-07-01", []),
        ("2025-06-30", [1]),
        ("2024-07-01", [1]),
        ("2024-06-30", [2]),
        ("2022-07-01", [3]),
        ("2022-06-30", []),
    ],
)
def test_complaint_years_can_end_on_a_stated_day(on, found):
    assert ranks(on, MONTH, rules=evolve(RULES, complaints_through=day("2025-06-30"))) == found
