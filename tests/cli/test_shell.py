"""Windows, as far as it can be simulated: no shell expands a pattern, and pipes are cp1252."""

import json
import os
import subprocess
import sys

from support.events import facility, ledger_of, write


def test_a_pattern_is_expanded(fivestar, tmp_path):
    folder = tmp_path / "files [1]"
    folder.mkdir()
    write(folder, [facility("535001")], "a.jsonl")
    write(folder, [facility("535002")], "b.jsonl")
    write(folder, [facility("535003")], "c.txt")
    assert fivestar("ingest", "files [1]/*.jsonl").code == 0
    assert [row["ccn"] for row in fivestar("ratings", "--format", "csv").rows] == [
        "535001",
        "535002",
    ]


def test_a_pattern_that_matches_nothing_is_named(fivestar):
    result = fivestar("ingest", "*.csv")
    assert (result.code, "*.csv" in result.err) == (1, True)


def test_the_home_folder_is_filled_in(fivestar, tmp_path, monkeypatch):
    home = tmp_path / "me"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("USERPROFILE", str(home))
    write(home, [facility()], "a.jsonl")
    assert fivestar("ingest", "~/a.jsonl", "--db", "~/mine.db").code == 0
    assert (home / "mine.db").exists()


def test_redirected_output_is_utf_8_with_line_feeds(tmp_path):
    name = "Résidence Kōkua"  # the ō is not in cp1252
    ledger = ledger_of(tmp_path, facility(name=name))
    script = (
        "import sys; sys.stdout.reconfigure(newline='\\r\\n'); "
        "from fivestar.cli.main import main; main()"
    )
    out = subprocess.run(
        [sys.executable, "-c", script, "ratings", "--format", "json", "--db", ledger.path],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    ).stdout
    assert json.loads(out.decode("utf-8"))[0]["name"] == name
    assert b"\r" not in out
