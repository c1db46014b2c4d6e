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
    qrp,
    read,
    surveyed,
    told,
    values,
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


def test_one_missing_row_at_either_end_is_enough():
    snapshot = read(page("a.json", [cited(A), cited(B), cited(C)], 1, 5))
    assert told(snapshot) == [left_out("HealthCitations", ccn) for ccn in (A, C)]


def test_a_home_may_run_on_to_a_page_that_is_here():
    pages = [page(f"{at}.json", [cited(A, 600 + at)], at, 2) for at in (0, 1)]
    snapshot = read(*pages)
    assert (citations(snapshot), told(snapshot)) == ({A: ["F600 G", "F601 G"]}, [])


def test_a_page_with_no_rated_measure_cuts_no_home():
    snapshot = read(page("a.json", [mds(A, code=404), mds(B, code=404)], 1, 4))
    assert (facts(snapshot), told(snapshot)) == ({}, [])


def test_the_edge_of_a_page_is_its_last_row_though_that_is_not_rated():
    snapshot = read(page("a.json", [mds(A, code=404), mds(B), mds(C), mds(C, code=404)], 1, 9))
    assert values(snapshot, "mds") == {B: {"410": 2}}
    assert told(snapshot) == [left_out("QualityMsr_MDS", C)]


def test_the_row_at_the_edge_may_be_of_no_home_or_of_a_state_that_is_not_read():
    rows = [qrp("NATION"), qrp("15009"), qrp(A)]
    snapshot = read(page("a.json", rows, 1, 9), month="2025-10")
    assert (list(snapshot.homes), told(snapshot)) == (
        ["015009"],
        [left_out("SNF QRP provider data", A)],
    )
    snapshot = read(page("b.json", [cited("15009"), cited(A)], 0, 9), states=("AL",))
    assert (list(snapshot.homes), told(snapshot)) == (["015009"], [])


@pytest.mark.parametrize("again", [0, 1], ids=["the same page", "one that overlaps"])
def test_rows_that_are_given_twice_do_not_make_up_for_missing_ones(again):
    rows = [mds(ccn) for ccn in (A, B, C, D)]
    snapshot = read(page("a.json", rows[:3], 0, 4), page("b.json", rows[again:3], again, 4))
    assert (list(snapshot.homes), fact(snapshot, "roster")) == ([A, B], {})
    assert told(snapshot) == [left_out("QualityMsr_MDS", C)]


def test_nor_do_the_pages_of_another_states_dataset():
    whole = page("mt.json", [cited("275001", tag) for tag in (1, 2, 3, 4)], 0, 4)
    snapshot = read(whole, page("wy.json", [cited(A), cited(B)], 0, 3))
    assert (list(snapshot.homes), told(snapshot)) == (
        ["275001", A],
        [left_out("HealthCitations", B)],
    )


def test_pages_that_do_not_say_where_they_begin_are_counted():
    snapshot = read(page("a.json", [mds(A)], None, 2), page("b.json", [mds(B)], None, 2))
    assert (list(fact(snapshot, "roster")), told(snapshot)) == ([A, B], [])


@pytest.mark.parametrize(("count", "cut"), [(3, []), (4, [A])])
def test_a_file_may_have_the_rows_that_the_pages_lack(count, cut):
    snapshot = read(page("a.json", [cited(A)], 0, count), write("b.csv", cited(B), cited(C)))
    assert told(snapshot) == [left_out("HealthCitations", ccn) for ccn in cut]
