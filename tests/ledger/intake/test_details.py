"""Homes' details, penalties and owners: kept by month, in any order, and only as they change."""

import json
import sqlite3
from contextlib import closing
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.ledger import Ledger, Refused
from support.events import HOME, event, write
from support.releases import CCN, homes, release, table

BEDS, FINES = "Number of Certified Beds", "Total Amount of Fines in Dollars"
PENALTY = [
    *(CCN, "Penalty Date", "Penalty Type", "Fine Amount", "Payment Denial Start Date"),
    *("Payment Denial Length in Days", "Processing Date"),
]


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


def month_of(folder, month, name=None, **columns):
    return release(folder, month, homes(columns=columns), name)


def penalties(folder, month, *fines):
    rows = [[HOME, day, "Fine", amount, "", "", f"{month}-01"] for day, amount in fines]
    return table(folder / f"penalties-{month}.csv", PENALTY, rows)


def test_only_what_changed_is_stored(tmp_path, ledger):
    for month, beds in (("2025-08", 60), ("2025-09", 60), ("2025-10", 70)):
        ledger.ingest(month_of(tmp_path, month, **{BEDS: beds, "County/Parish": "Teton"}))
    stored = [row.event.values for row in ledger.events(HOME, "listed_details")]
    assert stored == [{"county": "Teton", "beds": 60}, {"beds": 70}]
    assert [ledger.details(HOME, m).beds for m in ("2025-09", "2025-10")] == [60, 70]


def test_a_missing_column_says_nothing_but_a_blank_does(tmp_path, ledger):
    ledger.ingest(month_of(tmp_path, "2025-08", **{BEDS: 60, "ZIP Code": "2840", FINES: 5}))
    ledger.ingest(month_of(tmp_path, "2025-09", **{BEDS: ""}))
    found = ledger.details(HOME)
    assert (found.beds, found.zip_code, found.fines_as_of) == (None, "02840", "2025-08")


def test_the_same_rows_in_another_file_add_nothing(tmp_path, ledger):
    for month, beds in (("2025-08", 60), ("2025-09", 70)):
        ledger.ingest(month_of(tmp_path, month, **{BEDS: beds}))
    assert ledger.ingest(month_of(tmp_path, "2025-08", "again", **{BEDS: "60.0"})).appended == 0


MONTHS = ["2025-08", "2025-09", "2025-10"]


@settings(max_examples=12)
@given(st.lists(st.tuples(st.sampled_from(MONTHS), st.integers(1, 3)) | st.none(), max_size=6))
def test_any_order_of_issues_and_undos(tmp_path_factory, steps):
    """None is an undo of the last ingest, which may be an undo."""
    folder = tmp_path_factory.mktemp("issues")
    ledger = Ledger(folder / "fivestar.db")
    ledger.ingest(month_of(folder, "2025-07", **{BEDS: 9}), month_of(folder, "2025-11"))
    said = before = {"2025-07": 9}
    steps = [("2025-09", 2), *steps]
    for number, step in enumerate(steps):
        if step is None:
            ledger.undo()
            said, before = before, said
        elif ledger.ingest(month_of(folder, step[0], str(number), **{BEDS: step[1]})).appended:
            said, before = said | dict([step]), said
    wanted = {month: said[max(m for m in said if m <= month)] for month in MONTHS}
    assert {month: ledger.details(HOME, month).beds for month in MONTHS} == wanted
    rows = [(m, n) for ccn, m, _, n in ledger.export("details").rows if ccn == HOME]
    assert {month: max(row for row in rows if row[0] <= month)[1] for month in MONTHS} == wanted


def test_penalties_alone_move_no_month_on_and_can_be_undone(tmp_path, ledger):
    ledger.ingest(month_of(tmp_path, "2025-08", **{FINES: 100}))
    ratings = ledger.ratings()
    ledger.ingest(penalties(tmp_path, "2025-10", ("2025-01-02", "$1,000.50"), ("2024-05-06", 20)))
    found = ledger.details(HOME)
    assert (found.fines, found.fine_count, found.fines_as_of) == (1020.5, 2, "2025-10")
    assert (ledger.ratings(), ledger.verify().ok) == (ratings, True)
    assert ledger.undo().undone.files == ("penalties-2025-10.csv",)
    assert (ledger.details(HOME).fines, ledger.export("penalties").rows) == (100, [])


