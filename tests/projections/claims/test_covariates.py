import re

import polars as pl
import pytest

from fivestar.projections.claims.covariates import conditions, indicator
from fivestar.projections.claims.rules import load_rules
from support.claims import assessment, enrolled, inpatient, stay

MEASURES = load_rules().measures
SHORT = [stay(100, 150), assessment(105)]


def born(day, **more):
    return enrolled(BENE_BIRTH_DT=day, **more)


RESIDENTS = {
    "frail": [
        *SHORT,
        inpatient(92, 100, REV_CNTR="0120", CLM_ID="x", ICD_DGNS_CD20="I50.9"),
        inpatient(92, 100, REV_CNTR="0206", CLM_ID="x", ICD_DGNS_CD20="I50.9"),
        inpatient(-270, 100 - 365, "N183"),
        born("1938-04-11", SEX_IDENT_CD=1, ENTLMT_RSN_ORIG=3, ESRD_IND="Y"),
    ],
    "well": [
        *SHORT,
        inpatient(97, 100, REV_CNTR="0120", ICD_DGNS_CD21="I509"),
        inpatient(-270, 100 - 366, "N183"),
        inpatient(110, 112, "I509"),
        born("12-Apr-38", SEX_IDENT_CD=2, ENTLMT_RSN_ORIG=0, ESRD_IND="0"),
    ],
    # Day 101 is day 100 of the year.
    "120 days old": [stay(0), assessment(-20, I5300=1), inpatient(20)],
    "121 days old": [stay(0), assessment(-21, I5300=1), inpatient(100)],
    "the latest full one": [
        stay(0),
        *(assessment(5, I5300=0), assessment(90, A0310A="02", I5300=1)),
        *(assessment(95, A0310A="99", I5300=0), assessment(101, I5300=0)),
    ],
    "long-stay for years": [stay(-700), assessment(-30, I5300=1), assessment(-610, I5300=0)],
}


def terms(cases, name, measure):
    rows = cases.rows(name, measure)
    made = [
        indicator(c, rows.columns)
        for c in MEASURES[measure].covariates
        if c.category == "claims" and c.when
    ]
    found = rows.select(*made, **conditions(["heart", "renal"])).row(0, named=True)
    return {term for term, holds in found.items() if holds}


def test_claims_covariates(cases):
    assert terms(cases, "frail", "521") == {
        *("age_80_84", "male", "disability", "esrd", "intensive_care", "hospital_days_8_14"),
        *("hospitalizations_2", "heart", "renal"),
    }
    assert terms(cases, "well", "521") == {"age_75_79", "hospital_days_0_3"}
    assert cases.rows("frail", "521")["ccs"].to_list() == [122]


@pytest.mark.parametrize(
    ("name", "answer", "hospitalizations"),
    [
        ("120 days old", 1, 1),
        ("121 days old", None, 0),
        ("the latest full one", 1, 0),
        ("long-stay for years", 1, 0),
    ],
)
def test_a_long_stay_takes_its_risk_from_before_day_101(cases, name, answer, hospitalizations):
    found = cases.rows(name, "551").select("I5300", "hospitalizations").row(0)
    assert found == (answer, hospitalizations)


@pytest.mark.parametrize(
    ("name", "answers", "holds"),
    [
        ("rejected_care", {"E0800": 1}, False),
        ("rejected_care", {"E0800": 2}, True),
        ("wanders_and_walks", {"E0900": 1, "G0110C1": 3, "G0110D1": 2}, True),
        ("wanders_and_walks", {"E0900": 1, "G0110C1": 3, "G0110D1": 8}, False),
        ("wanders_and_walks", {"E0900": 0, "G0110C1": 0, "G0110D1": 0}, False),
        ("cognition_missing", {"C0100": None, "C0600": None}, True),
        ("cognition_missing", {"C0100": 1, "C0600": None}, False),
        ("cognition_not_intact", {"C0500": 12}, True),
        ("cognition_not_intact", {"C0500": 13, "C1000": None}, False),
        ("returned_from_hospital", {"A1700": 2, "A1805": 4}, True),
        ("returned_from_hospital", {"A1700": 2, "A1800": 4}, False),
    ],
)
def test_mds_covariates(name, answers, holds):
    covariate = next(c for c in MEASURES["521"].covariates if c.name == name)
    row = pl.DataFrame([answers], schema=dict.fromkeys(answers, pl.Int8))
    assert row.select(indicator(covariate, answers)).item() is holds


@pytest.mark.parametrize(("code", "table"), [("521", 3), ("551", 6), ("522", 9), ("552", 12)])
def test_every_entry_of_the_guides_tables_is_one_covariate(shared, code, table):
    guide = (shared / "guides" / "claims-measures-2019-04.txt").read_text("utf-8")
    text = guide.split(f"\nTable {table}. ")[1].split("Comorbidity index:")[0]
    text = text.replace("(00100M2", "(O0100M2").replace("((0100", "(I0100")
    entries = [re.findall(r"[A-O]\d{4}\w*", part) for part in re.findall(r"\(([^)]*)\)", text)]
    unmatched = [c for c in MEASURES[code].covariates if c.category != "claims"]
    for items in filter(None, entries):
        if items == ["C0100", "C1000"]:  # all of the section; its summary score stands for it
            items = ["C0500"]
        read = {c.name: {item for clause in c.when for item in clause} for c in unmatched}
        fitting = [c for c in unmatched if read[c.name] >= set(items)]
        assert fitting, items
        match = min(fitting, key=lambda c: len(read[c.name]))
        assert {i for i in read[match.name] if i.startswith("O")} <= set(items)
        unmatched.remove(match)
    assert unmatched == []
