"""The country is folded state by state, on several processors."""

import os
import select
import sys
import threading
import time
from contextlib import closing
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fivestar.ledger.folding.update
import fivestar.ledger.folding.workers
from fivestar.cli.terminal import progress
from fivestar.ledger import Ledger, Refused
from fivestar.ledger.folding.workers import spread
from fivestar.ledger.store.states import by_state
from support.events import event, ledger_of, state_of, survey
from support.histories import START, releases, stored, written
from support.releases import homes, release

forks = pytest.mark.skipif(sys.platform != "linux", reason="work is shared out on Linux alone")


@pytest.fixture
def workers(request, monkeypatch):
    """So many, however few the homes."""
    monkeypatch.setattr(fivestar.ledger.folding.update, "MANY_HOMES", 0)
    monkeypatch.setattr(fivestar.ledger.folding.workers, "MANY_HOMES", 0)
    monkeypatch.setattr(fivestar.ledger.folding.workers, "spare_processors", lambda: request.param)


def with_workers(*counts):
    cases = [pytest.param(count, marks=[forks] * bool(count)) for count in counts]
    return pytest.mark.parametrize("workers", cases, indirect=True)


def test_states_that_shared_a_home_stay_together():
    homes = {"a": {"RI"}, "b": {"RI", "MA"}, "c": {"WY"}, "d": {"CT", "MA"}, "e": {"CT"}}
    assert by_state(homes) == [["a", "b", "d", "e"], ["c"]]


@with_workers(3)
def test_results_come_in_order_from_other_processes(workers):
    """More jobs than desks, and of falling size, so that each lies over the rest of another."""
    results = list(spread(lambda text: (text * 2, os.getpid()), map(bytes, range(40, 0, -1)), 40))
    assert [text for text, _ in results] == [bytes(2 * n) for n in range(40, 0, -1)]
    assert os.getpid() not in {pid for _, pid in results}


@with_workers(2)
def test_a_long_job_holds_up_no_other(workers):
    waiting, finished = os.pipe()

    def work(n):
        if n == 0:
            assert select.select([waiting], [], [], 30)[0]
        if n == 3:
            os.write(finished, b"!")
        return os.getpid()

    long, *short = spread(work, range(4), 4)
    os.close(waiting), os.close(finished)
    assert len(set(short)) == 1 and long not in (*short, os.getpid())


@with_workers(0, 2)
def test_jobs_are_not_all_made_before_the_first_is_done(workers):
    """A nation's would not fit in the memory that one month may take."""
    jobs = iter(range(100))
    with closing(spread(abs, jobs, 100)) as results:
        assert next(results) == 0
        assert next(jobs) < 20


@with_workers(2)
def test_the_jobs_of_a_worker_that_dies_are_still_done(workers):
    parent = os.getpid()

    def work(n):
        return os._exit(1) if n == 2 and os.getpid() != parent else n

    assert list(spread(work, range(30), 30)) == list(range(30))


@with_workers(2)
def test_without_room_for_workers_the_jobs_are_still_done(workers, monkeypatch):
    def fork():
        raise BlockingIOError

    monkeypatch.setattr(os, "fork", fork)
    assert list(spread(lambda _: os.getpid(), range(3), 3)) == [os.getpid()] * 3


@with_workers(0, 2)
def test_an_error_is_raised_as_itself(workers):
    def work(n):
        raise Refused(f"event {n} is damaged")

    with pytest.raises(Refused, match="event 0 is damaged"):
        list(spread(work, range(4), 4))


@with_workers(0, 2)
def test_state_by_state_equals_the_country_folded_whole(tmp_path, workers):
    """With a territory that takes the nation's cut points, and a home that changes state."""
    ledger = ledger_of(
        tmp_path,
        *state_of([4, 8, 8, 12, 20, 40], opened="2025-01-01"),
        *state_of([0, 4, 16, 24, 48], "415", opened="2025-01-01"),
        *state_of([8, 8, 20, 20, 32], "075", opened="2025-01-01"),
        *state_of([12], "655", opened="2025-01-01"),
        event("facility", "2025-05-10", "415002", state="CT"),
        survey("2025-07-10", "F689 G", ccn="655001", kind="complaint"),
    )
    for month in ("2025-04", "2025-06", "2025-08"):
        assert len(ledger.ratings(month)) == 17
        assert ledger.ratings(month) == ledger.replay(month)


def test_the_progress_bar_starts_no_thread_that_would_forbid_forking(monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(time, "monotonic", count(step=2).__next__)
    threads = threading.active_count()
    with progress() as report:
        report("Rating", 1, 2)
        assert threading.active_count() == threads


@with_workers(0, 2)
def test_a_release_is_logged_and_explained_alike_on_any_number_of_processors(tmp_path, workers):
    """Each state is rated before it is known what numbers its events will have."""
    listed = [*homes(prefix="015", state="AL"), *homes(prefix="415", state="RI"), *homes()]
    october = release(tmp_path, "2025-10", listed)
    cited = [listed[2], listed[8], listed[14]]
    for home in cited:
        home.citations.append(("2025-10-11", "NYN", 689, "J"))
    november = release(tmp_path, "2025-11", listed)
    ledger, at_once = Ledger(tmp_path / "a.db"), Ledger(tmp_path / "b.db")
    ledger.ingest(october)
    ledger.ingest(november)
    at_once.ingest(october, november)

    rows = {row.seq: row for row in ledger.events()}
    assert [row.body for row in rows.values()] == [row.body for row in at_once.events()]
    moved = [c for c in ledger.changes("2025-10").changes if c.domain == "inspection"]
    assert sorted(change.ccn for change in moved) == [home.ccn for home in cited]
    for change in moved:
        (seq,) = change.causes[0].events
        assert (rows[seq].type, rows[seq].ccn, rows[seq].date) == (
            "survey",
            change.ccn,
            "2025-10-11",
        )


@settings(max_examples=8)
@given(st.randoms(use_true_random=True))
def test_national_months_taken_apart_give_what_one_walk_does(dice):
    with TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:
        files = written(Path(name), releases(dice))
        together, apart = (ledger_of(Path(name), *START, name=db) for db in ("a.db", "b.db"))
        together.ingest(*files)
        patch.setattr("fivestar.ledger.intake.releases.append.NATIONAL_SIZE", 0)
        apart.ingest(*files)
        assert [row.body for row in apart.events()] == [row.body for row in together.events()]
        assert stored(apart) == stored(together)
