"""Tables 4 and 10, each rule on both sides of its boundary."""

import pytest

from support.claims import (
    ARTHRITIS,
    CHEMOTHERAPY,
    CRITICAL_ACCESS,
    KNEE,
    LONG_TERM,
    NO_MEDICARE,
    PSYCH,
    REHAB,
    day,
    enrolled,
    hospice,
    inpatient,
    observation,
    outpatient,
    stay,
)

ALL_YEAR = stay(-200)

# Long-stay days in 2018.
DAYS = {
    "all year": ([ALL_YEAR], 365),
    "100 days": ([stay(0, 100)], 0),
    "101 days": ([stay(0, 101)], 1),
    "day 101 is the first of the period": ([stay(-100)], 365),
    "day 101 is the second": ([stay(-99)], 364),
    "day 101 is the last": ([stay(264)], 1),
    "day 101 is after the period": ([stay(265)], 0),
    "left on the first day": ([stay(-200, 0)], 0),
    "left on the second": ([stay(-200, 1)], 1),
    "left after the period": ([stay(-200, 400)], 365),
    "29 days away": ([stay(0, 60), stay(89, 149)], 60 + 60 - 100),
    "30 days away": ([stay(0, 60), stay(90, 150)], 0),
    "long-stay, then 29 away": ([stay(-200, 10), stay(39, 49)], 10 + 10),
    "long-stay, then 30 away": ([stay(-200, 10), stay(40, 145)], 10 + 5),
    "days away do not add up to 100": ([stay(0, 50), stay(70, 120)], 0),
    "days in another home do not either": ([stay(0, 60), stay(60, 120, ccn="015010")], 0),
    "a short while in another home": ([stay(0, 60), stay(60, 70, ccn="015010"), stay(70, 120)], 10),
    "died": ([ALL_YEAR, enrolled(buy_in="330000000000", BENE_DEATH_DT=day(40))], 40),
    "in hospital within a stay": ([ALL_YEAR, inpatient(10, 14, CHEMOTHERAPY)], 365 - 4),
    "30 days in hospital within a stay": ([ALL_YEAR, inpatient(10, 40, at=PSYCH)], 365 - 30 - 100),
    "hospice": ([ALL_YEAR, hospice(10, 19)], 365 - 10),
    "hospice claims overlap": ([ALL_YEAR, hospice(10, 19), hospice(12, 13), hospice(19, 24)], 350),
    "hospice ends before the period": ([ALL_YEAR, hospice(-50, -1)], 365),
    "hospice on its first day": ([ALL_YEAR, hospice(-50, 0)], 364),
    "hospice days still add up to 100": ([stay(0, 110), hospice(0, 99)], 10),
    "hospice throughout": ([ALL_YEAR, hospice(-5, 400)], 0),
    "a plan before entry": ([ALL_YEAR, enrolled(2017, plan="CCCCC0000000")], 365),
    "a plan in the month of entry": ([ALL_YEAR, enrolled(2017, plan="00000C000000")], 0),
    "a plan in the month of discharge": ([stay(-200, 40), enrolled(plan="0C0000000000")], 0),
    "a plan the month after": ([stay(-200, 40), enrolled(plan="00CCCCCCCCCC")], 40),
    "a plan after the period": ([ALL_YEAR, enrolled(2019, plan="C" * 12)], 365),
    "a month without Medicare": ([ALL_YEAR, enrolled(buy_in="333333333330")], 0),
    "Part A only": ([ALL_YEAR, enrolled(buy_in="1" * 12)], 365),
    "no Medicare": ([ALL_YEAR, NO_MEDICARE, inpatient(10)], 0),
    "entered before the beneficiary files": ([stay(-2000)], 365),
}

