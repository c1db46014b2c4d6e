"""The country is folded state by state, on several processors."""

import os
import sys
import threading
import time
from itertools import count

import pytest

import fivestar.ledger.update
import fivestar.ledger.workers
from fivestar.cli.terminal import progress
from fivestar.ledger import Refused
from fivestar.ledger.states import by_state
from fivestar.ledger.workers import spread
from support.events import event, ledger_of, state_of, survey

forks = pytest.mark.skipif(sys.platform != "linux", reason="work is shared out on Linux alone")


def test_states_that_shared_a_home_stay_together():
    homes = {"a": {"RI"}, "b": {"RI", "MA"}, "c": {"WY"}, "d": {"CT", "MA"}, "e": {"CT"}}
    assert by_state(homes) == [["a", "b", "d", "e"], ["c"]]


@forks
def test_results_come_in_order_from_other_processes():
    results = list(spread(lambda n: (n * n, os.getpid()), range(7), 3))
    assert [square for square, _ in results] == [0, 1, 4, 9, 16, 25, 36]
    assert len({pid for _, pid in results} - {os.getpid()}) == 3


@forks
def test_the_jobs_of_a_worker_that_dies_are_still_done():
    parent = os.getpid()

    def work(n):
        return os._exit(1) if n == 2 and os.getpid() != parent else n

    assert list(spread(work, range(6), 2)) == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize("workers", [0, pytest.param(2, marks=forks)])
def test_an_error_is_raised_as_itself(workers):
    def work(n):
        raise Refused(f"event {n} is damaged")

    with pytest.raises(Refused, match="event 0 is damaged"):
        list(spread(work, range(4), workers))


@pytest.mark.parametrize("workers", [0, pytest.param(2, marks=forks)])
def test_state_by_state_equals_the_country_folded_whole(tmp_path, monkeypatch, workers):
    """With a territory that takes the nation's cut points, and a home that changes state."""
    monkeypatch.setattr(fivestar.ledger.update, "MANY_HOMES", 0)
    monkeypatch.setattr(fivestar.ledger.workers, "spare_processors", lambda: workers)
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
