"""Inspection ratings over time, with their causes. The rules themselves are in tests/cases."""

from decimal import Decimal

import pytest

from support.events import (
    HOME,
    about,
    causes,
    complaint,
    event,
    facility,
    ledger_of,
    state_of,
    survey,
    worth,
)

CLEAN = [facility(date="2022-01-01"), survey("2021-01-10"), survey("2021-12-10")]
THREE_CLEAN = [*CLEAN, survey("2020-01-10")]


@pytest.mark.parametrize("kind", ["complaint", "infection_control"])
def test_ageing_is_by_whole_months(tmp_path, kind):
    ledger = ledger_of(tmp_path, *THREE_CLEAN, survey("2022-03-01", *worth(24), kind=kind))
    expected = {"2023-03": 12, "2023-04": 8, "2024-03": 8, "2024-04": 4, "2025-03": 4, "2025-04": 0}
    assert {
        month: ledger.show(HOME, month).rating.inspection_score for month in expected
    } == expected
    (cause,) = causes(ledger, "2023-04")
    assert (cause.kind, cause.points) == ("ageing", 8 - 12)


def test_a_merged_citation_moves_with_its_standard_survey_and_does_not_age(tmp_path):
    both = [survey("2025-07-16", "F880 E"), complaint("2025-07-20", "F880 G")]
    found = causes(ledger_of(tmp_path, *CLEAN, *both, survey("2025-11-10")), "2025-12")
    assert [(cause.kind, cause.points) for cause in found] == [("survey", 0), ("duplicate", -10)]


def test_disputed_citations_score_nothing_from_january_2023(tmp_path):
    dispute = about("dispute", "2022-10-20", "2022-10-10", tag="F880", process="IIDR")
    upheld = about("idr_outcome", "2023-02-20", "2022-10-10", tag="F880", outcome="upheld")
    ledger = ledger_of(tmp_path, *THREE_CLEAN, complaint("2022-10-10", "F880 G"), dispute, upheld)
    scores = [
        ledger.show(HOME, m).rating.inspection_score for m in ("2022-12", "2023-01", "2023-03")
    ]
    assert scores == [10, 0, 10]
    assert [cause.kind for cause in causes(ledger, "2023-01")] == ["method"]
    assert "IDR upheld F880" in causes(ledger, "2023-03")[0].text


def test_a_state_of_four_takes_the_nations_cut_points(tmp_path):
    ledger = ledger_of(
        tmp_path, *state_of([20, 24, 36, 40]), *state_of([4, 8, 12, 16, 28, 32], "415")
    )
    for small in (ledger.show(HOME).cut_points, ledger.show(HOME, restate=True).cut_points):
        assert (small.basis, small.homes, small.limits) == ("national", 10, (6, 16, 24, 34))
    assert ledger.show("415001").cut_points.basis == "state"


def test_too_few_homes_give_a_score_but_no_star(tmp_path, fivestar):
    (rating, _) = ledger_of(tmp_path, *state_of([8, 12])).ratings()
    assert (rating.inspection_score, rating.inspection, rating.overall) == (8, None, None)
    assert "too few homes to set cut points" in fivestar("show", HOME).text


def test_special_focus_homes_are_unrated_but_stay_in_the_distribution(tmp_path):
    entered = event("special_focus", "2024-05-10", "535010", status="entered")
    left = event("special_focus", "2024-09-10", "535010", status="exited")
    ledger = ledger_of(tmp_path, *state_of(range(4, 41, 4)), entered, left)
    sheet = ledger.show("535010", "2024-06")
    assert (sheet.rating.stars, sheet.rating.inspection_score) == ((None,) * 4, 40)
    assert sheet.cut_points.homes == 10
    assert ledger.show("535010", "2024-10").rating.overall == 1
    assert causes(ledger, "2024-06", "overall", "535010")[0].kind == "special_focus"


def test_one_standard_survey_is_too_new_for_any_rating(tmp_path):
    hours = {"rn": 1.3, "total": 5.1, "weekend": 4.5}
    staffed = event("staffing_hours", "2025-01-01", reported=hours, adjusted=hours)
    (rating,) = ledger_of(tmp_path, facility(), survey("2024-06-01"), staffed).ratings()
    assert (rating.stars, rating.unrated, rating.rn_hprd) == ((None,) * 4, "too_new", 1.3)


def test_the_abuse_icon_caps_the_star_until_it_lifts(tmp_path):
    ledger = ledger_of(
        tmp_path, *state_of([0, *range(40, 76, 4)]), complaint("2025-10-10", "F600 G")
    )
    assert ledger.show(HOME, "2025-11").rating.inspection == 2
    lifted = ledger.forecast(HOME).moments[0]
    assert (lifted.refresh, lifted.rating.abuse_icon, lifted.rating.inspection) == (
        "2026-11",
        False,
        5,
    )
    assert "abuse icon is lifted" in causes(ledger, "2026-11")[-1].text


def test_a_months_causes_sum_though_each_is_rounded(tmp_path):
    events = [
        survey("2022-05-01", "F880 D"),
        survey("2023-05-01", "F880 D"),
        complaint("2023-05-20", "F812 D"),
        survey("2024-05-10", "F880 D"),
    ]
    found = causes(ledger_of(tmp_path, *THREE_CLEAN, *events), "2024-06")
    # From 4/2 + 4/3 + 4/2 to 4/2 + 4/3 + 4/6 + 4/3: the same, by four moves.
    assert found == []
    found = causes(
        ledger_of(tmp_path, *THREE_CLEAN, *events[:3], survey("2024-05-10", "F880 E"), name="b.db"),
        "2024-06",
    )
    assert sorted(cause.kind for cause in found) == ["ageing", "displaced", "displaced", "survey"]
    assert sum(cause.points for cause in found) == Decimal("7.333") - Decimal("5.333")


def test_a_cycle_without_a_date_is_explained_without_one(tmp_path, fivestar):
    (tmp_path / "provider.csv").write_text(
        "CCN,Rating Cycle 1 Standard Survey Health Date,Rating Cycle 1 Health Deficiency Score,"
        "Rating Cycle 2 Health Deficiency Score,Processing Date\n"
        f"{HOME},2025-06-01,24,10,2026-02-01\n"
    )
    fivestar("ingest", "provider.csv")
    assert (
        "+18.000 cycle 1, with the standard survey of 2025-06-01: 24 points, weight 3/4 "
        "+2.500 cycle 2: 10 points, weight 1/4"
    ) in fivestar("explain", HOME).text
