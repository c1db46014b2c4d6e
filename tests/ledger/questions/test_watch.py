"""Watch lists, the filters, and search."""

from pathlib import Path

import pytest
import xlsxwriter

from fivestar.ledger import Ledger, Refused
from support.events import HOME, event, facility, ledger_of, state_of, survey, write

MARY, OAKS = "535001", "535002"


@pytest.fixture
def ledger(tmp_path):
    named = [
        facility(MARY, "2024-01-02", name="St. Mary's Health & Rehab", chain="A.B.C. Care, Inc."),
        facility(OAKS, "2024-01-02", name="The Oaks, LLC"),
        facility("015009", name="Oaks of Mary"),
    ]
    return ledger_of(tmp_path, *state_of(range(4, 28, 4)), *named)


def ccns(ledger, name="main"):
    return [home.ccn for home in ledger.watched()[name]]


def test_lists_lie_outside_the_chain_and_outlast_a_rebuild(ledger):
    head = ledger.head()
    assert ledger.watch("st marys health and rehab", 535002, MARY) == [MARY, OAKS]
    assert ledger.watch(OAKS, watch_list="West") == [OAKS]
    assert ledger.watch(OAKS, MARY, watch_list="west") == [MARY]
    ledger.rebuild()
    assert (ledger.head(), ledger.verify().ok) == (head, True)
    assert ledger.unwatch("the oaks", watch_list="WEST") == [OAKS]
    assert (ccns(ledger), ccns(ledger, "West")) == ([MARY, OAKS], [MARY])
    ledger.unwatch(MARY)
    assert ledger.watched() == {"main": [(OAKS, "The Oaks, LLC")]}
    assert (ledger.unwatch(), ledger.unwatch(watch_list="main")) == ([], [OAKS])


@pytest.mark.parametrize(
    "text",
    [
        "Our homes\n\nRegion,CCN,Name\nwest,535002,\n,,\nsouth,15009,x\n",
        "535002\r\n015009\r\n",
        "The Oaks, LLC\noaks of mary\n",
        "Facility name;Beds\nThe Oaks, LLC;60\nOaks of Mary;70\n",
        "CCN,Name\n,The Oaks\n015009,\n",
        "west,535002\nsouth,015009\n",
        "The Oaks\n015009\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_sheet(ledger, tmp_path, text, encoding):
    (tmp_path / "homes.csv").write_bytes(text.encode(encoding))
    assert ledger.watch(tmp_path / "homes.csv") == [OAKS, "015009"]


def test_a_workbook_with_numbers_for_ccns(ledger, tmp_path, fivestar):
    with xlsxwriter.Workbook(tmp_path / "homes.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["CCN", 535002, 15009])
    assert "Added 2 homes to mine" in fivestar("watch", "add", "homes.xlsx", "--list", "mine").out
    assert [row["ccn"] for row in fivestar("watch", "list", "--format", "csv").rows] == [
        "015009",
        OAKS,
    ]
    assert "Took 2 homes off mine" in fivestar("watch", "remove", "--all", "--list", "mine").out


def test_every_fault_is_told_and_nothing_is_added(ledger, tmp_path):
    (tmp_path / "homes.csv").write_text("CCN\n535001\n535999\noaks\n")
    with pytest.raises(Refused) as refusal:
        ledger.watch(tmp_path / "homes.csv")
    assert [(p.line, p.cause[:13]) for p in refusal.value.problems] == [
        (3, "no home in th"),
        (4, "2 homes match"),
    ]
    assert ledger.watched() == {}


def test_filters(ledger, tmp_path, fivestar):
    ledger.watch(MARY, "015009", watch_list="mine")
    assert [r.ccn for r in ledger.ratings(watch_list="mine", state="WY")] == [MARY]
    assert [r.ccn for r in ledger.ratings(chain="abc care inc")] == [MARY]
    ledger.ingest(write(tmp_path, [survey("2024-02-10", "F689 L", ccn=c) for c in (MARY, OAKS)]))
    assert {
        row["ccn"] for row in fivestar("changes", "--list", "mine", "--format", "csv").rows
    } == {MARY}
    assert (
        "no watch list is called 'x'; there are 'mine'" in fivestar("ratings", "--list", "x").text
    )
    assert "ingest CMS's Ownership file" in fivestar("ratings", "--owner", "x").text


def test_a_closed_home_is_named_and_not_dropped(ledger, tmp_path):
    ledger.watch(MARY, OAKS)
    ledger.ingest(write(tmp_path, [event("closure", "2024-02-10", OAKS)]))
    found = ledger.portfolio()
    assert ([h.rating.ccn for h in found.homes], found.absent) == (
        [MARY],
        [(OAKS, "The Oaks, LLC")],
    )


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("oaks", ["015009", OAKS]),
        ("mary's rehab", [MARY]),
        ("oaks wy", [OAKS]),
        ("15009", ["015009"]),
        ("ABC", [MARY]),
        ("%", []),
    ],
)
def test_search(ledger, text, found):
    assert [rating.ccn for rating in ledger.search(text)] == found


def test_a_ccn_as_a_number_and_the_home_folder(ledger, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    write(tmp_path, [facility(name="New")], "more.jsonl")
    assert Ledger("~/other.db").ingest(Path("~/more.jsonl")).appended == 1
    assert Ledger(tmp_path / "other.db").show(535001).rating.ccn == HOME
    assert [rating.ccn for rating in ledger.replay(homes=[15009])] == ["015009"]
