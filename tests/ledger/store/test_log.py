"""The log: append-only, hash-chained, exportable, and readable by later releases."""

import hashlib
import json
import sqlite3
from contextlib import closing

import pytest

from fivestar.events import codec
from fivestar.ledger import Ledger
from support import ROOT
from support.events import HOME, complaint, facility, ledger_of, state_of, write


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, *state_of(range(4, 25, 4)))


def behind_its_back(ledger, script):
    with closing(sqlite3.connect(ledger.path)) as db:
        for (name,) in db.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            db.execute(f"DROP TRIGGER {name}")
        db.executescript(script)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE events SET ccn = 'x'",
        "DELETE FROM events",
        "INSERT OR REPLACE INTO events SELECT * FROM events",
    ],
)
@pytest.mark.parametrize("batch", [2, 5000])
def test_the_events_table_refuses_change(tmp_path, monkeypatch, statement, batch):
    monkeypatch.setattr("fivestar.ledger.store.log.BATCH", batch)
    with (
        closing(sqlite3.connect(ledger_of(tmp_path, *state_of([4, 8])).path)) as db,
        pytest.raises(sqlite3.IntegrityError, match="append-only"),
    ):
        db.execute(statement)


def test_the_hash_is_as_documented(ledger):
    last = "0" * 64
    for row in ledger.events():
        columns = json.dumps(row[:-1], separators=(",", ":"), ensure_ascii=False)
        last = hashlib.sha256((last + columns).encode()).hexdigest()
    assert last == ledger.head()


@pytest.mark.parametrize(
    ("script", "problem"),
    [
        (
            "UPDATE events SET body = replace(body, ' D', ' A') WHERE seq >= 5",
            "event 5 does not match",
        ),
        ("UPDATE events SET known_on = '2020-01-01' WHERE seq = 6", "event 6 does not match"),
        ("UPDATE events SET body = x'00' WHERE seq = 6", "event 6 does not match"),
        ("DELETE FROM events WHERE seq = 7", "event 7 is missing"),
        (
            "UPDATE events SET seq = 99 WHERE seq = 2; UPDATE events SET seq = 2 WHERE seq = 3; "
            "UPDATE events SET seq = 3 WHERE seq = 99",
            "event 2 does not match",
        ),
        ("UPDATE ratings SET overall = 5", "the table ratings does not follow"),
        ("SELECT 1", "the triggers that keep the log append-only are gone"),
        (
            "UPDATE ratings SET inspection = 3; UPDATE meta SET value = 9 WHERE key = 'version'",
            "the stars of 535001 in 2024-01 do not follow",
        ),
        (
            "PRAGMA writable_schema = 1; UPDATE sqlite_master SET sql = "
            "'CREATE INDEX idx_events_ccn ON events (file)' WHERE name = 'idx_events_ccn'",
            "missing from index",
        ),
        ("DELETE FROM cut_points", "the table cut_points does not follow"),
    ],
)
def test_verify_names_the_first_fault(ledger, fivestar, script, problem):
    assert fivestar("verify").code == 0
    behind_its_back(ledger, script)
    result = fivestar("verify")
    assert (result.code, problem in result.text) == (1, True)


def test_a_cut_off_tail_is_found_by_an_earlier_head(ledger, fivestar, tmp_path):
    head = ledger.head()
    ledger.ingest(write(tmp_path, [complaint("2025-01-10", "F880 D")]))
    assert fivestar("verify", "--head", head[:12]).code == 0
    behind_its_back(ledger, "DELETE FROM events WHERE seq >= 18")
    ledger.rebuild()
    assert fivestar("verify").code == 0
    result = fivestar("verify", "--head", head)
    assert (result.code, "cut off after event 17" in result.text) == (1, True)


@pytest.mark.parametrize("format", ["jsonl", "json"])
def test_an_export_builds_a_ledger_with_the_same_head(ledger, fivestar, tmp_path, format):
    ledger.ingest(write(tmp_path, [complaint("2025-01-10", "F880 D", note="caf\u00e9 \u2028")]))
    export = tmp_path / "export"
    export.write_text(fivestar("log", "--format", format).out)
    copy = Ledger(tmp_path / "copy.db")
    assert [copy.ingest(export).appended for _ in range(2)] == [19, 0]
    assert (copy.head(), copy.ratings()) == (ledger.head(), ledger.ratings())
    assert copy.verify().ok


