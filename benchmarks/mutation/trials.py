"""Runs some tests against one mutant, in a forked process that ends at the first failure."""

import os
import resource
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import pytest

from .tracing import Test

PASSED, FAILED, BROKEN = 0, 70, 71  # BROKEN is any fault of the runner's own
MEMORY = 4 * 2**30  # bytes; a mutant that wants more gets a MemoryError
STALLED = 600  # seconds by the clock, for one test
FIRST = (1, 12)  # where a fresh import's tests are cut into batches, to put off collecting


class Result(NamedTuple):
    status: int
    test: int  # the place of the last one begun
    endless: bool


class Referee:
    """A pytest plugin that notes each test as it begins, and ends the process if one fails."""

    def __init__(self, tests: list[Test], note: Path) -> None:
        self._tests, self._note = tests, note
        self._places = {test.name: place for place, test in enumerate(tests)}
        self.batch: list[str] = []

    def begin(self, name: str) -> None:
        place = self._places[name]
        self._note.write_text(str(place))
        signal.setitimer(signal.ITIMER_PROF, 10 + 10 * self._tests[place].seconds)
        signal.alarm(STALLED)

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        found = {item.nodeid: item for item in items}
        items[:] = [found[name] for name in self.batch if name in found]

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.begin(nodeid)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(FAILED)


def swapped(change: Callable[[], None], tests: list[Test], items: dict[str, pytest.Item]) -> Result:
    """With the product as already imported, and the tests as already collected."""

    def run(referee: Referee) -> int:
        change()
        chosen = [items[test.name] for test in tests]
        chosen[0].config.pluginmanager.register(referee)
        for item, following in zip(chosen, [*chosen[1:], None], strict=True):
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        return PASSED

    return _forked(run, tests)


def afresh(change: Callable[[], None], tests: list[Test]) -> Result:
    """With the product and the tests imported again. Only the libraries are kept."""

    def run(referee: Referee) -> int:
        for name in list(_own_modules()):
            del sys.modules[name]
        change()
        for start, end in zip((0, *FIRST), (*FIRST, None), strict=True):
            if batch := [test.name for test in tests[start:end]]:
                referee.batch = batch
                referee.begin(batch[0])
                files = sorted({name.partition("::")[0] for name in batch})
                code = pytest.main(files, [referee])
                if code == pytest.ExitCode.INTERNAL_ERROR:
                    return BROKEN
                if code not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
                    return FAILED  # on import
        return PASSED

    return _forked(run, tests)


def _own_modules() -> Iterator[str]:
    copy = str(Path.cwd())
    for name, module in list(sys.modules.items()):
        known = getattr(module, "__dict__", {})
        if copy in str(known.get("__file__") or known.get("__path__")):
            yield name


def silence(scratch: str) -> None:
    """Give this process no terminal, and a folder of its own for the tests' files."""
    for stream in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    os.environ["PYTEST_DEBUG_TEMPROOT"] = tempfile.tempdir = scratch


def _forked(run: Callable[[Referee], int], tests: list[Test]) -> Result:
    with tempfile.TemporaryDirectory(dir=Path.cwd().parent, ignore_cleanup_errors=True) as scratch:
        note = Path(scratch, "test")
        note.touch()
        if not (pid := os.fork()):
            status = BROKEN
            try:
                silence(scratch)
                resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
                status = run(Referee(tests, note))
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        place = int(note.read_text() or 0)
    if status == -signal.SIGPROF:
        return Result(FAILED, place, endless=True)
    return Result(status if status in (PASSED, FAILED) else BROKEN, place, endless=False)
