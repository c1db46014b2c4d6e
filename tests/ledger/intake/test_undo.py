"""An undo leaves every month as if the ingest had not happened."""

import sqlite3
from contextlib import closing

import pytest

from fivestar.ledger import Ledger, Refused
from support.events import HOME, complaint, facility, write
from support.histories import stored
from support.releases import homes, release


@pytest.fixture
def files(tmp_path):
    changed = homes()
    changed[0].citations.append(("2025-04-10", "NYN", 689, "J"))
    return [
        release(tmp_path, "2025-06", homes()),
        release(tmp_path, "2025-06", homes(prefix="415", state="RI"), "other state"),
        release(tmp_path, "2025-05", changed),
        write(
            tmp_path,
            [facility("535099", "2020-01-01"), complaint("2026-06-10", "F880 L", ccn="535099")],
        ),
        release(tmp_path, "2025-11", changed[:-1]),
        release(tmp_path, "2025-06", changed, "again"),
    ]


def ledger_from(path, files):
    ledger = Ledger(path)
    for file in files:
        ledger.ingest(file)
    return ledger


def ratings(ledger):
    tables = stored(ledger)
    return tables["ratings"], tables["ratings_history"], tables["meta"]


@pytest.mark.parametrize("which", range(6))
@pytest.mark.parametrize("bounds_kept", [True, False])
def test_any_ingest_can_be_undone_and_brought_back(tmp_path, files, which, bounds_kept):
    ledger = ledger_from(tmp_path / "a.db", files)
    if not bounds_kept:  # as in a ledger of fivestar 0.1
        with closing(sqlite3.connect(ledger.path)) as db:
            db.execute("DROP TABLE ingests")
    before, head = ratings(ledger), ledger.head()
    ledger.undo(ledger.ingests()[which].last)
    assert ratings(ledger) == ratings(
        ledger_from(tmp_path / "b.db", files[:which] + files[which + 1 :])
    )
    assert ledger.verify(head).ok
    ledger.undo()
    assert ratings(ledger) == before


def test_the_command_and_an_export(tmp_path, files, fivestar):
    ledger = ledger_from(tmp_path / "fivestar.db", files[:1])
    ledger.ingest(*files[3:5])
    assert "would take back" in fivestar("undo", "--dry-run").text
    assert "CMS's release of 2025-11" in fivestar("undo").text
    assert (ledger.current(), ledger.homes()[-1]) == ("2025-06", "535006")
    undone = ledger.ingests()[1]
    assert f"UNDONE by event {undone.undone_by}" in fivestar("log", "--ingests").text
    assert (
        f"`fivestar undo {undone.undone_by}` brings it back" in fivestar("undo", undone.first).text
    )
    assert "there is no event" in fivestar("undo", 10**23).text

    (tmp_path / "export").write_text(fivestar("log", "--export").out)
    copy = ledger_from(tmp_path / "copy.db", [tmp_path / "export"])
    assert (copy.ingests(), ratings(copy)) == (ledger.ingests(), ratings(ledger))


def test_the_only_ingest_can_be_undone_and_given_again(tmp_path, files):
    ledger = ledger_from(tmp_path / "a.db", files[:1])
    assert ledger.undo().homes == 0
    with pytest.raises(Refused, match="no homes yet"):
        ledger.ratings()
    ledger.ingest(files[0])
    assert ledger.show(HOME).rating.inspection_score == 4


def test_there_is_nothing_to_undo_without_a_ledger(tmp_path):
    with pytest.raises(Refused, match="no ledger here"):
        Ledger(tmp_path / "none.db").undo()


def test_what_a_later_ingest_gave_too_is_kept_while_that_stands(tmp_path, files):
    ledger = ledger_from(tmp_path / "a.db", files[:1])
    right, mistyped, mended = (
        complaint(d, "F880 D") for d in ("2025-01-10", "2026-05-10", "2025-05-10")
    )
    for events in ([right, mistyped], [right, mended]):
        ledger.ingest(write(tmp_path, events))
    _, first, second = ledger.ingests()
    ledger.undo(first.first)
    # Each complaint at D adds 4 x 3/4 to the home's 4.
    assert (ledger.current(), ledger.show(HOME, "2025-07").rating.inspection_score) == (
        "2025-06",
        10,
    )
    ledger.undo(second.first)
    assert (ledger.show(HOME, "2025-07").rating.inspection_score, ledger.verify().ok) == (4, True)


def test_a_home_stays_listed_by_the_pbj_file_that_is_not_undone(shared, tmp_path):
    a, b = (shared / "cases" / "record" / f"daily-{name}.csv" for name in "ab")
    ledger = ledger_from(tmp_path / "a.db", [a, b])
    ledger.undo(1)
    assert ratings(ledger) == ratings(ledger_from(tmp_path / "b.db", [b]))
