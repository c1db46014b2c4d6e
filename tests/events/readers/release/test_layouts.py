"""Which of CMS's tables a file is."""

from datetime import date
from typing import get_args

import pytest

from fivestar.events.readers.batch import gather
from fivestar.events.readers.release.layouts import NAMES, Layout
from fivestar.events.release import ReleaseFile
from support.releases import CCN, PER_DAY
from support.snapshots import (
    OCTOBER,
    A,
    averages,
    cited,
    claims,
    cut_points,
    dated,
    fact,
    listed,
    mds,
    origin,
    pack,
    parts,
    period,
    read,
    read_rows,
    shared_events,
    surveyed,
    told,
    without,
    write,
)

MARKS = {
    "intervals": ["Data Collection Period From Date", "Data Collection Period Through Date"],
    "averages": ["State or Nation", "C1_HLTH_DEFS_CNT", "QM401", "QM410"],
    "cut_points": ["5 Stars", "1 Star", "X5.Stars", "X1.Star"],
    "citations": [
        "Scope Severity Code",
        "Standard Deficiency",
        "Deficiency Corrected",
        "DEFPREF",
        "DEFSTAT",
    ],
    "survey_dates": ["Type of Survey", "Survey Cycle"],
    "mds": ["Four Quarter Average Score", "Q1 Measure Score", "measure_score_4qtr_avg"],
    "claims": ["Adjusted Score", "Observed Score", "Score_Adjusted", "Score_Observed"],
    "provider": [
        *("Overall Rating", "Health Inspection Rating", "Staffing Rating", "QM Rating"),
        *("survey_rating", "quality_rating", "Special Focus Status", "SFFStatus"),
        *("Rating Cycle 1 Standard Survey Health Date", "cycle_1_survey_date"),
        *("Rating Cycle 1 Health Deficiency Score", "cycle_1_defs_score"),
        *("Total Weighted Health Survey Score", "WEIGHTED_ALL_CYCLES_SCORE"),
        *(f"Reported RN {PER_DAY}", "RNHRD", f"Adjusted RN {PER_DAY}", "adj_rn"),
    ],
    "penalties": ["Penalty Type", "pnlty_type"],
    "owners": ["Owner Name"],
}


def sorted_as(*rows):
    """A layout, or else what becomes of the file."""
    batch = gather([write("a.csv", *({CCN: A} | row for row in rows))])
    return batch.parts[0].layout if batch.parts else "skipped" if batch.skipped else "unknown"


def with_titles(*titles):
    return sorted_as(dict.fromkeys(titles, 1))


def test_every_layout_has_a_name_for_messages():
    assert set(get_args(Layout)) == NAMES.keys() == {*MARKS, "qrp"}


@pytest.mark.parametrize("layout", MARKS)
def test_any_one_of_a_tables_own_columns_tells_it(layout):
    assert {title: with_titles(title) for title in MARKS[layout]} == dict.fromkeys(
        MARKS[layout], layout
    )


@pytest.mark.parametrize(
    ("titles", "found"),
    [
        (["Score", "Measure Code"], "qrp"),
        (["Start Date", "Measure Code"], "qrp"),
        (["CMS Region", "Measure Code"], "qrp"),
        (["Score", "Footnote", "End Date"], "qrp"),
        (["Score", "Footnote"], "unknown"),
        (["Score", "End Date"], "unknown"),
        (["Score", "Overall Rating"], "provider"),
    ],
)
def test_the_qrps_titles_are_so_plain_that_it_takes_more_than_one(titles, found):
    assert with_titles(*titles) == found


def test_the_averages_have_columns_of_provider_info_too():
    assert with_titles("Overall Rating", "State or Nation") == "averages"


@pytest.mark.parametrize(
    "title",
    [
        *("Deficiency Prefix and Number", "Health Survey Date", "H_SURVEY_DATE"),
        *("SNF VBP Program Ranking", "Range of Performance Scores"),
        "Percent of residents who are up-to-date on their vaccines",
        *("Date vaccination data last updated", "Number of facilities with an abuse icon"),
        *("Footnote Code", "Footnote Description", "Tag Version", "NEW_OLDTAG"),
    ],
)
def test_tables_that_are_not_kept(title):
    assert with_titles(title) == "skipped"


@pytest.mark.parametrize("title", ["Deficiency Prefix", "DEFPREF"])
def test_until_2018_health_and_fire_safety_were_one_table(title):
    k, e, f = ({"Tag Version": "", "DEFSTAT": "", title: prefix} for prefix in ("K", "e ", "F"))
    assert sorted_as(k, e) == "skipped"
    assert sorted_as(*[k] * 199, f) == "citations"
    assert sorted_as(*[k] * 200, f) == "skipped"  # only the first 200 rows are looked at


def test_cut_points_whose_titles_stata_has_stripped_of_digits():
    titles = ("state", "stars", "v3", "v4", "v5", "star")
    row = dict(zip(titles, [*cut_points().values(), ">33"], strict=True))
    assert shared_events(read_rows(row))[0].limits == (9, 15, 21, 33)
    assert list(parts("a.csv")[0].table.titles) == [
        *("state", "5 Stars", "4 Stars", "3 Stars", "2 Stars", "star")
    ]
    for other in ("stars", "v4", "star"):
        assert sorted_as(without(row, other)) == "unknown"


@pytest.mark.parametrize("title", [CCN, "Federal Provider Number", "CCN", "PROVNUM"])
def test_the_titles_of_a_ccn(title):
    assert list(read_rows({title: A, "Overall Rating": 3}).homes) == [A]


@pytest.mark.parametrize("title", ["State", "Provider State"])
def test_the_titles_of_a_state(title):
    assert fact(read_rows(listed() | {title: "wy"}), "state") == {A: "WY"}


@pytest.mark.parametrize(
    ("row", "name"),
    [
        (cited(), "HealthCitations"),
        (surveyed(), "SurveyDates"),
        (mds(), "QualityMsr_MDS"),
        (claims(), "QualityMsr_Claims"),
        (averages(), "StateUSAverages"),
        (period(), "DataCollectionIntervals"),
    ],
)
def test_messages_call_a_table_as_cms_does(row, name):
    files = write("old.csv", row | dated("2025-09")), write("provider.csv", listed())
    snapshot = read(pack("a.zip", *files))
    assert told(snapshot) == [f"The release of 2025-10 repeats the {name} of 2025-09."]


@pytest.mark.parametrize(
    ("zips", "archive"),
    [
        ([], None),
        (["mine.zip"], None),
        (["homes_2025-10-29.zip"], "homes_2025-10-29.zip"),
        (["homes_2025-10-29.zip", "b_2025-12-30.zip", "a_2025-12-31.zip"], "homes_2025-10-29.zip"),
    ],
)
def test_what_the_log_keeps_of_a_file(zips, archive):
    path = write("tables/a.csv", listed())
    for name in zips:  # each inside the next
        path = pack(name, path)
    [part] = parts(path, states=("WY",))
    filed = ReleaseFile(**OCTOBER, table="provider", archive=archive, states=("WY",))
    assert (part.filed(date(2025, 10, 1)), part.origin) == (filed, origin("tables/a.csv"))


def test_a_file_is_of_every_state_unless_some_are_chosen():
    [part] = gather([write("a.csv", listed())]).parts
    assert part.filed(date(2025, 10, 1)) == ReleaseFile(**OCTOBER, table="provider")
