"""With real processes: each fault ends in the old state or the new one, with a plain message."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import textwrap
from contextlib import closing

import pytest

from fivestar.ledger import Ledger
from support.releases import homes, release

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def start(*args, prelude="", **options):
    """The real command, after some lines that set the scene."""
    script = f"{textwrap.dedent(prelude)}\nfrom fivestar.cli.main import main\nmain()"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", script, *map(str, args)], **pipes | options)


def finish(process):
    out, err = process.communicate(timeout=120)
    assert "Traceback" not in err
    return process.returncode, " ".join((out or "").split() + err.split())


def at_statement(text, action, spill=False):
    """Act when SQLite is first asked to run a statement like this one."""
    return f"""
        import os, signal, sqlite3, sys
        connect, acted = sqlite3.connect, []
        class Watched(sqlite3.Connection):
            def execute(self, sql, *values):
                if {text!r} in sql and not acted:
                    acted.append({action})
                if {spill} and sql.startswith("PRAGMA cache_"):
                    sql = sql.partition("=")[0] + "= 1"
                return super().execute(sql, *values)
        sqlite3.connect = lambda *args, **options: connect(*args, factory=Watched, **options)
    """


@pytest.fixture
def ledger(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FIVESTAR_DB", raising=False)
    ledger = Ledger()
    ledger.ingest(release(tmp_path, "2025-08", homes()))
    release(tmp_path, "2025-09", homes(90))
    return ledger


POINTS = ["INTO events", "DELETE FROM ratings_history", "INTO ratings SELECT", "COMMIT"]


@pytest.mark.parametrize("point", POINTS)
def test_a_kill_at_any_point(ledger, point):
    before = ledger.head(), ledger.ratings()
    # With no cache, the half-done work is on the disk when the kill comes.
    prelude = at_statement(point, "os.kill(os.getpid(), signal.SIGKILL)", spill=True)
    assert finish(start("ingest", "2025-09", prelude=prelude))[0] == -signal.SIGKILL
    assert (ledger.head(), ledger.ratings()) == before
    assert ledger.verify().ok
    assert ledger.ingest("2025-09").homes == 90


@pytest.mark.skipif(sys.platform != "linux", reason="work is shared out on Linux alone")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_no_worker_outlives_an_ingest_that_is_stopped(ledger, name):
    """One that did would hold the output open, and `finish` would wait for it."""
    head = ledger.head()
    prelude = at_statement("INTO ratings_history", f"signal.raise_signal(signal.{name})")
    prelude += """
        import fivestar.ledger.folding.workers as workers
        workers.spare_processors = lambda: 2
        workers.MANY_HOMES = 0
    """
    assert finish(start("ingest", "2025-09", prelude=prelude))[0] in (130, -signal.SIGKILL)
    assert ledger.head() == head
    assert ledger.verify().ok


def test_a_kill_during_the_first_ingest(ledger):
    prelude = at_statement("COMMIT", "os.kill(os.getpid(), signal.SIGKILL)", spill=True)
    finish(start("ingest", "2025-09", "--db", "new.db", prelude=prelude))
    assert "there is no ledger here" in finish(start("ratings", "--db", "new.db"))[1]
    assert Ledger("new.db").ingest("2025-09").homes == 90


def test_ctrl_c(ledger):
    head, prelude = (
        ledger.head(),
        at_statement("INTO ratings SELECT", "signal.raise_signal(signal.SIGINT)"),
    )
    code, told = finish(start("ingest", "2025-09", prelude=prelude))
    assert (code, told.split()[-1]) == (130, "Interrupted.")
    assert ledger.head() == head


def test_a_full_disk(ledger):
    head, room = ledger.head(), ledger.path.stat().st_size + 20_000
    prelude = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    code, told = finish(start("ingest", "2025-09", prelude=prelude))
    assert (code, "is full; the ledger is as it was" in told) == (1, True)
    assert (ledger.head(), ledger.verify().ok) == (head, True)


def test_two_ingests_at_once_into_a_new_ledger(ledger):
    both = [start("ingest", month, "--db", "new.db") for month in ("2025-08", "2025-09")]
    assert [finish(process)[0] for process in both] == [0, 0]
    ledger.ingest("2025-09")
    assert Ledger("new.db").ratings() == ledger.ratings()
    assert Ledger("new.db").verify().ok


def test_a_reader_sees_the_old_state_and_a_second_writer_is_told_to_wait(ledger):
    pause = at_statement("COMMIT", "(print('paused', flush=True), sys.stdin.readline())")
    writer = start("ingest", "2025-09", prelude=pause, stdin=subprocess.PIPE)
    assert writer.stdout.readline() == "paused\n"
    assert len(ledger.ratings()) == 6
    impatient = "import fivestar.ledger.store.file as store; store.PATIENCE = 0.1"
    code, told = finish(start("rebuild", prelude=impatient))
    assert (code, "locked by another process" in told) == (1, True)
    assert finish(writer)[0] == 0
    assert len(ledger.ratings()) == 90


def test_a_stalled_reader_stops_no_one_and_a_closed_ledger_is_one_file(ledger, tmp_path):
    count = len(list(ledger.events()))
    rows = ledger.events()
    next(rows)
    with closing(sqlite3.connect(ledger.path, isolation_level=None)) as db:
        db.execute("BEGIN")
        db.execute("SELECT * FROM events").fetchone()
        assert ledger.ingest("2025-09").homes == len(ledger.ratings()) == 90
    assert [path.name for path in tmp_path.glob("fivestar.db*")] == ["fivestar.db"]
    assert len(Ledger(shutil.copy(ledger.path, "copy.db")).ratings()) == 90
    assert len(list(rows)) == count - 1  # the log as it was when the reading began


def test_ctrl_c_is_heard_while_waiting_for_another_writer(ledger):
    with closing(sqlite3.connect(ledger.path, isolation_level=None)) as db:
        db.execute("BEGIN IMMEDIATE")
        waiting = start(
            "rebuild", prelude=at_statement("BEGIN IMM", "print('waiting', flush=True)")
        )
        assert waiting.stdout.readline() == "waiting\n"
        waiting.send_signal(signal.SIGINT)
        assert waiting.wait(timeout=30) == 130
        finish(waiting)


def test_a_read_only_ledger(ledger, tmp_path):
    ledger.path.chmod(0o444)
    # Permissions do not bind root, so the file is then opened as another user would get it.
    as_user = """
        import os, re, sqlite3
        connect = sqlite3.connect
        if os.geteuid() == 0:
            sqlite3.connect = lambda path, **o: connect(re.sub("=rwc?$", "=ro", path), **o)
    """
    for command in (["explain", "535001"], ["verify"], ["what-if", "535001", "--clean-survey"]):
        assert finish(start(*command, prelude=as_user))[0] == 0
    assert [path.name for path in tmp_path.glob("fivestar.db*")] == ["fivestar.db"]
    code, told = finish(start("ingest", "2025-09", prelude=as_user))
    assert (code, "read-only" in told) == (1, True)


def test_what_is_no_ledger_is_left_alone(ledger, tmp_path, fivestar):
    (tmp_path / "notes.txt").write_text("not a database, but long enough to be taken for one" * 9)
    with closing(sqlite3.connect("other.db")) as db:
        db.execute("CREATE TABLE events (what)")
    shutil.copy(ledger.path, "newer.db")
    with closing(sqlite3.connect("newer.db")) as db:
        db.execute("PRAGMA user_version = 2")
    (tmp_path / "cut.db").write_bytes(ledger.path.read_bytes()[:50_000])
    for name, cause in (
        ("notes.txt", "not a fivestar ledger"),
        ("other.db", "not a fivestar ledger"),
        ("newer.db", "format 2, newer"),
        ("cut.db", "damaged"),
    ):
        before = (tmp_path / name).read_bytes()
        for command in (["ratings"], ["ingest", "2025-09"]):
            result = fivestar(*command, "--db", name)
            assert (result.code, cause in result.text) == (1, True)
        assert (tmp_path / name).read_bytes() == before


def test_a_closed_pipe(ledger):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("log", "--export", stdout=writer)
    os.close(writer)
    assert finish(process)[1] == ""
