"""Which lines each test runs, and how long it takes."""

import gc
import sys
import time
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import coverage
import pytest

Lines = dict[str, frozenset[int]]  # by file

CACHED = type(cache(print))
# These call none of the code that is mutated, and are slow to fill again.
KEPT = ("fivestar.projections.rules", "fivestar.events.codec")


class Test(NamedTuple):
    name: str
    seconds: float
    lines: Lines


class Trace(NamedTuple):
    passed: list[Test]
    failed: list[str]
    modules: list[str]  # that were imported by the end


class Watch:
    """Notes the lines of these files that run, under one heading after another."""

    def __init__(self, files: list[Path]) -> None:
        include = [*map(str, files)] or ["no file"]
        self._coverage = coverage.Coverage(data_file=None, config_file=False, include=include)
        self._coverage.set_option("run:disable_warnings", ["no-data-collected"])
        self._coverage.start()
        self.begin = self._coverage.switch_context

    def end(self) -> dict[str, Lines]:
        self._coverage.stop()
        data, found = self._coverage.get_data(), defaultdict(lambda: defaultdict(set))
        for file in data.measured_files():
            for line, headings in data.contexts_by_lineno(file).items():
                for heading in headings:
                    found[heading][file].add(line)
        return {h: {f: frozenset(ran) for f, ran in files.items()} for h, files in found.items()}


class Outcomes:
    """A pytest plugin."""

    def __init__(self) -> None:
        self.failed: set[str] = set()
        self.skipped: set[str] = set()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not report.passed:
            (self.failed if report.failed else self.skipped).add(report.nodeid)


def trace(items: list[pytest.Item], files: list[Path]) -> Trace:
    outcomes, seconds, caches, modules = Outcomes(), {}, [], 0
    gc.unfreeze()  # or the caches would not be found
    watch = Watch(files)
    for item, following in zip(items, [*items[1:], None], strict=False):
        if not seconds:
            item.config.pluginmanager.register(outcomes)
        if modules != len(sys.modules):
            caches, modules = _caches(), len(sys.modules)
        for function in caches:  # or only the first test to call one would be seen to run it
            function.cache_clear()
        watch.begin(item.nodeid)
        start = time.process_time()
        item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        seconds[item.nodeid] = time.process_time() - start
    lines, unfit = watch.end(), outcomes.failed | outcomes.skipped
    passed = [Test(n, spent, lines.get(n, {})) for n, spent in seconds.items() if n not in unfit]
    return Trace(passed, sorted(outcomes.failed), list(sys.modules))


def _caches() -> list:
    found = ((f, f.__module__ or "") for f in gc.get_objects() if type(f) is CACHED)
    return [f for f, home in found if home.startswith("fivestar") and not home.startswith(KEPT)]
