"""Tables 1 and 7, each rule on both sides of its boundary."""

import pytest

from fivestar.ledger.intake.claims import read_study
from support.claims import (
    ARTHRITIS,
    CESAREAN,
    CHEMOTHERAPY,
    CRITICAL_ACCESS,
    FRACTURE,
    KIDNEY_TRANSPLANT,
    KNEE,
    LONG_TERM,
    NO_MEDICARE,
    PNEUMONIA,
    PSYCH,
    REHAB,
    STENT,
    YEAR,
    assessment,
    day,
    enrolled,
    hospice,
    inpatient,
    observation,
    outpatient,
    stay,
    write,
)

# In hospital from 27 March, and in the home from 11 April to 31 May.
INDEX, STAY, ASSESSED = inpatient(85, 100), stay(100, 150), assessment(105)
USUAL = [INDEX, STAY, ASSESSED]


def entering(entry):
    return [inpatient(entry - 4, entry), stay(entry, entry + 20), assessment(entry + 1)]


def after(hospital):
    return [inpatient(85, 100, at=hospital), STAY, ASSESSED]


NO_INDEX = "did not follow a hospital discharge"
NOT_BOTH = "not in both Parts A and B throughout"
IN_HOSPICE = "in hospice during the stay"
UNASSESSED = "no assessment within 14 days"

# Why the stay is left out, or None.
COHORT = {
    "entry on the day of discharge": (USUAL, None),
    "entry a day later": ([inpatient(85, 99), STAY, ASSESSED], None),
    "entry two days later": ([inpatient(85, 98), STAY, ASSESSED], NO_INDEX),
    "entry before the discharge": ([inpatient(85, 101), STAY, ASSESSED], NO_INDEX),
    "entry after observation": ([observation(98, 100), STAY, ASSESSED], NO_INDEX),
    "a hospital stay of one day": ([inpatient(100), STAY, ASSESSED], None),
    "from critical access": (after(CRITICAL_ACCESS), None),
    "from a psychiatric hospital": (after(PSYCH), None),
    "from rehabilitation": (after(REHAB), NO_INDEX),
    "from a rehabilitation unit": (after("01T001"), NO_INDEX),
    "from long-term care": (after(LONG_TERM), NO_INDEX),
    "from no hospital": (after("010880"), NO_INDEX),
    "the day before the period": (entering(-1), "began outside the period"),
    "the first day": (entering(0), None),
    "the last day": (entering(364), None),
    "the day after the period": (entering(365), "began outside the period"),
    "a plan until February": ([*USUAL, enrolled(plan="CC0000000000")], None),
    "a plan in the month of admission": (
        [*USUAL, enrolled(plan="00C000000000")],
        "in managed care",
    ),
    "a plan the month after discharge": (
        [*USUAL, enrolled(plan="000001000000")],
        "in managed care",
    ),
    "a plan from July": ([*USUAL, enrolled(plan="000000CCCCCC")], None),
    "a plan next January": (
        [*entering(335), enrolled(2019, plan="C" + "0" * 11)],
        "in managed care",
    ),
    "a fee-for-service demonstration": ([*USUAL, enrolled(plan="4" * 12, buy_in="C" * 12)], None),
    "a month of Part A only": ([*USUAL, enrolled(buy_in="333133333333")], NOT_BOTH),
    "a month of Part B only": ([*USUAL, enrolled(buy_in="3333B3333333")], NOT_BOTH),
    "cover ends with death": (
        [*USUAL, enrolled(buy_in="333330000000", BENE_DEATH_DT=day(150))],
        None,
    ),
    "cover ends without death": ([*USUAL, enrolled(buy_in="333330000000")], NOT_BOTH),
    "no Medicare": ([*USUAL, NO_MEDICARE], "not in the beneficiary files"),
    "hospice until the day before": ([*USUAL, hospice(60, 99)], None),
    "hospice until entry": ([*USUAL, hospice(60, 100)], IN_HOSPICE),
    "hospice from discharge": ([*USUAL, hospice(150, 160)], IN_HOSPICE),
    "hospice from the day after": ([*USUAL, hospice(151, 160)], None),
    "hospice in a stay that lasts": ([INDEX, stay(100), ASSESSED, hospice(300, 310)], IN_HOSPICE),
    "comatose": ([INDEX, STAY, assessment(105, B0100="1")], "comatose"),
    "comatose later": ([*USUAL, assessment(106, B0100="1")], None),
    "coma not assessed": (
        [INDEX, STAY, assessment(105, B0100="-")],
        "comatose (B0100) is not answered",
    ),
    "assessed on entry": ([INDEX, STAY, assessment(100)], None),
    "assessed on day 14": ([INDEX, STAY, assessment(114)], None),
    "assessed on day 15": ([INDEX, STAY, assessment(115)], UNASSESSED),
    "assessed before entry": ([INDEX, STAY, assessment(99)], UNASSESSED),
    "assessed after discharge": ([INDEX, stay(100, 104), ASSESSED], UNASSESSED),
    "assessed elsewhere": ([INDEX, STAY, assessment(105, ccn="015010")], UNASSESSED),
    "only an entry record": (
        [INDEX, STAY, assessment(100, A0310F="01", A1600=day(100))],
        UNASSESSED,
    ),
    "a claim with no diagnosis": (
        [*USUAL, inpatient(110, diagnosis="")],
        "a readmission has no principal diagnosis",
    ),
}

