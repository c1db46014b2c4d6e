"""ProviderInfo: who a home is, CMS's stars, and its rating cycles."""

from datetime import date
from decimal import Decimal

import pytest

from fivestar.events.release import Cycle
from support.snapshots import A, B, fact, facts, listed, read, read_rows, refusal, row, write

FIRST, SECOND = (
    "Rating Cycle 1 Standard Survey Health Date",
    "Rating Cycle 2 Standard Health Survey Date",
)
COUNTS = (
    *("Total Number of Health Deficiencies", "Number of Complaint Health Deficiencies"),
    *("Health Deficiency Score", "Number of Health Revisits", "Total Health Score"),
)
LISTED = {"provider": True, "roster": True}


def home(cells):
    return facts(read_rows(listed() | cells))[A]


def test_every_column_but_the_cycles_and_staffing():
    cells = {
        **{
            "Provider Name": " Elm  Manor",
            "State": "WY",
            "Chain Name": "Elms ",
            "Chain ID": "70.0",
        },
        **{"Special Focus Status": "SFF", "Abuse Icon": "Y", "Overall Rating": 1},
        **{"Health Inspection Rating": 2, "Staffing Rating": 3, "QM Rating": 4},
        **{"Long-Stay QM Rating": 5, "Short-Stay QM Rating": "1.0", "RN Staffing Rating": 2},
    }
    assert home(cells) == {
        **{"name": "Elm Manor", "state": "WY", "chain": "Elms", "chain_id": "70"},
        **{"special_focus": True, "abuse_icon": True, "overall": 1, "inspection": 2, "staffing": 3},
        **{"quality": 4, "long_stay": 5, "short_stay": 1, "rn_staffing": 2},
        **{"quality_unvalidated": False, **LISTED},
    }


def test_a_blank_cell_is_a_fact_and_a_missing_column_is_none():
    cells = {"Overall Rating": "", "Abuse Icon": "", "Chain Name": "NA", "Chain ID": "NA"}
    assert home(cells) == {
        "overall": None,
        "abuse_icon": None,
        "chain": "",
        "chain_id": "",
        **LISTED,
    }


def test_a_candidate_is_not_in_special_focus():
    statuses = dict.fromkeys(("SFF", "Y", "yes", "TRUE"), True)
    statuses |= dict.fromkeys(("SFF Candidate", "N", "no", "FALSE", "", "NA"), False)
    rows = (listed(535001 + n) | {"Special Focus Status": s} for n, s in enumerate(statuses))
    assert list(fact(read_rows(*rows), "special_focus").values()) == list(statuses.values())


@pytest.mark.parametrize(
    ("title", "cell", "cause"),
    [
        ("Overall Rating", "0", "'0' is not a rating from 1 to 5"),
        ("QM Rating", "6", "'6' is not a rating from 1 to 5"),
        ("Special Focus Status", "Graduate", "'Graduate' is neither SFF nor SFF Candidate"),
        ("Abuse Icon", "maybe", "'maybe' is neither Y nor N"),
        ("Rating Cycle 1 Number of Health Revisits", "1.5", "'1.5' is not a whole number"),
        ("Total Weighted Health Survey Score", "-1", "'-1' is negative"),
        (FIRST, "soon", "'soon' is not a date (such as 2026-06-01)"),
    ],
)
def test_a_cell_that_cannot_be_read(title, cell, cause):
    assert refusal(home, {title: cell}) == f"a.csv, line 2: {title}: {cause}"


@pytest.mark.parametrize(
    ("note", "unvalidated"),
    [
        *(
            ("20", True),
            ("20.0", True),
            ("2, 20", True),
            ("Footnote 20", True),
            ("see 2, 20", True),
        ),
        *(("21", False), ("", False), ("0.20", False), ("200", False), ("1020", False)),
        ("Fewer than 20 residents were assessed", False),
    ],
)
def test_footnote_20_is_found_among_codes_but_not_in_other_numbers(note, unvalidated):
    assert home({"QM Rating": 1, "QM Rating Footnote": note})["quality_unvalidated"] is unvalidated


