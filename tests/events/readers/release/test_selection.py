"""The rows and columns that are taken from a table, and what is said of those that it lacks."""

import re

import pytest

from fivestar.events.readers.release.dating import Stacked
from fivestar.events.readers.release.release import Release
from support.releases import CCN, PER_DAY
from support.snapshots import (
    LONG,
    MONTANA,
    A,
    B,
    C,
    averages,
    citations,
    cited,
    claims,
    cut_points,
    dated,
    fact,
    listed,
    mds,
    parts,
    period,
    qrp,
    read,
    read_rows,
    refusal,
    shared_events,
    snapshots,
    surveyed,
    values,
    without,
    write,
)

CYCLE = (
    *("Total Number of Health Deficiencies", "Health Deficiency Score"),
    *("Number of Health Revisits", "Total Health Score"),
)
TURNOVER = ("Total nursing staff turnover", "Registered Nurse turnover")
LONG_STAY, SHORT_STAY = (f"Percentage of {stay} stay residents" for stay in ("long", "short"))


def cycle(n):
    day = "Standard Survey Health Date" if n == 1 else "Standard Health Survey Date"
    return [f"Rating Cycle {n} {title}" for title in (day, *CYCLE)]


def lacks(row, month):
    """The titles that are said to be missing."""
    return set(re.findall('"(.*?)"', " ".join(read_rows(row | dated(month)).warnings)))


@pytest.mark.parametrize("row", [cited(), surveyed(), mds(), claims(), cut_points(), period()])
def test_each_column_that_a_table_cannot_do_without(row):
    """All that these rows have, but a Processing Date, and the one that tells what they are."""
    marks = ("Four Quarter Average Score", "Adjusted Score", "Type of Survey", "5 Stars")
    signs = {"Four Quarter Average Score": "Q1 Measure Score", "Adjusted Score": "Observed Score"}
    signs |= {"Type of Survey": "Survey Cycle", "5 Stars": "1 Star"}
    row = row | {signs[mark]: "" for mark in marks if mark in row}
    for title in without(row, "Processing Date", *signs.values()):
        cause = f'a.csv, line 1: the column "{title}" is missing'
        assert refusal(read_rows, without(row, title)) == cause


@pytest.mark.parametrize(
    ("row", "title"),
    [(listed(), CCN), (averages() | {"QM401": 1}, "State or Nation")],
)
def test_a_table_that_does_not_say_whose_figures_it_has(row, title):
    cause = f'a.csv, line 1: the column "{title}" is missing'
    assert refusal(read_rows, without(row, title)) == cause


def test_the_warning_counts_and_names_the_columns():
    start = "a.csv is read as HealthCitations, but lacks"
    assert read_rows(cited(flags="YNN")).warnings == [
        f'{start} 2 columns that ratings use: "Citation under IDR", "Citation under IIDR".'
    ]
    row = cited(flags="YNN") | {"Citation under IDR": "N"}
    assert read_rows(row).warnings == [f'{start} a column that ratings use: "Citation under IIDR".']
    assert read_rows(row | {"Citation under IIDR": "N"}).warnings == []


def test_the_columns_that_cms_has_always_published():
    assert lacks(listed(), "2016-01") == {
        *("Health Inspection Rating", "Staffing Rating", "QM Rating", "Special Focus Status"),
        *("Staffing Rating Footnote", "Reported Staffing Footnote"),
        *(*cycle(1), *cycle(2), "Total Weighted Health Survey Score"),
        *(
            f"{kind} {staff} {PER_DAY}"
            for kind in ("Reported", "Case-Mix", "Adjusted")
            for staff in ("RN", "Total Nurse")
        ),
    }
    assert "Overall Rating" in lacks(
        without(listed(), "Overall Rating") | {"QM Rating": 1}, "2016-01"
    )
    assert lacks(averages(), "2016-01") == {
        f"{LONG_STAY} whose need for help with daily activities has increased",
        f"{LONG_STAY} with a catheter inserted and left in their bladder",
        f"{LONG_STAY} with a urinary tract infection",
        f"{LONG_STAY} experiencing one or more falls with major injury",
        f"{LONG_STAY} who received an antipsychotic medication",
        f"{LONG_STAY} whose ability to walk independently worsened",
        f"{SHORT_STAY} who newly received an antipsychotic medication",
        f"{SHORT_STAY} who were rehospitalized after a nursing home admission",
        f"{SHORT_STAY} who had an outpatient emergency department visit",
    }


@pytest.mark.parametrize(
    ("row", "lacking", "having", "titles"),
    [
        (listed(), "2019-03", "2019-04", cycle(3)),
        (listed(), "2025-07", "2025-06", cycle(3)),
        (listed(), "2019-09", "2019-10", ["Abuse Icon"]),
        (listed(), "2022-07", "2022-08", [f"Adjusted Weekend Total Nurse {PER_DAY}"]),
        (
            *(listed(), "2022-06", "2022-07"),  # published from January, but rated from July
            [
                "Total number of nurse staff hours per resident per day on the weekend",
                *(f"{title}{note}" for title in TURNOVER for note in ("", " footnote")),
                "Number of administrators who have left the nursing home",
                "Administrator turnover footnote",
            ],
        ),
        (
            cited(day="2020-01-01"),
            "2020-12",
            "2021-01",
            ["Infection Control Inspection Deficiency"],
        ),
        (
            cited(day="2020-01-01"),
            "2022-12",
            "2023-01",
            ["Citation under IDR", "Citation under IIDR"],
        ),
        (
            averages(),
            "2018-07",
            "2018-08",
            [f"Case-Mix {s} {PER_DAY}" for s in ("RN", "Total Nurse")],
        ),
        (
            *(averages(), "2019-03", "2019-04"),
            [
                f"Number of {what} per 1000 long-stay resident days"
                for what in ("hospitalizations", "outpatient emergency department visits")
            ],
        ),
    ],
)
def test_a_column_is_missed_only_in_the_months_that_had_it(row, lacking, having, titles):
    """The months are those of the data dictionaries' tables of revisions."""
    assert lacks(row, having) - lacks(row, lacking) == set(titles)