# Whether the stay counts in 521, and in 522.
OUTCOMES = {
    "admitted on day 0": ([inpatient(100, 103)], 1, 0),
    "admitted on day 30": ([inpatient(130, 133)], 1, 0),
    "admitted on day 31": ([inpatient(131, 133)], 0, 0),
    "admitted twice": ([inpatient(110), inpatient(120)], 1, 0),
    "admitted to long-term care": ([inpatient(110, at=LONG_TERM)], 1, 0),
    "observed on day 30": ([observation(130, 131)], 1, 0),
    "observed on day 31": ([observation(131)], 0, 0),
    "ED the day before": ([outpatient(99)], 0, 0),
    "ED on day 0": ([outpatient(100)], 0, 1),
    "ED on day 30": ([outpatient(130)], 0, 1),
    "ED on day 31": ([outpatient(131)], 0, 0),
    "ED twice": ([outpatient(110), outpatient(120)], 0, 1),
    **{
        f"revenue {code}": ([outpatient(110, revenue=code)], 0, 1)
        for code in ("0450", "0451", "0452", "0456", "0459", "0981", "450")
    },
    **{f"revenue {code}": ([outpatient(110, revenue=code)], 0, 0) for code in ("0453", "0761")},
    "ED, then admitted": ([outpatient(110, 111), inpatient(111, 114)], 1, 0),
    "ED, admitted the next day": ([outpatient(110), inpatient(111, 114)], 1, 1),
    "ED, then observed": ([outpatient(110), observation(110, 111)], 1, 0),
    "ED and observation on one claim": (
        [outpatient(110, 112, CLM_ID="x"), observation(110, 112, CLM_ID="x")],
        1,
        0,
    ),
    "ED, then a planned admission": ([outpatient(110), inpatient(110, 111, CHEMOTHERAPY)], 0, 1),
    "a claim that is not final": ([inpatient(110, FINAL_ACTION="N")], 0, 0),
    # The planned-admission algorithm.
    "an always planned diagnosis": ([inpatient(110, 111, CHEMOTHERAPY)], 0, 0),
    "a transplant, though acute": ([inpatient(110, 111, PNEUMONIA, KIDNEY_TRANSPLANT)], 0, 0),
    "a planned category": ([inpatient(110, 111, ARTHRITIS, KNEE)], 0, 0),
    "a planned code": ([inpatient(110, 111, "M17.11", STENT.lstrip("0"))], 0, 0),
    "no procedure": ([inpatient(110, 111, ARTHRITIS)], 1, 0),
    "an acute category": ([inpatient(110, 111, PNEUMONIA, KNEE)], 1, 0),
    "an acute code": ([inpatient(110, 111, FRACTURE, KNEE)], 1, 0),
    "a Cesarean": ([inpatient(110, 111, PNEUMONIA, CESAREAN)], 0, 0),
    "a normal delivery": ([inpatient(110, 111, "O80")], 0, 0),
    "a psychiatric hospital": ([inpatient(110, at=PSYCH)], 0, 0),
    "a psychiatric unit": ([inpatient(110, at="01S001")], 0, 0),
    "an unmapped diagnosis": ([inpatient(110, 111, "U071", KNEE)], 1, 0),
    "a diagnosis split since": ([inpatient(110, 111, "N1830", KNEE)], 0, 0),
}

RESIDENTS = {
    **{name: facts for name, (facts, _) in COHORT.items()},
    **{name: USUAL + facts for name, (facts, *_) in OUTCOMES.items()},
    "gone home": [INDEX, stay(100, 110), ASSESSED, inpatient(125, 127), outpatient(120)],
    "back again": [INDEX, stay(100, 110), ASSESSED, *entering(114), outpatient(120)],
}


@pytest.mark.parametrize("name", COHORT)
def test_who_is_in_the_denominator(cases, name):
    reason = COHORT[name][1]
    for measure in ("521", "522"):
        assert cases.fraction(name, measure) == (0, 0 if reason else 1)
        assert (reason or "followed a hospital discharge") in cases.reasons(name, measure)


@pytest.mark.parametrize("name", OUTCOMES)
def test_what_is_in_the_numerator(cases, name):
    _, readmitted, seen = OUTCOMES[name]
    assert cases.fraction(name, "521") == (readmitted, 1)
    assert cases.fraction(name, "522") == (seen, 1)


def test_the_window_outlasts_the_stay(cases):
    assert cases.fraction("gone home", "521") == cases.fraction("gone home", "522") == (1, 1)


def test_a_readmission_is_the_index_of_the_next_stay(cases):
    assert cases.fraction("back again", "521") == (1, 2)
    assert cases.fraction("back again", "522") == (2, 2)


def test_a_readmission_within_the_day_of_entry_is_not_the_stay_before(tmp_path):
    facts = [INDEX, stay(100, 100), inpatient(100, at=CRITICAL_ACCESS)]
    folder = write(tmp_path, {"1": facts})
    [tally] = read_study(folder, YEAR, folder / "reference", ["521"]).tallies
    assert tally.cases["outcome"].to_list() == [1]