def test_a_fine_that_is_cut_counts_once_and_one_that_ages_out_is_kept(tmp_path, ledger):
    ledger.ingest(month_of(tmp_path, "2025-08"))
    ledger.ingest(penalties(tmp_path, "2025-09", ("2025-01-02", 65)))
    ledger.ingest(penalties(tmp_path, "2025-08", ("2025-01-02", 100), ("2022-08-20", 7)))
    with closing(sqlite3.connect(ledger.path)) as db:
        query = "SELECT date, amount, first_listed, last_listed FROM penalties ORDER BY date"
        assert db.execute(query).fetchall() == [
            ("2022-08-20", 7, "2025-08", "2025-08"),
            ("2025-01-02", 65, "2025-08", "2025-09"),
        ]
    ledger.ingest(month_of(tmp_path, "2025-10", **{FINES: 0}))
    assert ledger.details(HOME)[10::4] == (0, ())  # fines, and penalties


def test_a_fine_with_no_amount_leaves_the_total_unknown(tmp_path, ledger):
    fines = penalties(tmp_path, "2025-08", ("2025-01-02", 65), ("2025-02-03", ""))
    ledger.ingest(month_of(tmp_path, "2025-08"), fines)
    assert ledger.details(HOME)[10:12] == (None, 2)


def test_a_fault_refuses_penalties_alone_but_not_a_release(tmp_path, ledger):
    folder = month_of(tmp_path, "2025-08", **{BEDS: "many", "County/Parish": "Teton"})
    bad = penalties(folder, "2025-08", ("2025-01-02", "lots"))
    told = " ".join(ledger.ingest(folder).warnings)
    assert "line 2: Number of Certified Beds: 'many' is not a number; that column is not" in told
    assert "line 2: Fine Amount: 'lots' is not a number; Penalties is not kept" in told
    assert ledger.details(HOME)[3:5] == ("Teton", None)
    with pytest.raises(Refused, match="line 2: Fine Amount"):
        ledger.ingest(bad)


def test_a_home_that_runs_on_to_a_missing_page_is_left_out(tmp_path, ledger):
    ledger.ingest(month_of(tmp_path, "2025-08"))
    cells = ["2025-01-02", "Fine", "10", "", "", "2025-08-01"]
    rows = [dict(zip(PENALTY, [ccn, *cells], strict=True)) for ccn in (HOME, HOME, "535002")]
    (tmp_path / "page.json").write_text(json.dumps({"results": rows, "count": 9}))
    ledger.ingest(tmp_path / "page.json")
    assert [ledger.details(ccn).fines for ccn in (HOME, "535002")] == [20, None]


def test_details_cannot_be_retracted(tmp_path, ledger):
    ledger.ingest(month_of(tmp_path, "2025-08", **{BEDS: 60}))
    (row,) = ledger.events(HOME, "listed_details")
    with pytest.raises(Refused):
        ledger.ingest(write(tmp_path, [event("retraction", "2025-09-01", event=row.seq)]))


def test_a_ledger_without_details_gains_them_from_the_same_files(tmp_path, ledger, monkeypatch):
    folder = month_of(tmp_path, "2025-08", **{BEDS: 60})
    with monkeypatch.context() as earlier:
        earlier.setattr("fivestar.ledger.intake.details.append_details", lambda *_: None)
        ledger.ingest(folder)
    assert ledger.details(HOME).beds is None
    assert ledger.ingest(folder).by_type == {"listed_details": 6, "listed_homes": 1}
    assert (ledger.details(HOME).beds, ledger.ingest(folder).appended) == (60, 0)


def test_real_rows(shared, ledger):
    cms = shared / "cms"
    tables = [*(cms / "other-tables").glob("NH_Penalties*"), *(cms / "other-tables").glob("Own*")]
    ledger.ingest(cms / "2022-06-VA", *tables)
    roanoke = ledger.details("495002")
    assert roanoke[:3] == ("3823 FRANKLIN RD, SW", "ROANOKE", "24014")
    assert roanoke.owners[0][::3] == ("AMERICAN HEALTHCARE LLC", 100)
    assert roanoke.owners[0].since == date(2019, 6, 1)
    assert "495011" in [r.ccn for r in ledger.ratings(owner="hcr iv healthcare llc")]
    # February 2025's file had this fine at $265,110.
    assert [row[1:6] for row in ledger.export("penalties").rows if row[0] == "015019"] == [
        ("2024-09-01", "fine", 182968, None, None),
        ("2024-09-01", "payment_denial", None, "2024-10-01", 42),
    ]
