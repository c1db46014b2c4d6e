"""The three tables of quality measures."""

from decimal import Decimal

import pytest

from fivestar.events.quality import QmRefresh
from support.snapshots import (
    OCTOBER,
    A,
    B,
    claims,
    fact,
    mds,
    page,
    qrp,
    read,
    read_rows,
    refusal,
    values,
)


def quarterly(code, *scores, ccn=A, period="2024Q3-2025Q2"):
    quarters = {f"Q{n} Measure Score": score for n, score in enumerate(scores, 1)}
    return mds(ccn, code) | quarters | {"Measure Period": period}


def quarters(snapshot):
    return {ccn: (event.scores, event.through) for ccn, event in fact(snapshot, "mds").items()}


@pytest.mark.parametrize(
    ("table", "make", "cells", "codes"),
    [
        ("mds", mds, ("410", "2"), ("410", "002")),
        ("claims", claims, ("521", "551.0"), ("521", "551")),
        ("qrp", qrp, ("S_038_02_ADJ_RATE", "S_005_02_DTC_RS_RATE"), ("S_038", "S_005")),
    ],
)
def test_each_table_gives_a_home_one_event(table, make, cells, codes):
    first, second = codes
    snapshot = read_rows(make(A, cells[0], "1.234567"), make(B, cells[0], 0), make(A, cells[1], ""))
    expected = {A: {first: Decimal("1.234567"), second: None}, B: {first: 0}}
    events = fact(snapshot, table)
    assert events == {
        ccn: QmRefresh(**OCTOBER, ccn=ccn, table=table, values=found)
        for ccn, found in expected.items()
    }
    assert (events[A].scores, events[A].through) == ({}, None)


def test_a_measure_counts_only_in_its_own_table():
    assert values(read_rows(mds(code=521)), "mds") == {A: {}}


def test_a_measure_may_be_there_twice_only_with_one_value():
    assert values(read_rows(mds(), mds(value="2.0")), "mds") == {A: {"410": 2}}
    cause = f"a.csv, line 3: measure 410 of home {A} is there twice, with different values"
    assert refusal(read_rows, mds(), mds(value=3)) == cause


@pytest.mark.parametrize(("code", "most"), [("521", 200), ("551", 1000)], ids=["percent", "rate"])
def test_the_most_that_a_measure_can_be(code, most):
    assert values(read_rows(claims(A, code, most)), "claims") == {A: {code: most}}
    cause = f"a.csv, line 2: measure {code} cannot be {most}.1"
    assert refusal(read_rows, claims(A, code, f"{most}.1")) == cause


def test_a_value_that_is_no_number():
    cause = "a.csv, line 2: Adjusted Score: 'low' is not a number"
    assert refusal(read_rows, claims(value="low")) == cause


def test_the_quarters_behind_a_measure_are_kept_where_they_can_be_read():
    snapshot = read_rows(
        quarterly(410, 0, 100, "2,5", ""),
        quarterly(406, 100.1, -1, "x", 3),
        quarterly(407, "", "", "", ""),
        quarterly(401, 1, 2, 3, 4, period="2024Q2-2025Q1"),  # not the home's first row's period
        quarterly(410, 1, 2, 3, 4, ccn=B, period="2024q1-2024q4 "),
    )
    assert quarters(snapshot) == {
        A: ({"410": (0, 100, 2.5, None), "406": (None, None, None, 3)}, "2025Q2"),
        B: ({"410": (1, 2, 3, 4)}, "2024Q4"),
    }


@pytest.mark.parametrize("period", ["", "2024Q3-2025Q5", "2024Q3 onward"])
def test_quarters_are_of_no_use_without_their_period(period):
    assert quarters(read_rows(quarterly(410, 1, 2, 3, 4, period=period))) == {A: ({}, None)}


def test_only_the_mds_table_has_quarters():
    event = fact(read_rows(claims() | {"Measure Period": "2024Q3-2025Q2"}), "claims")[A]
    assert event.through is None


def test_a_home_may_straddle_two_pages():
    first = page("a.json", [quarterly(410, 1, 2, 3, 4)], 0, 2)
    snapshot = read(first, page("b.json", [quarterly(406, 5, 6, 7, 8)], 1, 2))
    assert values(snapshot, "mds") == {A: {"410": 2, "406": 2}}
    assert quarters(snapshot) == {A: ({"410": (1, 2, 3, 4), "406": (5, 6, 7, 8)}, "2025Q2")}
