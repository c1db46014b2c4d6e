"""Some of the pages of a dataset in CMS's API."""

import pytest

from support.snapshots import (
    A,
    B,
    C,
    D,
    citations,
    cited,
    claims,
    fact,
    facts,
    listed,
    mds,
    origin,
    page,
    read,
    surveyed,
    told,
    write,
)

HOMES = [f"53500{n}" for n in range(1, 10)]


def left_out(table, ccn):
    return f"{table} of home {ccn} is left out: it runs on to a page that is not here."


@pytest.mark.parametrize(
    ("offsets", "edges"),
    [
        ([0], [3]),
        ([3], [4, 6]),
        ([6], [7]),
        ([0, 3], [6]),
        ([6, 3], [4]),
        ([0, 6], [3, 7]),
        ([0, 3, 6], []),
    ],
)
def test_a_home_beside_a_missing_page_is_left_out(offsets, edges):
    """Nine homes, a row each, on three pages."""
    pages = [page(f"{at}.json", [*map(cited, HOMES[at : at + 3])], at, 9) for at in offsets]
    given, cut = (
        {ccn for at in offsets for ccn in HOMES[at : at + 3]},
        [HOMES[n - 1] for n in edges],
    )
    snapshot = read(*pages)
    assert citations(snapshot) == {ccn: ["F689 G"] for ccn in given - set(cut)}
    assert told(snapshot) == [left_out("HealthCitations", ccn) for ccn in cut]


@pytest.mark.parametrize(
    ("make", "table"),
    [(cited, "HealthCitations"), (surveyed, "SurveyDates"), (mds, "QualityMsr_MDS")],
)
def test_a_home_that_only_the_page_named_is_not_listed_at_all(make, table):
    rows = [make(ccn) | {"Provider Name": "Elm", "State": "WY"} for ccn in (A, B)]
    snapshot = read(page("a.json", rows, 0, 3))
    assert (list(snapshot.homes), told(snapshot)) == ([A], [left_out(table, B)])


def test_a_home_that_is_left_out_keeps_what_other_tables_say():
    rows = [cited(ccn) | {"Citation under IDR": "N"} for ccn in (A, B)]
    provider = write("provider.csv", listed(B))
    snapshot = read(provider, page("a.json", rows, 0, 3))
    assert facts(snapshot)[B] == {"provider": True, "roster": True, "overall": 3}
    assert snapshot.homes[B].where["provider"] == origin(provider, 2)
    assert "citations" not in snapshot.homes[B].where


def test_disputes_stay_with_the_citations_when_another_table_is_cut():
    whole = write("cited.csv", cited(B) | {"Citation under IDR": "Y"})
    snapshot = read(whole, page("a.json", [claims(A), claims(B)], 0, 3))
    assert facts(snapshot)[B].keys() == {"citation_rows", "disputes"}


def test_provider_info_has_a_row_a_home_so_none_is_cut():
    snapshot = read(page("a.json", [listed(B), listed(C)], 1, 4))
    assert (fact(snapshot, "overall"), told(snapshot)) == ({B: 3, C: 3}, [])


@pytest.mark.parametrize(("count", "roster"), [(4, [A, B, C, D]), (5, [])])
def test_only_all_the_pages_show_which_homes_are_open(count, roster):
    first = page("a.json", [listed(A), listed(B)], 0, count)
    second = page("b.json", [listed(C), listed(D)], 2, count)
    assert list(fact(read(first, second), "roster")) == roster


def test_a_home_may_run_on_to_a_page_that_is_here():
    pages = [page(f"{at}.json", [cited(A, 600 + at)], at, 2) for at in (0, 1)]
    snapshot = read(*pages)
    assert (citations(snapshot), told(snapshot)) == ({A: ["F600 G", "F601 G"]}, [])


def test_a_page_with_no_rated_measure_cuts_no_home():
    snapshot = read(page("a.json", [mds(A, code=404), mds(B, code=404)], 1, 4))
    assert (facts(snapshot), told(snapshot)) == ({}, [])
