"""The state of worked.py, from measures to dollars, with the arithmetic beside each figure."""

from decimal import Decimal
from pathlib import Path

import pytest

from fivestar.ledger import Ledger
from support.vbp import (
    COMPARISON,
    HOMES,
    A,
    B,
    C,
    D,
    E,
    F,
    X,
    by_ccn,
    hospital,
    jsonl,
    life_safety,
    measures,
    setting,
    spending,
    survey,
    totals,
    year,
)


def in_order(*values):
    return pytest.approx(dict(zip(HOMES, values, strict=True)), abs=1e-6)


def paid(fivestar, *args):
    rows = fivestar("vbp", "pay", "--format", "csv", *args).rows
    return {row["ccn"]: row["payment"] for row in rows if Decimal(row["payment"])}


def test_points(fivestar, worked):
    rows = fivestar("vbp", "scores", "--format", "json").json
    # Six homes stand at percentiles 100, 80, 60, 40, 20 and 0.
    # RN hours a day: A .6, B (5000 + .8 x 1000) / 10000 = .58, C .59, D .5, E .4, F .3; mean .495.
    # Over the expected .5, but .6 for C, which so falls behind D.
    mean = 0.495
    assert by_ccn(rows, "rn_hours") == in_order(
        1.2 * mean, 1.16 * mean, 0.59 / 0.6 * mean, mean, 0.8 * mean, 0.6 * mean
    )
    assert by_ccn(rows, "rn_hours_points") == in_order(10, 8, 4, 6, 2, 0)
    assert by_ccn(rows, "licensed_hours_points") == in_order(5, 3, 4, 2, 1, 0)
    # A, B and C tie on aides: of the three homes that differ, two did worse.
    assert by_ccn(rows, "aide_hours_points") == in_order(10 / 3, 10 / 3, 10 / 3, 5, 0, 0)
    assert by_ccn(rows, "turnover") == in_order(20, 30, 40, 10, 50, 60)
    assert by_ccn(rows, "turnover_points") == in_order(8, 6, 4, 10, 2, 0)
    # A short-stay day is (10 / 2000) / (10 / 8000) = 4 long ones, so 2000 and 8000 weigh the same.
    # Of 15 points each: percentile / 75, at most all.
    assert by_ccn(rows, "short_stay_rate_points") == in_order(15, 15, 12, 8, 4, 0)
    assert by_ccn(rows, "long_stay_rate_points") == in_order(12, 15, 15, 8, 4, 0)
    assert by_ccn(rows, "mds") == in_order(16, 20, 12, 8, 4, 0)
    # B: 8 + 4 for life safety. D: 16 + 50 for a second revisit.
    assert by_ccn(rows, "survey_value") == in_order(4, 12, 0, 66, 20, 8)
    assert by_ccn(rows, "surveys") == in_order(16, 8, 20, 0, 4, 12)
    third = 1 / 3
    assert by_ccn(rows, "score") == in_order(85 + third, 78 + third, 74 + third, 47, 21, 12)
    assert by_ccn(rows, "improvement") == in_order(0, 0, 62 + third, 26, -26, -62 - third)


def test_pool(fivestar, worked):
    [pool] = fivestar("vbp", "pool", "--format", "json").json
    # The comparison group rose 10%, and has 400 episodes and 100,000 days.
    assert pool["target"] == 400 * 13_200 + 100_000 * Decimal("52.8") == 10_560_000
    assert pool["actual"] == 400 * 12_500 + 100_000 * 50
    assert pool["pool"] == (560_000 - 242_880) * Decimal("0.8") == 253_696


def test_payments(fivestar, worked):
    # A is top for level and B second; C is top for improvement, and D second, just at the floor.
    # Days: 9000 x 1.2 + 8000 + 7000 x 1.2 + 6000 = 33,200, so $7.6414458 a day: A 82,527.6145,
    # B 61,131.5663, C 64,188.1446, D 45,848.6747. The two odd cents go to B and D.
    assert paid(fivestar) == {A: "82527.61", B: "61131.57", C: "64188.14", D: "45848.68"}
    assert paid(fivestar, "--pool", "$33,200")[A] == "10800.00"


