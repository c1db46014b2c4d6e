"""The quality measure rating, under the tables of April 2026."""

from decimal import Decimal

import pytest

from support.events import HOME, causes, event, facility, ledger_of

# Value and points, from the tables.
LONG = {
    **{
        "401": (10, 120),
        "451": (15, 120),
        "481": (9.2, 120),
        "551": (1.1024, 120),
        "552": (0.8289, 105),
    },
    **{"479": (4, 80), "406": (0.5, 100), "407": (2, 60), "410": (5.15, 20)},
}
SHORT = {
    **{
        "S_042_03_OBS_RATE": (61, 120),
        "S_005_02_DTC_RS_RATE": (52, 90),
        "521": (20, 75),
        "522": (9, 75),
    },
    **{"S_038_02_ADJ_RATE": (0, 100), "434": (0.01, 80)},
}
VALUES = {code: value for code, (value, _) in (LONG | SHORT).items()}
LONG_SCORE, SHORT_SCORE = 845, 776  # 540 x 1150 / 800 = 776.25
AVERAGES = {"type": "averages", "date": "2026-04-01", "state": "WY", "values": {"410": 3}}


@pytest.fixture
def rate(tmp_path):
    def of(*more, values=VALUES, month="2026-05", **fields):
        refresh = event("qm_refresh", "2026-04-01", values=values, **fields)
        return ledger_of(tmp_path, facility(), refresh, *more).show(HOME, month)

    return of


def falls(sheet):
    return next(line for line in sheet.quality.long_stay.lines if line.measure == "ls_falls")


def test_all_fifteen_measures(rate):
    assert sum(points for _, points in LONG.values()) == LONG_SCORE
    assert sum(points for _, points in SHORT.values()) == 540
    r = rate().rating
    assert (r.long_stay_score, r.short_stay_score, r.quality_score) == (845, 776, 845 + 776)
    assert (r.long_stay, r.short_stay, r.quality, r.quality_basis) == (5, 5, 5, "computed")
    assert r.unconfirmed is None


@pytest.mark.parametrize(("percent", "points"), [(5.144999, 40), (5.145, 20)])
def test_percentages_are_rounded_to_four_decimals_of_a_proportion(rate, percent, points):
    assert falls(rate(values=VALUES | {"410": percent})).points == points


def test_four_of_six_short_stay_measures_are_needed(rate):
    r = rate(values=VALUES | dict.fromkeys(["521", "522", "434"])).rating
    assert (r.short_stay, r.quality_score, r.quality, r.quality_basis) == (None, 845, 5, "computed")


def test_five_of_nine_long_stay_measures_are_needed(rate):
    r = rate(values=VALUES | dict.fromkeys(["401", "451", "481", "551", "552"])).rating
    assert (r.long_stay, r.quality_score, r.quality) == (None, 776, 5)


def test_with_neither_kind_there_is_no_rating(rate):
    r = rate(values=dict.fromkeys(VALUES)).rating
    assert (r.quality, r.quality_score) == (None, None)


def test_an_unpublished_value_is_estimated_with_a_range(rate):
    sheet = rate(AVERAGES, values=VALUES | dict.fromkeys(["410", "401", "451", "481"]))
    assert falls(sheet).points == 60  # the state's 3%
    known = LONG_SCORE - 20 - 3 * 120
    assert (sheet.quality.long_stay.low, sheet.quality.long_stay.high) == (
        known + 20 + 45,
        known + 100 + 450,
    )
    # 530 + 776 = 1306 is four stars, and 1015 + 776 is five.
    assert (sheet.rating.quality_basis, sheet.rating.quality_low, sheet.rating.quality_high) == (
        "estimated",
        4,
        5,
    )


def quarters(*samples):
    return {"410": [{"value": value, "denominator": cases} for value, cases in samples]}


def test_quarters_are_weighted_by_their_denominators(rate):
    # The first of five is too old. (0 x 10 + 10 x 10 + 0 x 20 + 5 x 40) / 80 = 3.75%
    sheet = rate(quarters=quarters((90, 50), (0, 10), (10, 10), (0, 20), (5, 40)))
    assert (falls(sheet).value, falls(sheet).points) == (Decimal("0.0375"), 40)


@pytest.mark.parametrize(("cases", "value"), [(20, "0.0000"), (19, "0.0015"), (12, "0.0120")])
def test_fewer_than_twenty_cases_are_topped_up_with_the_state_average(rate, cases, value):
    sheet = rate(AVERAGES, quarters=quarters((0, cases)))  # (20 - cases) x 3% / 20
    assert (falls(sheet).value, sheet.rating.quality_basis) == (Decimal(value), "computed")


def test_a_failed_schizophrenia_audit_lifts_in_two_steps(tmp_path):
    refresh = event("qm_refresh", "2026-04-01", values=VALUES)
    ledger = ledger_of(
        tmp_path, facility(), refresh, event("audit", "2026-04-15", kind="schizophrenia")
    )

    def at(month):
        r = ledger.show(HOME, month).rating
        return r.quality, r.long_stay, r.short_stay, r.long_stay_score

    lowered = LONG_SCORE - 120 + 15
    assert at("2026-05") == at("2026-10") == (1, 1, None, lowered)
    assert at("2026-11") == at("2027-04") == (5, 5, 5, lowered)
    assert at("2027-05") == (5, 5, 5, LONG_SCORE)
    assert [moment.refresh for moment in ledger.forecast(HOME).moments] == ["2026-11", "2027-05"]


def test_causes_sum_through_the_short_stay_scale(tmp_path):
    first = event("qm_refresh", "2026-04-01", values=VALUES)
    second = event("qm_refresh", "2026-05-01", values={"521": 18, "522": 8, "ls_falls": 1})
    found = causes(ledger_of(tmp_path, facility(), first, second), "2026-05", "quality")
    # Short-stay 585 x 1.4375 = 840.9, from 776; falls gain 80.
    assert sum(cause.points for cause in found) == (841 - 776) + 80
    assert "long-stay falls with major injury 5.15% -> 1.00% (20 -> 100 points)" in found[0].text


@pytest.mark.parametrize(
    ("month", "doubt"),
    [("2026-02", "antipsychotic"), ("2026-07", "after June 2026"), ("2025-08", "pieced together")],
)
def test_output_says_when_the_tables_are_unconfirmed(tmp_path, fivestar, month, doubt):
    ledger_of(tmp_path, facility(), event("qm_refresh", f"{month}-01", values=VALUES))
    for command in (
        ["show", HOME],
        ["explain", HOME],
        ["ratings"],
        ["ratings", "--format", "csv"],
        ["rules", month],
    ):
        assert doubt in fivestar(*command).text
