"""What the tables of a release have in common: who a home is, and when a survey can have been."""

from datetime import date, timedelta

import pytest

from support.snapshots import (
    A,
    B,
    C,
    cited,
    claims,
    dated,
    fact,
    listed,
    origin,
    read,
    read_rows,
    refusal,
    surveyed,
    write,
)

SURVEYS = [
    lambda day: cited(day=day),
    lambda day: surveyed(day=day),
    lambda day: listed() | {"Rating Cycle 1 Standard Survey Health Date": day},
]


def called(name, state):
    return {"Provider Name": name, "State": state}


def test_provider_info_names_a_home_and_other_tables_only_fill_in():
    others = write("a.csv", *(cited(ccn) | called("Cited", "MT") for ccn in (A, B, C)))
    provider = write("b.csv", listed(A) | called("Listed", "WY"), listed(B) | called("NA", ""))
    snapshot = read(others, provider)
    assert fact(snapshot, "name") == {A: "Listed", B: "Cited", C: "Cited"}
    assert fact(snapshot, "state") == {A: "WY", B: "MT", C: "MT"}


def test_a_home_is_traced_to_its_first_row_in_each_table():
    write("a.csv", claims(A), claims(B), claims(A, 522), claims(C))
    write("b.csv", claims(B, 522))
    write("c.csv", listed(B))
    assert {ccn: listing.where for ccn, listing in read(".").homes.items()} == {
        A: {"claims": origin("a.csv", 2)},
        B: {"claims": origin("a.csv", 3), "provider": origin("c.csv", 2)},
        C: {"claims": origin("a.csv", 5)},
    }


def test_a_state_that_is_none():
    cause = "a.csv, line 2: State: 'Wyo' is not a state (such as RI)"
    assert refusal(read_rows, claims() | {"State": "Wyo"}) == cause


@pytest.mark.parametrize("make", SURVEYS, ids=["citations", "survey dates", "provider"])
def test_a_survey_is_no_later_than_the_28th_of_its_releases_month(make):
    assert list(read_rows(make("2025-10-28")).homes) == [A]
    cause = "a.csv, line 3: the survey of 2025-10-29 is later than the release"
    assert refusal(read_rows, make("2025-10-28"), make("2025-10-29")) == cause


def test_nor_later_than_today():
    year = date.today().year + 2

    def released(day):
        return read_rows(surveyed(day=day) | dated(f"{year}-01"))

    assert list(released(date.today()).homes) == [A]
    for day in (date.today() + timedelta(2), date(year, 1, 28)):
        assert refusal(released, day) == f"a.csv, line 2: the survey of {day} is in the future"


def test_only_the_first_twenty_late_days_are_told():
    rows = (surveyed(day=date(2025, 11, day)) for day in range(1, 23))
    assert refusal(read_rows, *rows).splitlines() == [
        f"a.csv, line {day + 1}: the survey of 2025-11-{day:02} is later than the release"
        for day in range(1, 21)
    ]