def test_explanation(fivestar, worked):
    told = fivestar("vbp", "explain", "home c")
    for part in (
        "RN/DON 5,900 0 0.590 0.600 0.495 0.487",
        "Improvement: +62.33 from 12.00, percentile 100.0: the top tier",
        "7,000 Medicare days x 1.2 = 8,400.0 of the state's 33,200.0",
        "Paid $64,188.14 of the pool of $253,696.00",
    ):
        assert part in told.text
    assert max(map(len, told.out.splitlines())) <= 80
    data = fivestar("vbp", "explain", E, "--format", "json").json
    assert sum(mark["points"] for mark in data["measures"]) == pytest.approx(21)
    assert (data["ineligible"], data["survey"]["bars"][0]["tag"]) == ("citation", "F323")


def test_a_barred_home_is_not_paid_and_no_other_moves_up(fivestar, worked, add):
    add(life_safety(C, "2010-05-01", "K062 G", kind="complaint"))
    # C's 20 ties it with E: it loses 20 - 5 points and is still the most improved.
    assert paid(fivestar, "--pool", 24_800) == {A: "10800.00", B: "8000.00", D: "6000.00"}


@pytest.mark.parametrize(
    ("base", "comparison", "is_paid"),
    [(9, 4, True), (8, 4, False), (8, 5, True)],
)
def test_the_hospitalization_condition(fivestar, worked, add, base, comparison, is_paid):
    # B had 10. Its limits: 9 x 1.2 = 10.8 or 8 x 1.2 = 9.6; and a median of 4 + 4 or 5 + 5.
    add(hospital(B, 0, 4, base - 4), *(hospital(c, 1, comparison, comparison) for c in COMPARISON))
    assert (B in paid(fivestar)) is is_paid


def test_exactly_a_fifth_more_than_the_base_year_is_allowed(worked, add):
    add(hospital(B, 0, 4, 6), hospital(B, 1, 6, 6), *(hospital(c, 1, 1, 1) for c in COMPARISON))
    assert worked.explain(B)[1].condition.met


def test_no_improvement_award_below_the_floor(fivestar, worked):
    Path("own.toml").write_text("[awards]\nfloor_percentile = 0.41\n")
    assert set(paid(fivestar, "--rules", "own.toml")) == {A, B, C}


def test_no_improvement_award_on_a_fall_from_the_year_before(fivestar, worked, add):
    # In year 2 C and D trade figures. C is still 47 - 12 above its base, but down from 74.33.
    add(year(2), *measures(2, {C: D, D: C}))
    assert set(paid(fivestar, "--pool", 1000)) == {A, B, D}
    assert "fell from the year before" in fivestar("vbp", "explain", C).text


def test_no_improvement_award_when_no_score_changes(fivestar, add):
    add(*setting(), *measures(0), *measures(1))
    assert set(paid(fivestar, "--pool", 1000)) == {A, B}


def test_a_home_in_both_lists_gets_only_the_higher(fivestar, add):
    # B, second for level, is now the most improved: 8000 x 1.2, beside A's 9000 x 1.2.
    add(*setting(), *measures(0, {B: F, F: B}), *measures(1))
    assert paid(fivestar, "--pool", 20_400) == {A: "10800.00", B: "9600.00"}


def test_a_loss_is_made_good_from_later_savings(fivestar, add):
    flat = (10_000, 60)  # 400 x 10,000 + 100,000 x 60 is $10,000,000
    add(*setting((0, 1, 2)), *spending(0, flat, flat))
    add(*spending(1, (10_000, 64), flat), *spending(2, (10_000, 54), flat))
    [pool] = fivestar("vbp", "pool", "--format", "json").json
    assert pool["losses_brought_forward"] == 400_000 - 230_000
    assert pool["pool"] == (600_000 - 230_000 - 170_000) * 0.8


def test_risk_is_taken_out_of_expenditures(fivestar, worked, add):
    sicker = {"short_episodes": 200, "short_cost": 200 * 15_000, "short_risk": 1.2}
    add(totals("expenditures", A, 1, **sicker, long_days=50_000, long_cost=50_000 * 50))
    assert fivestar("vbp", "pool", "--format", "json").json[0]["actual"] == 10_000_000


