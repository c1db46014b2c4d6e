"""Citations files with fewer rows than the month's ProviderInfo counts."""

from datetime import date

import pytest

from fivestar.events.inspection import Citation
from fivestar.events.readers.release.extracts import too_few, vetted
from fivestar.events.release import Cycle
from support.snapshots import SURVEYED, A, B, C, citations, cited, fact, listed, read, told, write

OLD = date(2021, 3, 3)
ADVICE = (
    "that month's ProviderInfo counts more citations than the file has. Is it filtered, or cut "
    "short? Whole citations of that month stand if the ledger has them; else CMS's scores do."
)


def counted(ccn, first, second="", day="2024-03-04"):
    return listed(ccn) | {
        "Rating Cycle 1 Standard Survey Health Date": SURVEYED,
        "Rating Cycle 1 Total Number of Health Deficiencies": first,
        "Rating Cycle 2 Standard Health Survey Date": day,
        "Rating Cycle 2 Total Number of Health Deficiencies": second,
        "Rating Cycle 2 Total Health Score": 0,
    }


def is_kept(home, *rows):
    return A in citations(read(write("provider.csv", home), write("cited.csv", *rows)))


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        ([cited(tag=1), cited(tag=2), cited(day="2024-03-04")], 3),
        ([cited(), cited(day=OLD, flags="NY"), cited(day=OLD, flags="NNY")], 3),
        # Of a standard survey too old to be scored, only what a complaint found with it.
        ([cited(), cited(day=OLD, tag=1), cited(day=OLD, tag=2, flags="YY")], 2),
        ([cited(day=OLD)], 0),
    ],
)
def test_the_rows_that_provider_info_counts(rows, count):
    assert is_kept(counted(A, count), *rows)
    assert not is_kept(counted(A, count, 1), *rows)


def test_any_standard_survey_may_be_that_of_a_cycle_with_no_date():
    assert is_kept(counted(A, 0, 1, day=""), cited(day=OLD))


def test_only_the_homes_with_too_few_rows_lose_them():
    provider = write("provider.csv", counted(A, 1), counted(B, 2), counted(C, 2))
    rows = [cited(ccn) | {"Citation under IDR": "N"} for ccn in (A, B)]
    snapshot = read(provider, write("cited.csv", *rows))
    assert (citations(snapshot), fact(snapshot, "disputes")) == ({A: ["F689 G"]}, {A: True})
    assert fact(snapshot, "overall") == {A: 3, B: 3, C: 3}
    assert told(snapshot) == [
        f"The citations file of 2025-10 is not used for 1 home ({B}): {ADVICE}"
    ]


def test_the_warning_names_the_first_five_homes():
    ccns = [str(535001 + n) for n in range(1200)]
    assert too_few("2025-10", ccns[::-1]) == (
        "The citations file of 2025-10 is not used for 1,200 homes (535001, 535002, 535003, "
        f"535004, 535005 and 1,195 more): {ADVICE}"
    )


def rows(count):
    tags = {f"F{600 + n}": Citation(f"F{600 + n}", "D") for n in range(count)}
    return {"citation_rows": {(SURVEYED, "standard"): tags}, "disputes": True}


@pytest.mark.parametrize(
    ("earlier", "later", "kept", "set_aside"),
    [
        (rows(3), rows(2), rows(2), False),
        (rows(2), rows(1), rows(2), True),
        (rows(1), rows(1), {}, True),
        ({}, rows(1), {}, True),
        (rows(2), {}, rows(2), False),
    ],
)
def test_a_second_issue_with_too_few_rows_leaves_the_first_if_that_is_whole(
    earlier, later, kept, set_aside
):
    home = {"cycles": (Cycle(SURVEYED, citations=2),)}
    assert vetted(earlier, home | later) == (home | kept, set_aside)
