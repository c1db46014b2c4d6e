"""A month's tables, read together."""

import pytest

from support.releases import CCN
from support.snapshots import (
    A,
    B,
    averages,
    cited,
    claims,
    cut_points,
    dated,
    fact,
    facts,
    listed,
    mds,
    pack,
    period,
    qrp,
    read,
    read_rows,
    refusal,
    shared_events,
    surveyed,
    told,
    write,
)


def test_a_whole_release():
    rows = (
        period(),
        cut_points(),
        averages(),
        qrp(),
        claims(),
        mds(),
        surveyed(),
        cited(),
        listed(),
    )
    snapshot = read(*(write(f"{n}.csv", row) for n, row in enumerate(rows)))
    assert (snapshot.month, told(snapshot)) == ("2025-10", [])
    assert facts(snapshot)[A].keys() == {
        *(
            "provider",
            "overall",
            "roster",
            "citation_rows",
            "standard_dates",
            "mds",
            "claims",
            "qrp",
        )
    }
    assert [event.type for event in shared_events(snapshot)] == [
        "averages",
        "cut_points",
        "intervals",
    ]


@pytest.mark.parametrize(
    ("make", "roster"),
    [(listed, True), (mds, True), (claims, True), (qrp, False), (cited, False), (surveyed, False)],
)
def test_the_tables_that_list_every_open_home(make, roster):
    assert fact(read_rows(make()), "roster") == ({A: True} if roster else {})


@pytest.mark.parametrize(("states", "national"), [(49, False), (50, True)])
def test_a_roster_of_fifty_states_is_the_nations(states, national):
    ccns = [f"{state:02}{kind}001" for state in range(1, states + 1) for kind in "5A"]
    write("a.csv", *map(listed, ccns[:50])), write("b.csv", *map(listed, ccns[50:]))
    snapshot = read(".")
    assert fact(snapshot, "roster") == dict.fromkeys(ccns, True)
    assert fact(snapshot, "national") == dict.fromkeys(ccns if national else (), True)


@pytest.mark.parametrize(
    ("make", "month", "unread"),
    [
        (mds, "2019-03", True),
        (claims, "2019-03", True),
        (mds, "2019-04", False),
        (listed, "2019-03", False),
    ],
)
def test_earlier_measure_codes_are_said_to_be_unread(make, month, unread):
    warning = (
        f"In the release of {month}, quality measures that CMS gave other codes before April 2019 "
        "are not read."
    )
    assert told(read_rows(make() | dated(month))) == ([warning] if unread else [])


def test_every_warning_is_kept():
    snapshot = read(
        pack("a.zip", write("p.csv", listed()), write("c.csv", cited() | dated("2025-07")))
    )
    assert [warning.partition(", but")[0] for warning in snapshot.warnings] == [
        "a.zip/p.csv is read as ProviderInfo",
        "a.zip/c.csv is read as HealthCitations",
        "The release of 2025-10 repeats the HealthCitations of 2025-07.",
    ]


def test_each_table_of_states_has_its_issues_in_order():
    files = write("a.csv", averages()), *(write(f"{n}.csv", cut_points(last=n)) for n in (30, 40))
    assert [draft.origin.file for draft in read(*files).shared] == list(files)


def test_a_row_of_no_home():
    assert refusal(read_rows, claims(B), claims("")) == f"a.csv, line 3: {CCN}: no CCN"