def test_as_of_sees_what_was_known_by_the_first_of_the_month(fivestar, worked, add):
    ruling = {"survey_date": "2010-02-01", "tag": "F323", "outcome": "deleted"}
    add({"type": "idr_outcome", "ccn": E, "date": "2010-08-02", **ruling})

    def value(month):
        rows = fivestar("vbp", "scores", "--as-of", month, "--year", 1, "--format", "json").json
        return by_ccn(rows, "survey_value")[E]

    assert (value("2010-08"), value("2010-09")) == (20, 0)
    assert "the base year" in fivestar("vbp", "scores", "--as-of", "2010-06").out
    assert "Provisional" in fivestar("vbp", "scores", "--as-of", "2010-06", "--year", 1).err
    assert "no home is enrolled as of" in fivestar("vbp", "scores", "--as-of", "2009-05").err


def test_a_retraction_is_heeded(fivestar, worked, add):
    [row] = (r for r in worked.ledger.events(B, "vbp_life_safety") if r.date == "2010-02-01")
    add({"type": "retraction", "event": row.seq, "date": "2010-09-15"})
    for month, value in (("2010-09", 12), ("2010-10", 8)):
        data = fivestar("vbp", "explain", B, "--as-of", month, "--format", "json").json
        assert data["survey"]["lines"] and data["measures"][-1]["value"] == value


def test_five_star_sees_nothing_of_the_demonstration(fivestar, add):
    add(*setting(), survey(A, "2008-02-01", "F371 D"), survey(A, "2009-02-01", "F371 D"))
    before = fivestar("ratings", "--format", "json").json
    add(life_safety(A, "2009-02-01", "K062 L"), life_safety(A, "2010-05-01", "K018 J"))
    Ledger("fivestar.db").rebuild()
    assert fivestar("ratings", "--format", "json").json == before
    assert by_ccn(before, "inspection_score")[A] == 4


def test_what_is_missing_is_told(fivestar, add, refused):
    add(*setting(), *(e for e in measures(1) if (e["type"], e["ccn"]) != ("vbp_payroll", A)))
    result = fivestar("vbp", "scores", "--format", "json")
    assert by_ccn(result.json, "staffing")[A] == 0
    assert f"0 points for staffing, with no payroll with a census: {A}" in result.text
    assert "Improvement is not measured" in result.text
    assert "no home of WI has figures for the base year" in refused("vbp", "pay")
    assert "has no expenditures for year 1" in refused("vbp", "pool")
    assert "WI has no year 3" in refused("vbp", "scores", "--year", 3)
    assert "comparison group, which is not scored" in refused("vbp", "explain", X)


def test_a_qualifying_home_needs_its_medicare_days(fivestar, refused):
    events = [e for e in (*measures(0), *measures(1)) if e["type"] != "vbp_census"]
    fivestar("ingest", jsonl([*setting(), *events]))
    assert "sent no census" in refused("vbp", "pay", "--pool", 1000)


def test_a_name_stays_text(fivestar, worked, add):
    add({"type": "facility", "ccn": A, "date": "2010-01-01", "name": "=1+1\x1b[2J"})
    assert by_ccn(fivestar("vbp", "pay", "--format", "csv").rows, "name")[A].startswith("'=")
    assert "\x1b" not in fivestar("vbp", "scores").out + fivestar("vbp", "explain", A).out


def test_sending_a_census_at_last_is_no_improvement(fivestar, add):
    """Nothing changes from year to year, but A's base year has turnover and no hours."""
    base = [e for e in measures(0) if (e["type"], e["ccn"]) != ("vbp_census", A)]
    add(*setting(), *base, *measures(1))
    result = fivestar("vbp", "scores", "--format", "json")
    assert by_ccn(result.json, "improvement")[A] is None
    assert f"for want of base-year figures: {A}." in result.text


def test_short_stays_without_their_days_are_told(fivestar, enrolled, add):
    add(hospital(A, 1, 4, 6) | {"short_days": 0}, hospital(B, 1, 4, 6))
    assert f"with no short_days: {A}." in fivestar("vbp", "scores").text
