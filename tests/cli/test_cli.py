"""What all commands have in common."""

import sqlite3
from contextlib import closing

import pytest

from fivestar.cli.main import COMMANDS
from fivestar.ledger import Ledger
from support import ROOT
from support.events import HOME, complaint, facility, ledger_of, state_of

CONTRACT = [
    *("ccn", "name", "state", "refresh", "overall", "inspection", "staffing", "quality"),
    *("long_stay", "short_stay", "inspection_score", "staffing_score", "quality_score"),
    *("abuse_icon", "rn_hprd", "total_hprd", "weekend_hprd"),
    *("inspection_basis", "staffing_basis", "quality_basis"),
]
READING = [
    ["ratings"],
    ["show", HOME],
    ["explain", HOME],
    ["changes"],
    ["replay"],
    ["what-if", HOME],
    ["forecast", HOME],
    ["log"],
    ["verify"],
]


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, *state_of(range(4, 25, 4)), complaint("2025-10-10", "F689 J"))


def test_the_ratings_table(ledger, fivestar):
    (row, *_), (record, *_) = (
        fivestar("ratings", "--format", "csv").rows,
        fivestar("ratings", "--format", "json").json,
    )
    assert list(row)[: len(CONTRACT)] == CONTRACT
    assert list(record) == list(row)
    picked = ("inspection_score", "abuse_icon", "staffing", "inspection_basis")
    assert [row[name] for name in picked] == ["60.250", "false", "", "computed"]
    assert [record[name] for name in picked] == [60.25, False, None, "computed"]
    with closing(sqlite3.connect(ledger.path)) as db:
        assert db.execute("SELECT count(*), max(inspection_score) FROM ratings").fetchone() == (
            6,
            60.25,
        )


@pytest.mark.parametrize("command", READING, ids=lambda command: command[0])
def test_reading_commands(tmp_path, fivestar, command):
    absent = fivestar(*command)
    assert (absent.code, "no ledger here" in absent.err, list(tmp_path.iterdir())) == (1, True, [])
    name = "=cmd|' \x1b[2J[bold]Manor\u202e" + " of the Long Name" * 5
    ledger_of(
        tmp_path, *state_of(range(4, 25, 4)), facility(name=name), complaint("2025-10-10", "F689 J")
    )
    assert fivestar(*command, "--format", "json").json
    result = fivestar(*command)
    assert result.code == 0
    assert max(map(len, result.out.splitlines())) <= 80
    assert not set(result.out) & {"\x1b", "\u202e"}


def test_a_name_that_looks_like_a_formula_stays_text_in_csv(tmp_path, fivestar):
    ledger_of(tmp_path, facility(name="=1+1'); DROP TABLE events;--"))
    assert fivestar("ratings", "--format", "csv").rows[0]["name"] == "'=1+1'); DROP TABLE events;--"
    assert (
        fivestar("show", "'); drop", "--format", "json").json["name"]
        == "=1+1'); DROP TABLE events;--"
    )


def test_a_home_by_part_of_its_name(ledger, fivestar):
    assert fivestar("show", "me 535003", "--format", "json").json["ccn"] == "535003"
    assert "6 homes match 'home': 535001 Home 535001;" in fivestar("show", "home").text
    assert "no home in the ledger" in fivestar("show", "%").text


def test_where_the_ledger_is(ledger, fivestar, monkeypatch):
    ledger.path.rename("moved.db")
    assert [
        fivestar(*args).code
        for args in (["ratings", "--db", "moved.db"], ["--db", "moved.db", "ratings"])
    ] == [0, 0]
    monkeypatch.setenv("FIVESTAR_DB", "moved.db")
    assert [fivestar("ratings", *more).code for more in ([], ["--db", "none.db"])] == [0, 1]


@pytest.mark.parametrize(
    "args", [["ratings", "--as-of", "soon"], ["ratings", "--state", "XX"], ["show"], ["nonsense"]]
)
def test_wrong_usage_exits_2(ledger, fivestar, args):
    assert fivestar(*args).code == 2


def test_changes(ledger, fivestar):
    rows = fivestar("changes", "--format", "csv").rows
    assert [(r["ccn"], r["domain"], r["before"], r["after"]) for r in rows] == [
        (HOME, "overall", "5", "1"),
        (HOME, "inspection", "5", "1"),
    ]
    assert "cited F689 at J" in rows[1]["causes"]
    assert (
        fivestar("changes", "--from", "2024-01", "--to", "2025-10", "--format", "json").json == []
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_help(fivestar, command):
    assert f"Usage: fivestar {command}" in fivestar(command, "--help").out


def test_demo_tells_the_story_and_leaves_the_users_ledger_alone(
    ledger, tmp_path, fivestar, monkeypatch
):
    monkeypatch.setenv("FIVESTAR_DB", str(ledger.path))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = fivestar("demo")
    assert result.code == 0
    assert "2025-11 overall 4 -> 1 Inspection 4 -> 1: score 8.000 -> 64.250" in result.text
    assert "Example Manor WY 4 4 3 4 11.000" in result.text
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert readme.split("From the demo:")[1].split("```")[1].strip() in result.out
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert fivestar("demo", "--keep", tmp_path).code == 1


def test_read_tables_of_another_version_are_folded_again(ledger):
    with closing(sqlite3.connect(ledger.path)) as db:
        db.executescript("UPDATE meta SET value = 'old' WHERE key = 'version'; DROP TABLE changes")
    assert Ledger(ledger.path).explain(HOME).moments[-1].changes[-1].score_after == 60.25
