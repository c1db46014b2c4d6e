"""A column under an earlier title reads as it does under today's."""

import pytest

from support.releases import PER_DAY
from support.snapshots import (
    averages,
    cited,
    claims,
    facts,
    listed,
    mds,
    read_rows,
    shared_events,
)

DAY = "2019-08-12"
CYCLE = {
    "Total Number of Health Deficiencies": "defs",
    "Number of Complaint Health Deficiencies": "nfromcomp",
    "Health Deficiency Score": "defs_score",
    "Number of Health Revisits": "numrevis",
    "Total Health Score": "total_score",
}
# Today's title, a cell, and the earlier titles. The short ones: data dictionary of January 2020.
PROVIDER = [
    ("Provider Name", "Elm", "PROVNAME"),
    ("Special Focus Status", "Y", "SFFStatus", "Special Focus Facility", "SFF"),
    ("Abuse Icon", "Y", "ABUSE", "ABUSE_ICON"),
    ("Health Inspection Rating", 2, "survey_rating"),
    ("Health Inspection Rating Footnote", 1, "survey_rating_fn"),
    ("QM Rating", 3, "quality_rating"),
    ("QM Rating Footnote", 20, "quality_rating_fn"),
    ("Long-Stay QM Rating", 4, "ls_quality_rating"),
    ("Short-Stay QM Rating", 5, "ss_quality_rating"),
    ("Staffing Rating Footnote", 12, "staffing_rating_fn"),
    ("Reported Staffing Footnote", 6, "STAFFING_FLAG"),
    (f"Reported Nurse Aide {PER_DAY}", 2.1, "AIDHRD", f"Reported CNA {PER_DAY}"),
    (f"Reported RN {PER_DAY}", 0.6, "RNHRD"),
    (f"Reported Total Nurse {PER_DAY}", 3.9, "TOTHRD"),
    (f"Case-Mix RN {PER_DAY}", 0.4, "CM_RN", "exp_rn", f"Expected RN {PER_DAY}"),
    (
        f"Case-Mix Total Nurse {PER_DAY}",
        3.2,
        "CM_TOTAL",
        "exp_total",
        f"Expected Total Nurse {PER_DAY}",
    ),
    (f"Adjusted RN {PER_DAY}", 0.5, "adj_rn"),
    (f"Adjusted Total Nurse {PER_DAY}", 3.8, "adj_total"),
    (
        *("Rating Cycle 1 Standard Survey Health Date", DAY, "cycle_1_survey_date"),
        *("Cycle 1 Standard Survey Health Date", "Rating Cycle 1 Standard Health Survey Date"),
    ),
    *(
        (f"Rating Cycle {n} Standard Health Survey Date", DAY, f"cycle_{n}_survey_date")
        for n in (2, 3)
    ),
    *(
        (f"Rating Cycle {n} {title}", 10 * n + at, f"cycle_{n}_{short}", f"Cycle {n} {title}")
        for n in (1, 2, 3)
        for at, (title, short) in enumerate(CYCLE.items())
    ),
    ("Total Weighted Health Survey Score", 2.5, "WEIGHTED_ALL_CYCLES_SCORE"),
    ("Chain Name", "Elms", "Affiliated Entity Name"),
    ("Chain ID", 7, "Affiliated Entity ID"),
]


@pytest.mark.parametrize("age", [0, 1, 2])
def test_provider_info(age):
    today = {title: cell for title, cell, *_ in PROVIDER}
    earlier = {titles[age % len(titles)]: cell for _, cell, *titles in PROVIDER}
    assert facts(read_rows(listed() | earlier)) == facts(read_rows(listed() | today))


@pytest.mark.parametrize(
    ("row", "titles"),
    [
        (
            cited() | {"Deficiency Corrected": "Past Non-Compliance"},
            "PROVNUM survey_date_output DEFPREF TAG SCOPE DEFSTAT standard complaint FILEDATE",
        ),
        (mds(), "PROVNUM msr_cd measure_score_4qtr_avg FILEDATE"),
        (claims(), "PROVNUM msr_cd Score_Adjusted FILEDATE"),
        (averages() | {"QM401": 1}, "STATE FILEDATE QM401"),
    ],
)
def test_the_other_tables(row, titles):
    row = row | {"Processing Date": "2025-06-01"}
    today, earlier = read_rows(row), read_rows(dict(zip(titles.split(), row.values(), strict=True)))
    assert (facts(earlier), shared_events(earlier)) == (facts(today), shared_events(today))
    assert earlier.month == "2025-06"


def test_todays_title_wins_over_an_earlier_one():
    [known] = facts(read_rows(listed() | {"quality_rating": 1, "QM Rating": 5})).values()
    assert known["quality"] == 5