def test_rows_that_no_rating_uses_are_not_even_checked():
    fire = [cited(B, "?") | {"Deficiency Prefix": prefix} for prefix in ("K", "e ")]
    assert citations(read_rows(cited(), *fire)) == {A: ["F689 G"]}
    assert values(read_rows(mds(), mds(B, 404, "?")), "mds") == {A: {"410": 2}}
    assert len(read_rows(period(), period("401", "?", "?")).shared) == 1


def test_the_qrps_rows_for_the_nation_and_for_hospitals_are_passed_over():
    others = ("NATION", " nation ", "53U001", "53w001", "53Y001", "53Z301", "530001", "531301")
    rows = map(qrp, (A, *others, "53A001"))
    assert values(read_rows(*rows), "qrp") == {ccn: {"S_038": 3} for ccn in (A, "53A001")}
    assert "'NATION' is not a CCN" in refusal(read_rows, claims("NATION"))


def test_states_are_chosen_by_the_state_column_if_there_is_one():
    rows = [listed(A) | {"State": "Montana"}, listed(MONTANA) | {"State": "WY"}, listed(B)]
    assert list(read(write("a.csv", *rows), states=("MT", "RI")).homes) == [A]


def test_states_are_chosen_by_the_ccn_if_there_is_none():
    path = write("a.csv", surveyed(A), surveyed("15009"), surveyed(MONTANA))
    assert list(read(path, states=("AL", "MT")).homes) == ["015009", MONTANA]


def test_every_states_averages_are_kept_whichever_are_chosen():
    snapshot = read(write("a.csv", averages("NATION"), averages("WY")), states=("MT",))
    assert [event.state for event in shared_events(snapshot)] == ["NATION", "WY"]


def test_a_state_that_cannot_be_told_is_refused():
    path = write("a.csv", listed() | {"State": "Wyo"})
    cause = "a.csv, line 2: State: 'Wyo' is not a state (such as RI)"
    assert refusal(read, path, states=("MT",)) == cause


def test_a_stack_is_read_month_by_month():
    rows = [
        claims(ccn, code, n) | dated(f"2025-0{n}")
        for n in (2, 1)
        for ccn, code in ((A, 521), (MONTANA, 521), ("275002", 999))
    ]
    read = snapshots(write("a.csv", *rows), states=("MT",))
    assert [(snapshot.month, values(snapshot, "claims")) for snapshot in read] == [
        ("2025-01", {MONTANA: {"521": 1}}),
        ("2025-02", {MONTANA: {"521": 2}}),
    ]


def renamed(stars):
    """A row of 2020-07, the last month of the short titles."""
    return {"PROVNUM": B, "survey_rating": stars, **dated("2020-07")}


def test_in_a_stack_each_month_fills_one_of_a_columns_titles():
    path = write(
        "a.csv", listed() | {"Health Inspection Rating": 5, "survey_rating": 1}, renamed(2)
    )
    assert [fact(snapshot, "inspection") for snapshot in snapshots(path)] == [{B: 2}, {A: 5}]


def test_a_fault_in_a_stack_is_told_under_the_title_that_has_it():
    path = write("a.csv", listed() | {"Health Inspection Rating": 5}, renamed(6))
    assert (
        refusal(snapshots, path) == "a.csv, line 3: survey_rating: '6' is not a rating from 1 to 5"
    )


def test_a_stack_needs_its_columns_too():
    rows = [without(surveyed(), CCN) | dated(month) for month in ("2025-09", "2025-10")]
    assert (
        refusal(snapshots, write("a.csv", *rows)) == f'a.csv, line 1: the column "{CCN}" is missing'
    )


def test_a_long_file_that_turns_out_to_be_a_stack():
    respelt = listed(B) | {"Processing Date": "10/01/2025"}
    assert list(read_rows(listed(A) | LONG, respelt).homes) == [A, B]
    with pytest.raises(Stacked) as caught:
        read_rows(listed(A) | LONG, listed(B), listed(C) | dated("2025-09"))
    cause = "it has rows of 2025-10 and of 2025-09: give one month at a time"
    assert str(caught.value) == f"a.csv, line 4: {cause}"


def test_a_long_file_with_a_later_row_that_has_no_date():
    cause = "a.csv, line 3: Processing Date: no date"
    assert refusal(read_rows, listed(A) | LONG, listed(B) | {"Processing Date": ""}) == cause


@pytest.mark.parametrize("month", [None, "2025-10"], ids=["one month", "of a stack"])
def test_the_reading_of_a_large_file_is_reported(month, monkeypatch):
    monkeypatch.setattr("fivestar.events.readers.delimited.SMALL", 0)
    [part], tasks = parts(write("a.csv", listed())), set()
    Release("2025-10", [part._replace(month=month)]).scan(lambda task, *_: tasks.add(task))
    assert tasks == {"Reading a.csv"}
