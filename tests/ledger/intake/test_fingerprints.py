"""Rows that are as the last release had them are not read. Any others must be, faults and all."""

from datetime import date
from decimal import Decimal

import pytest

from fivestar.events.progress import no_progress
from fivestar.events.readers.release.release import Release
from fivestar.events.readers.release.selection import SELECTIONS
from fivestar.ledger import Ledger, Refused
from support.releases import PER_DAY, homes, read, release, staffed, table
from support.snapshots import (
    A,
    B,
    cited,
    claims,
    dated,
    listed,
    mds,
    page,
    parts,
    qrp,
    surveyed,
    write,
)

ROWS = {"provider": listed, "citations": cited, "survey_dates": surveyed}
ROWS |= {"mds": mds, "claims": claims, "qrp": qrp}
COLUMNS = [
    (layout, titles if isinstance(titles, str) else titles[0])
    for layout in ROWS
    for name, titles in SELECTIONS[layout].columns.items()
    if name not in ("ccn", "code", "prefix")  # which say whose row it is, and whether it is kept
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def digests(*rows):
    """Of each home."""
    scan = Release("2025-10", parts(write("a.csv", *rows))).scan(no_progress)
    tables = [table for tables in scan.digests.values() for table in tables]
    return {ccn: [found[homes[ccn]] for homes, found in tables] for ccn in scan.states}


@pytest.mark.parametrize("layout", ROWS)
def test_every_cell_that_is_read_counts_for_its_own_home_alone(layout):
    for title in (title for of, title in COLUMNS if of == layout):
        first, second = ("WY", "MT") if title == "State" else ("1", "2")
        other = ROWS[layout](B) | {title: first}
        before, after = (digests(ROWS[layout](A) | {title: c}, other) for c in (first, second))
        assert before[A] != after[A], title
        assert before[B] == after[B], title


def test_neither_the_month_nor_a_homes_place_in_the_file_counts():
    rows = [cited(A, 689), cited(A, 880), cited(B, 600)]
    moved = [rows[2], *rows[:2]]
    assert digests(*rows) == digests(*(row | dated("2025-09") for row in moved))


def test_cells_that_change_places_count():
    assert digests(cited(flags="YN")) != digests(cited(flags="NY"))
    assert digests(cited(A, 689, "D"), cited(A, 880, "G")) != digests(
        cited(A, 689, "G"), cited(A, 880, "D")
    )


@pytest.fixture
def island():
    return homes(7, "405", state="PR", columns=staffed(1, 4, 4))


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


def events_of(ledger, ccn, kind):
    return [row.event for row in ledger.events() if (row.ccn, row.type) == (ccn, kind)]


def test_the_same_text_is_another_date_once_another_home_shows_the_day_to_be_first(
    tmp_path, ledger, island
):
    island[0].citations.append(("02/06/2025", "NYN", 689, "D"))
    ledger.ingest(release(tmp_path, "2025-10", island))
    island[1].citations.append(("13/10/2025", "NYN", 689, "D"))
    ledger.ingest(release(tmp_path, "2025-11", island))
    days = [e.date for e in events_of(ledger, "405001", "survey") if e.kind == "complaint"]
    assert days == [date(2025, 2, 6), date(2025, 6, 2)]


def test_the_same_text_is_another_number_once_another_home_shows_decimal_commas(
    tmp_path, ledger, island
):
    title = f"Reported Nurse Aide {PER_DAY}"
    island[0].columns = island[0].columns | {title: "2,125"}
    ledger.ingest(release(tmp_path, "2025-10", island))
    island[1].columns = island[1].columns | {title: "2,5"}
    ledger.ingest(release(tmp_path, "2025-11", island))
    hours = events_of(ledger, "405001", "staffing_hours")
    assert [event.aide for event in hours] == [2125, Decimal("2.125")]


def test_a_release_that_is_only_saved_otherwise_has_no_news(tmp_path, ledger, island):
    ledger.ingest(release(tmp_path, "2025-10", island))
    november = release(tmp_path, "2025-11", island)
    for path in november.iterdir():
        header, *rows = read(path)
        table(path, header, [[cell.replace("30.0", "30") for cell in row] for row in rows[::-1]])
    assert ledger.ingest(november).by_type == {"published": 7, "release_file": 2}


def test_the_same_rows_are_too_few_once_cms_counts_more(tmp_path, ledger, island):
    """The first home has a row for each of its two surveys."""
    title, warned = "Rating Cycle 1 Total Number of Health Deficiencies", []
    for month, count in (("2025-10", 1), ("2025-11", 5), ("2025-12", 5)):
        island[0].columns = island[0].columns | {title: count}
        warnings = ledger.ingest(release(tmp_path, month, island)).warnings
        warned.append(any("is not used for 1 home (405001)" in text for text in warnings))
    assert warned == [False, True, True]
    covers = ["citations" in event.covers for event in events_of(ledger, "405001", "published")]
    assert covers == [True, False, False]


@pytest.mark.parametrize("month", ["2025-11", "2025-09"])
def test_the_faults_of_all_states_are_told_at_once_and_nothing_is_kept(tmp_path, ledger, month):
    nation = [*homes(prefix="015", state="AL"), *homes(prefix="415", state="RI"), *homes()]
    ledger.ingest(release(tmp_path, "2025-10", nation))
    head, ratings = ledger.head(), ledger.ratings("2025-10")
    for home, letter in ((nation[6], "Q"), (nation[12], "Z")):
        home.citations.insert(0, ("2025-08-11", "NYN", 689, letter))
    with pytest.raises(Refused) as refusal:
        ledger.ingest(release(tmp_path, month, nation))
    # Under the header, a state has 2 x (1 + 2 + ... + 6) = 42 rows; and the second has one more.
    assert [problem.line for problem in refusal.value.problems] == [44, 87]
    assert (ledger.head(), ledger.ratings("2025-10")) == (head, ratings)


def test_rows_that_were_left_out_at_a_pages_edge_are_read_once_the_table_is_whole(ledger):
    for month, count in (("2025-10", 3), ("2025-11", 2)):
        common = {"State": "WY"} | dated(month)
        rows = [cited(ccn) | common for ccn in (A, B)]
        provider = write("provider.csv", *(listed(ccn) | common for ccn in (A, B)))
        ledger.ingest(provider, page("citations.json", rows, 0, count))
    assert [event.known_on for event in events_of(ledger, B, "survey")] == [date(2025, 11, 1)]
