"""The staffing rating, from the figures in ProviderInfo."""

import pytest

from fivestar.ledger import Ledger
from support.events import HOME, causes, event, facility, ledger_of
from support.releases import PER_DAY, Listed, provider_info, staffed, table

RN_TURNOVER, RN_NOTE = "Registered Nurse turnover", "Registered Nurse turnover footnote"


@pytest.fixture
def rate(tmp_path):
    def of(columns, month="2025-08", *more):
        ledger = Ledger(tmp_path / "fivestar.db")
        ledger.ingest(
            provider_info(tmp_path / "p.csv", month, [Listed(HOME, columns=columns)]), *more
        )
        return ledger.show(HOME).rating

    return of


@pytest.mark.parametrize(
    ("month", "score", "stars"),
    [("2024-06", 60 + 70 + 40 + 130, 4), ("2024-07", 60 + 60 + 35 + 130, 4)],
)
def test_six_measures_are_summed_under_the_cuts_of_the_month(rate, month, score, stars):
    rating = rate(staffed(0.6, 3.9, 3.65), month)
    assert (rating.staffing_score, rating.staffing, rating.staffing_basis) == (
        score,
        stars,
        "computed",
    )


@pytest.mark.parametrize(("rn", "points"), [("1.20149", 90), ("1.20150", 100)])
def test_hours_are_rounded_to_three_decimals(rate, rn, points):
    assert rate(staffed(rn, 5.1, 4.5)).staffing_score == 280 + points


def test_case_mix_adjustment_uses_the_nations_row(rate, tmp_path):
    kinds = ("RN", "Total Nurse", "Weekend Total Nurse")
    case_mix = [f"Case-Mix {kind} {PER_DAY}" for kind in kinds]
    averages = table(
        tmp_path / "a.csv",
        ["State or Nation", *case_mix, "Processing Date"],
        [["NATION", 0.6, 3.6, 3.2, "2025-08-01"], ["WY", 9, 9, 9, "2025-08-01"]],
    )
    columns = (
        staffed(1, 5, 4)
        | dict(zip(case_mix, (1.2, 4.5, 4), strict=True))
        | {f"Adjusted {kind} {PER_DAY}": "" for kind in kinds}
    )
    # 1 / 1.2 x 0.6 = 0.5; 5 / 4.5 x 3.6 = 4; 4 / 4 x 3.2 = 3.2
    assert rate(columns, "2025-08", averages).staffing_score == 40 + 70 + 25 + 130


@pytest.mark.parametrize(
    ("month", "note", "score", "basis"),
    [
        ("2025-08", 27, 311, "computed"),  # 270 x 380 / 330 = 310.9
        ("2025-08", 26, 275, "computed"),
        ("2024-03", 6, 311, "computed"),
        ("2024-08", 6, 275, "estimated"),
    ],
)
def test_missing_turnover_is_rescaled_or_gets_the_minimum(rate, month, note, score, basis):
    # 70 + 70 + 50 for hours, 50 for nurse turnover and 30 for administrators, in both editions.
    rating = rate(staffed(0.7, 4.0, 4.5, **{RN_TURNOVER: "", RN_NOTE: note}), month)
    assert (rating.staffing_score, rating.staffing_basis) == (score, basis)


@pytest.mark.parametrize(
    ("shown", "points"), [("66.7", 15), ("66.8", 10), ("28.6", 45), ("28.7", 40)]
)
def test_turnover_shown_to_one_decimal_is_read_as_a_ratio_of_people(rate, shown, points):
    # Two of three is 66.667, and two of seven is 28.571: each the top of its band.
    assert rate(staffed(1.3, 5.1, 4.5, **{RN_TURNOVER: shown})).staffing_score == 330 + points


@pytest.mark.parametrize("note", [12, 23, 24, 25])
def test_the_exceptions_give_one_star(rate, note):
    assert rate(staffed(1.3, 5.1, 4.5, **{"Staffing Rating Footnote": note})).staffing == 1


@pytest.mark.parametrize(
    ("month", "total", "weekend", "aide", "rated"),
    [
        ("2025-08", 12, 12, 5.25, True),
        ("2025-08", 12.00001, 4, 2, False),
        ("2025-08", 4, 12.00001, 2, False),
        ("2025-08", 0, 4, 0, False),
        ("2025-08", 4, 0, 2, False),
        ("2025-08", 8, 8, 5.25001, False),
        ("2022-01", 1.49, 1.4, 1, True),
        ("2021-12", 1.49, 1.4, 1, False),
        ("2021-12", 1.5, 0, 1, True),
    ],
)
def test_exclusions(rate, month, total, weekend, aide, rated):
    rating = rate(staffed(0.5, total, weekend, **{f"Reported Nurse Aide {PER_DAY}": aide}), month)
    assert (rating.staffing is not None, rating.total_hprd) == (rated, total)


def test_the_grid_rounds_towards_the_rn_star(rate):
    rating = rate(staffed(1.049, 4.038, 4), "2022-06")
    assert (rating.rn_staffing, rating.staffing, rating.staffing_score) == (5, 5, None)


@pytest.mark.parametrize(("month", "stars"), [("2020-06", 1), ("2020-07", None), ("2020-10", 1)])
def test_automatic_one_stars_were_withheld_in_summer_2020(rate, month, stars):
    assert rate(staffed(1, 4, 4, **{"Staffing Rating Footnote": 12}), month).staffing == stars


@pytest.mark.parametrize(("more", "lifts"), [({}, "2025-12"), ({"months": 6}, "2026-03")])
def test_a_failed_audit_gives_one_star_and_lifts_by_itself(tmp_path, more, lifts):
    hours = {"rn": 1.3, "total": 5.1, "weekend": 4.5}
    ledger = ledger_of(
        tmp_path,
        facility(),
        event("staffing_hours", "2025-07-01", reported=hours, adjusted=hours),
        event("turnover", "2025-07-01", total=20, rn=10, administrators=0),
        event("audit", "2025-08-15", kind="pbj", outcome="unanswered", **more),
    )
    assert [ledger.show(HOME, m).rating.staffing for m in ("2025-08", "2025-09")] == [5, 1]
    (moment,) = ledger.forecast(HOME).moments
    assert (moment.refresh, moment.rating.staffing) == (lifts, 5)
    assert causes(ledger, lifts, "staffing")[0].kind == "exception"
