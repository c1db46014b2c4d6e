"""Homes that a release leaves alone are not decoded, and nothing else tells that they were not."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.ledger import Ledger
from fivestar.ledger.store import texts
from support.events import complaint, event, write
from support.histories import assert_as_the_plain_fold, released, try_ingest
from support.monthly import monthly, saved
from support.releases import homes, release, staffed

HOME = "405001"

seeds = st.integers(0, 2**32)


def execute(ledger, statement):
    with closing(sqlite3.connect(ledger.path)) as db, db:
        db.execute(statement)


def meddle(dice, folder, month, ledgers):
    """What a user may do between two releases."""
    typed = [
        complaint(f"{month}-01", "F689 J", ccn=HOME),
        event("audit", f"{month}-01", HOME, kind="pbj", outcome="failed"),
        {"type": "averages", "date": f"{month}-09", "state": "PR", "values": {"401": 30}},
        {"type": "refresh"},
        {"type": "undo"},
    ]
    step = dice.choice(typed + [None] * 10)
    for ledger in ledgers if step else ():
        if step["type"] == "refresh":
            ledger.refresh("2026-09" if month > "2026-05" else month)
        elif step["type"] == "undo":
            ledger.undo()
        else:
            try_ingest(ledger, write(folder, [step], "typed.jsonl"))


@settings(max_examples=6)
@given(seeds)
def test_later_months_are_logged_as_without_fingerprints_and_rated_as_by_the_plain_fold(seed):
    dice = Random(seed)
    with TemporaryDirectory() as name:
        folder, months = Path(name), monthly(dice, 4)
        quick, slow = ledgers = Ledger(folder / "quick.db"), Ledger(folder / "slow.db")
        for month, nation in months.items():
            files = saved(folder, month, nation)
            quick.ingest(files), slow.ingest(files)
            execute(slow, "DELETE FROM fingerprints")
            meddle(dice, folder, month, ledgers)
        assert [r[:5] + r[6:-1] for r in quick.events()] == [r[:5] + r[6:-1] for r in slow.events()]
        assert_as_the_plain_fold(quick, min(months))


@settings(max_examples=6)
@given(seeds)
def test_a_back_filled_month_gives_the_events_and_ratings_that_it_would_have_in_its_turn(seed):
    dice = Random(seed)
    with TemporaryDirectory() as name:
        folder, months = Path(name), monthly(dice, 5)
        files = {month: saved(folder, month, nation) for month, nation in months.items()}
        late = dice.sample(sorted(files)[:-1], 2)
        in_turn, filled = Ledger(folder / "a.db"), Ledger(folder / "b.db")
        filled.ingest(*(files[month] for month in files if month not in late))
        if dice.random() < 0.3:
            try_ingest(filled, write(folder, [complaint(f"{late[0]}-01", "F689 J", ccn=HOME)]))
        for month in late:
            filled.ingest(files[month])
            assert_as_the_plain_fold(filled, min(months))
        in_turn.ingest(*files.values())
        assert released(filled) == released(in_turn)


@pytest.fixture
def decoded(monkeypatch):
    """The CCN and type of each home's event that is read from the log."""
    found, structured = set(), texts.structured

    def noting(data):
        found.update([(data["ccn"], data["type"], data["date"])] if "ccn" in data else [])
        return structured(data)

    monkeypatch.setattr(texts, "structured", noting)
    return found


def kinds(decoded):
    return {(ccn, kind) for ccn, kind, _ in decoded if kind in ("survey", "staffing_hours")}


@pytest.fixture
def listed():
    return homes(7, "405", state="PR", columns=staffed(1, 4, 4))  # enough for sure cut points


@pytest.fixture
def ledger(tmp_path, listed):
    """With the release of October 2025."""
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(release(tmp_path, "2025-10", listed))
    return ledger


def test_only_the_part_of_a_home_that_differs_is_decoded(tmp_path, ledger, listed, decoded):
    listed[1].citations.append(("2025-10-11", "NYN", 689, "D"))
    listed[2] = replace(listed[2], columns=staffed(0.3, 4, 4))
    ledger.ingest(release(tmp_path, "2025-11", listed))
    assert kinds(decoded) == {("405002", "survey"), ("405003", "staffing_hours")}
    assert {ccn for ccn, *_ in decoded} == {"405002", "405003"}


@pytest.mark.parametrize(("day", "is_read"), [("2024-11-10", True), ("2024-12-10", False)])
def test_a_home_is_decoded_if_a_complaint_ages_next_month(tmp_path, listed, decoded, day, is_read):
    """December's refresh is the first to put November 2024 more than twelve whole months back."""
    listed[0].citations.append((day, "NYN", 689, "D"))
    ledger = Ledger(tmp_path / "fivestar.db")
    for month in ("2025-10", "2025-11"):
        ledger.ingest(release(tmp_path, month, listed))
    assert kinds(decoded) == ({(HOME, "survey")} if is_read else set())


@pytest.mark.parametrize(
    "statement",
    [
        "DROP TABLE fingerprints",  # as in the ledger of an earlier release
        "UPDATE fingerprints SET hash = 'of another log'",
        "UPDATE fingerprints SET version = 'of other rules'",
        "UPDATE fingerprints SET homes = 'damaged'",
    ],
)
def test_fingerprints_that_cannot_be_trusted_are_not_used(
    tmp_path, ledger, listed, decoded, statement
):
    execute(ledger, statement)
    done = ledger.ingest(release(tmp_path, "2025-11", listed))
    assert done.by_type == {"published": 7, "release_file": 2}
    assert {ccn for ccn, *_ in decoded} == {home.ccn for home in listed}


def test_a_rebuild_drops_the_fingerprints(tmp_path, ledger, listed, decoded):
    ledger.rebuild()
    decoded.clear()
    ledger.ingest(release(tmp_path, "2025-11", listed))
    assert {ccn for ccn, *_ in decoded} == {home.ccn for home in listed}


def test_a_back_fill_reads_later_months_only_of_a_home_that_it_sets_apart(
    tmp_path, ledger, listed, decoded
):
    ledger.ingest(release(tmp_path, "2025-11", listed))
    listed[1].citations.append(("2022-05-11", "NYN", 689, "D"))  # too old for October's file
    decoded.clear()
    ledger.ingest(release(tmp_path, "2025-09", listed))
    assert {ccn for ccn, _, day in decoded if day == "2025-11-01"} == {"405002"}
    assert {rating.inspection_since for rating in ledger.ratings("2025-11")} == {"2025-09"}