def test_an_export_that_is_altered_or_partial_or_foreign_is_refused(ledger, fivestar, tmp_path):
    whole = fivestar("log", "--export").out
    other = ledger_of(tmp_path, *state_of([8]), name="other.db")
    for text, db, cause in (
        (whole.replace("F800 D", "F800 A", 1), "new.db", "line 2: event 2 does not match its hash"),
        (fivestar("log", "535002", "--export").out, "new.db", "only a whole log"),
        (whole.replace('"standard"', '"annual"', 1), "new.db", "line 2: not an exported event"),
        (whole[:-20], "new.db", "line 18: not an exported event"),
        (whole, other.path, "import into a new ledger"),
    ):
        (tmp_path / "export").write_text(text)
        assert cause in fivestar("ingest", "export", "--db", db).text
    assert not (tmp_path / "new.db").exists()


@pytest.mark.parametrize(
    "body",
    ["substr(body, 1, 30)", "replace(body, 'standard', 'annual')", "'[]'", "NULL", "char(30)"],
)
def test_a_damaged_event_is_named(ledger, fivestar, body):
    behind_its_back(ledger, f"UPDATE events SET body = {body} WHERE seq = 2")
    for command in (["show", HOME], ["rebuild"]):
        assert "event 2 is damaged; run `fivestar verify`" in fivestar(*command).text


@pytest.mark.parametrize("column", ["date", "known_on", "body"])
@pytest.mark.parametrize("value", ["'x'", "NULL", "x'ff'"])
def test_no_damage_gives_a_traceback(ledger, fivestar, column, value):
    behind_its_back(ledger, f"UPDATE events SET {column} = {value} WHERE seq IN (1, 18)")
    for command in (
        "ratings",
        "log",
        "log --export",
        "log --ingests",
        "rebuild",
        "report 535001",
        "show Home",
    ):
        result = fivestar(*command.split())
        assert result.code == 0 or "error: " in result.err
    assert "event 1 does not match" in fivestar("verify").text


def test_a_last_of_any_size_and_a_name_with_an_escape(ledger, fivestar, tmp_path):
    assert len(fivestar("log", "--last", 10**23, "--format", "csv").rows) == 18
    ledger.ingest(write(tmp_path, [facility(date="2024-02-01", name="Red\x1b[31m")]))
    assert fivestar("ratings", "--format", "csv").rows[0]["name"] == r"Red\x1b[31m"


def test_an_old_event_is_upcast_on_reading(monkeypatch):
    monkeypatch.setattr(codec, "FORMAT", 2)
    monkeypatch.setitem(codec.UPCASTS, 1, lambda old: old | {"name": old.pop("title")})
    body = json.dumps({"type": "facility", "ccn": HOME, "date": "2024-01-01", "title": "Manor"})
    assert codec.decode(body, 1).name == "Manor"


def test_the_types_that_the_dump_lacks_are_read_from_format_1_too():
    path = ROOT / "tests" / "ledger" / "store" / "formats" / "format-1-totals.jsonl"
    bodies = path.read_text(encoding="utf-8").splitlines()
    assert len(bodies) == 5
    for body in bodies:
        assert json.loads(codec.encode(codec.decode(body, 1))) == json.loads(body)


def test_a_ledger_of_format_1_opens_whole(tmp_path):
    """The dump is never regenerated: it stands for the ledgers that users have."""
    dump = (ROOT / "tests" / "ledger" / "store" / "formats" / "format-1.sql").read_text(
        encoding="utf-8"
    )
    with closing(sqlite3.connect(tmp_path / "old.db")) as db:
        db.executescript(dump)
    ledger = Ledger(tmp_path / "old.db")
    head = dump.splitlines()[1].split()[-1]
    assert ledger.head() == head
    assert all(row.event.type == row.type for row in ledger.events())
    # The home scores 4. Its F689 of July, by then changed to D, adds 4 x 3/4 after CMS's pause.
    assert [ledger.show(HOME, m).rating.inspection_score for m in ("2025-08", "2025-10")] == [4, 7]
    ledger.ingest(write(tmp_path, [complaint("2025-12-10", "F812 D")]))
    assert ledger.verify(head).ok