def test_three_cycles():
    days = {FIRST: "2025-03-03", SECOND: "2024-03-04", SECOND.replace("2", "3"): "2023-03-05"}
    counts = {
        f"Rating Cycle {n} {t}": 10 * n + at for n in (1, 2, 3) for at, t in enumerate(COUNTS)
    }
    assert home(days | counts | {"Total Weighted Health Survey Score": "20.667"}) == {
        "cycles": (
            Cycle(date(2025, 3, 3), citations=10, complaints=11, points=12, revisits=13, total=14),
            Cycle(date(2024, 3, 4), 20, 21, 22, 23, 24),
            Cycle(date(2023, 3, 5), 30, 31, 32, 33, 34),
        ),
        **{"score": Decimal("20.667"), "too_new": False, "overall": 3, **LISTED},
    }


def test_from_july_2025_the_second_cycle_is_called_2_3():
    counts = {f"Rating Cycle 2/3 {title}": at for at, title in enumerate(COUNTS)}
    cycles = home({FIRST: "2025-03-03", SECOND: "2024-03-04"} | counts)["cycles"]
    assert cycles == (Cycle(date(2025, 3, 3)), Cycle(date(2024, 3, 4), 0, 1, 2, 3, 4))


@pytest.mark.parametrize(
    ("title", "cycles"),
    [
        ("Health Deficiency Score", (Cycle(points=0),)),
        ("Total Health Score", (Cycle(total=0),)),
        ("Number of Health Revisits", ()),
    ],
)
def test_a_cycle_with_no_date_needs_a_score(title, cycles):
    assert home({f"Rating Cycle 1 {title}": 0})["cycles"] == cycles


def test_the_weighted_score_alone():
    rows = (row(ccn, {"Total Weighted Health Survey Score": 4}) for ccn in (A, B))
    known = {"score": 4, "cycles": (), "too_new": False, **LISTED}
    assert facts(read_rows(*rows)) == {A: known, B: known}


@pytest.mark.parametrize("shows", [1, 2, 3])
def test_any_cycles_date_may_show_that_days_come_first(shows):
    titles = (FIRST, SECOND, SECOND.replace("2", "3"))
    cells = {title: f"{13 if n == shows else 3}/04/2024" for n, title in enumerate(titles, 1)}
    assert [cycle.survey_date.month for cycle in home(cells)["cycles"]] == [4, 4, 4]


def test_so_may_the_processing_date():
    cells = {FIRST: "03/04/2025", "Processing Date": "25/10/2025"}
    assert home(cells)["cycles"] == (Cycle(date(2025, 4, 3)),)


@pytest.mark.parametrize(
    ("cells", "too_new"),
    [
        ({FIRST: "2025-03-03", SECOND: "2024-03-04"}, False),
        ({FIRST: "2025-03-03", SECOND: ""}, True),
        ({FIRST: "2025-03-03"}, False),  # the file does not say whether there was a second
        ({"Rating Cycle 1 Total Health Score": "", SECOND: "2024-03-04"}, False),
    ],
)
def test_a_home_with_one_standard_survey_is_too_new(cells, too_new):
    assert home(cells)["too_new"] is too_new


@pytest.mark.parametrize(
    ("note", "too_new"),
    [
        *(("1", True), ("18", False), (" Too New to Rate", True)),
        ("Newly certified nursing home with less than 12-15 months of data available.", True),
        ("Not enough data available to calculate a star rating.", False),
    ],
)
def test_or_one_with_footnote_1_or_its_sentence(note, too_new):
    assert home({FIRST: "", "Health Inspection Rating Footnote": note})["too_new"] is too_new


def test_a_home_may_be_listed_twice_only_with_the_same_figures():
    assert fact(read_rows(listed(A), listed(B, 4), listed(A)), "overall") == {A: 3, B: 4}
    cause = f"a.csv, line 4: home {A} is listed twice, with different figures"
    assert refusal(read_rows, listed(A), listed(B), listed(A, 4)) == cause


def test_a_homes_columns_may_lie_in_two_files_of_one_folder():
    write("a.csv", listed()), write("b.csv", listed() | {"Staffing Rating": 2})
    assert facts(read(".")) == {A: {"overall": 3, "staffing": 2, **LISTED}}
