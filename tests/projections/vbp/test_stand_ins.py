"""Year 1 is July 2009 to June 2010, so it takes Five-Star's figures of the refreshes of 2010."""

import csv
import re
from fractions import Fraction
from pathlib import Path

import pytest

from fivestar.ledger.vbp.api import Demonstration
from support import ROOT
from support.submissions import daily
from support.vbp import A, B, C, X, Y, by_ccn, enrolment, hospital, survey, totals, year


def five_star(ccn, rn, case_mix, turnover, day="2010-04-01", **values):
    head = {"ccn": ccn, "date": day}
    hours = {"reported": {"rn": rn, "total": 4}, "case_mix": {"rn": case_mix, "total": 4}}
    yield {"type": "staffing_hours", **head, **hours, "aide": 2.5}
    yield {"type": "turnover", **head, "total": turnover}
    yield qm(ccn, day, **values)


def qm(ccn, day="2010-04-01", **values):
    values = {code.removeprefix("m"): value for code, value in values.items()}
    return {"type": "qm_refresh", "ccn": ccn, "date": day, "values": values}


@pytest.fixture
def public(enrolled, add):
    add(
        *five_star(A, 0.6, 0.4, 30, m521=20, m551=1.5, m401=10, m451=10, m406=1),
        *five_star(B, 0.9, 0.9, 50, m551=2.5, m401=20, m451=20, m406=2),
        survey(A, "2005-01-01", "F371 D"),
        survey(B, "2010-02-01", "F371 E"),
        *({"type": "facility", "ccn": ccn, "date": "2008-01-01"} for ccn in (X, Y)),
        *(qm(ccn, m551=rate) for ccn, rate in ((X, 1), (Y, 3))),
        enrolment(A, "demonstration", residents=100),
    )
    return Demonstration(enrolled.ledger, stand_ins=True)


def awards(demonstration):
    return {award.card.home.ccn: award for award in demonstration.scores()[0].awards}


def test_each_stand_in_is_scored_and_marked(public, fivestar):
    found = awards(public)
    first, second = found[A].card, found[B].card
    assert first.marks["rn_hours"].value == Fraction("0.6") / Fraction("0.4") * Fraction("0.75")
    assert first.marks["licensed_hours"].value == 4 - Fraction("2.5")
    assert first.marks["long_stay_rate"].value == Fraction("0.15")
    assert [card.marks["long_stay_rate"].available for card in (first, second)] == [15, 30]
    # The second only ties, on licensed and aide hours.
    assert (first.score, second.score) == (100, 5 + 5)
    assert found[A].condition[:3] == (Fraction("0.15"), None, Fraction("0.2"))
    marked = by_ccn(fivestar("vbp", "scores", "--stand-ins", "--format", "csv").rows, "stand_ins")
    assert "survey_value" in marked[A] and "survey_value" not in marked[B] and not marked[C]
    assert "Five-Star measure 551" in fivestar("vbp", "explain", A, "--stand-ins").text


def test_they_are_used_only_when_asked_for(public, fivestar):
    result = fivestar("vbp", "scores", "--year", 1, "--format", "json")
    assert by_ccn(result.json, "score")[A] == 0 and "--stand-ins" in result.text


def test_a_given_pool_goes_by_residents(public):
    [results] = public.payments(pool=1000)
    assert [a.medicare_days for a in results.awards[:2]] == [100 * 365] * 2
    assert results.payments[A] == 1000  # the second's rate is above the comparison group's
    assert any("Stand-in for Medicare days" in note for note in results.notes)


@pytest.mark.parametrize(("day", "used"), [("2009-12-01", 0), ("2010-12-01", 1), ("2010-12-02", 0)])
def test_figures_belong_to_one_year(public, add, day, used):
    add(*five_star(C, 1, 1, 10, day, m551=1))
    assert ("turnover" in awards(public)[C].card.stand_ins) == used
    assert ("long_stay_rate" in awards(public)[C].card.stand_ins) == used


def test_a_stand_in_is_never_ranked_against_the_reports_own(public, add):
    add(hospital(C, 1, 5, 5))
    assert awards(public)[C].card.marks["long_stay_rate"].value is None
    add(hospital(A, 1, 5, 5))
    assert not any("hospitalizations" in a.card.stood_in for a in awards(public).values())


def test_quarters_stand_in_if_they_have_20_cases(public, add):
    quarters = {"401": [{"value": 10, "denominator": 15}, {"value": 30, "denominator": 5}]}
    add(qm(C) | {"quarters": quarters | {"451": [{"value": 10, "denominator": 19}]}})
    marks = awards(public)[C].card.marks
    assert (marks["adl_decline"].value, marks["mobility_decline"].value) == (15, None)


def test_case_mix_stands_in_for_a_census_without_it(public, add):
    for ccn in (A, B):
        days = {"resident_days": 1000, "medicare_days": 500}
        add(totals("payroll", ccn, 1, rn_hours=800), totals("census", ccn, 1, **days))
    assert awards(public)[A].card.marks["rn_hours"].value == Fraction("0.8") ** 2 / Fraction("0.4")


def test_a_homes_own_pbj_hours_stand_in(fivestar, add):
    """8 RN, 8 LPN and 24 aide hours a day, for 10 residents."""
    years = (year(n, first=f"{2024 + n}-01-01", last=f"{2024 + n}-12-31") for n in (0, 1))
    home = {"type": "facility", "ccn": A, "date": "2024-01-01"}
    add(*years, home, enrolment(A, "demonstration"), enrolment(X, "comparison"))
    assert fivestar("ingest", daily("2025Q2", ccn=A)).code == 0
    [row] = fivestar("vbp", "scores", "--stand-ins", "--format", "json").json
    assert [row[f"{kind}_hours"] for kind in ("rn", "licensed", "aide")] == [0.8, 1.6, 2.4]


def test_the_docs_score_and_pay_alabama(fivestar, shared):
    page = (ROOT / "docs" / "vbp.md").read_text("utf-8").partition("## On today's")[2]
    years, commands = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)[:2]
    Path("years.jsonl").write_text(years)
    release = shared / "cms" / "2026-02-AL"
    for line in commands.splitlines():
        words = line.partition("#")[0].replace("february", str(release)).split()[1:]
        assert fivestar(*words).code == 0
    rows = fivestar("vbp", "pay", "--stand-ins", "--pool", 1000000, "--format", "json").json
    assert sum(row["payment"] for row in rows) == pytest.approx(1_000_000)
    for domain, points in {
        "staffing": 30,
        "hospitalizations": 30,
        "mds": 20,
        "surveys": 20,
    }.items():
        assert points / 2 < max(row[domain] for row in rows) <= points
    with (release / "NH_QualityMsr_Claims_Feb2026.csv").open() as file:
        rates = (row for row in csv.DictReader(file) if row["Measure Code"] == "521")
        cms = {row["CMS Certification Number (CCN)"]: row["Adjusted Score"] for row in rates}
    for row in fivestar("vbp", "scores", "--stand-ins", "--format", "csv").rows:
        assert row["short_stay_rate"] == cms[row["ccn"]]