# Hospitalizations, and ED visits.
EVENTS = {
    "each one counts": (
        [ALL_YEAR, inpatient(5), observation(9), outpatient(2), outpatient(3)],
        2,
        2,
    ),
    "on day 100": ([stay(0), observation(99), outpatient(99, 100, at=CRITICAL_ACCESS)], 0, 0),
    "admitted on day 101": ([stay(0), observation(100)], 1, 0),
    "ED on day 101": ([stay(0), outpatient(100)], 0, 1),
    "before the period": ([ALL_YEAR, inpatient(-1), outpatient(-2)], 0, 0),
    "on its first and last days": ([ALL_YEAR, inpatient(0), outpatient(364)], 1, 1),
    "after the period": ([ALL_YEAR, inpatient(365), outpatient(366)], 0, 0),
    "on the day of discharge": ([stay(-200, 50), inpatient(50, 55)], 1, 0),
    "the day after discharge": ([stay(-200, 50), inpatient(51, 55), stay(55)], 0, 0),
    "ED, admitted after midnight": ([stay(-200, 50), outpatient(50, 51), inpatient(51, 55)], 1, 0),
    "ED, observed after midnight": ([stay(-200, 50), outpatient(50, 51), observation(51)], 1, 0),
    "both on one claim": ([stay(-200, 50), inpatient(50, 55, CLM_ADMSN_DT=day(51))], 1, 0),
    "two nights in the ED": (
        [stay(-200, 50), inpatient(50, 55, CLM_ADMSN_DT=day(52), REV_CNTR="0450")],
        1,
        0,
    ),
    "tests before admission": ([stay(-200, 50), inpatient(50, 55, CLM_ADMSN_DT=day(52))], 0, 0),
    "ED from home, admitted": ([stay(-200, 50), outpatient(51, 52), inpatient(52, 55)], 0, 0),
    "ED on the last night": ([stay(-200, 364), outpatient(364, 365), inpatient(365, 369)], 1, 0),
    "ED the night before": ([stay(-200, -1), outpatient(-1, 0), inpatient(0, 3), stay(3)], 0, 0),
    "ED while away": ([stay(-200, 50), outpatient(51), stay(55)], 0, 0),
    "out and back in a day": ([stay(-200, 50), observation(50), stay(50)], 1, 0),
    "back and out in a day": (
        [stay(-200, 50), inpatient(50, 55), stay(55, 55), inpatient(55, 58), stay(58)],
        2,
        0,
    ),
    "the last day of hospice": ([ALL_YEAR, hospice(10, 19), inpatient(19), outpatient(10)], 0, 0),
    "either side of hospice": ([ALL_YEAR, hospice(10, 19), inpatient(20), outpatient(9)], 1, 1),
    "critical access": ([ALL_YEAR, inpatient(10, at=CRITICAL_ACCESS)], 1, 0),
    "other hospitals": ([ALL_YEAR, inpatient(10, at=LONG_TERM), observation(20, at=REHAB)], 0, 0),
    "planned": ([ALL_YEAR, inpatient(10, 12, ARTHRITIS, KNEE)], 0, 0),
    "ED, then planned": ([ALL_YEAR, outpatient(10), inpatient(10, 12, CHEMOTHERAPY)], 0, 0),
    "ED, then observed": ([ALL_YEAR, outpatient(9, 10), observation(10, 11)], 1, 0),
    "observed, then admitted": ([ALL_YEAR, observation(10, 11), inpatient(11, 14)], 1, 0),
    "observed, admitted a day on": ([ALL_YEAR, observation(10, 11), inpatient(12, 14)], 2, 0),
    "a transfer": ([ALL_YEAR, inpatient(10, 12), inpatient(12, 15, at="010001")], 1, 0),
    "interim bills": (
        [ALL_YEAR, inpatient(10, 12), inpatient(13, 15, CLM_ADMSN_DT=day(10))],
        1,
        0,
    ),
    "no claim IDs": ([ALL_YEAR, outpatient(10, CLM_ID=""), inpatient(10, CLM_ID="")], 1, 0),
    "two ED lines": ([ALL_YEAR, outpatient(10), outpatient(10, revenue="0981")], 0, 1),
}

RESIDENTS = {name: facts for name, (facts, *_) in (DAYS | EVENTS).items()}


@pytest.mark.parametrize("name", DAYS)
def test_which_days_are_in_the_denominator(cases, name):
    assert cases.fraction(name, "551") == cases.fraction(name, "552") == (0, DAYS[name][1])


@pytest.mark.parametrize("name", EVENTS)
def test_what_is_in_the_numerator(cases, name):
    found = cases.fraction(name, "551")[0], cases.fraction(name, "552")[0]
    assert found == EVENTS[name][1:]


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("100 days", "not past day 100"),
        ("hospice throughout", "in hospice throughout"),
        ("left on the first day", "no night in the home in the period"),
        ("a plan in the month of entry", "in managed care"),
        ("planned", "a planned admission"),
        ("the last day of hospice", "in hospice"),
        ("observed, then admitted", "continues a hospitalization already counted"),
        ("interim bills", "part of a visit listed under another claim"),
        ("the day after discharge", "not on a counted long stay in the period"),
    ],
)
def test_the_trail_says_why(cases, name, reason):
    assert reason in cases.reasons(name, "551")
