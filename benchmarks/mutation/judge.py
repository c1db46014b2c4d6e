"""Chooses the tests that a mutant faces, and accepts a failure only if its control passes."""

from collections import Counter, defaultdict
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

import pytest

from .mutant import Mutant
from .tracing import Lines, Test
from .trials import BROKEN, PASSED, Result, afresh, swapped

Verdict: TypeAlias = Literal["died", "never ended", "survived", "not run", "outlasted", "untried"]
DEAD = ("died", "never ended")
OF_THE_RULES = ("[tables/", "tests/projections/rules/")


class Judge:
    def __init__(
        self, items: list[pytest.Item], tests: list[Test], on_import: Lines, seconds: float
    ) -> None:
        self._items = {item.nodeid: item for item in items}
        self._tests, self._on_import, self._seconds = tests, on_import, seconds
        self._killers: dict[tuple[Path, str], list[str]] = defaultdict(list)
        self._controls: dict[tuple, bool] = {}

    def verdict(self, mutant: Mutant) -> Verdict:
        # What a function gave while the product was imported is kept, whatever its code is now.
        used = not self._on_import.get(str(mutant.path), frozenset()).isdisjoint(mutant.body)
        if mutant.swap and not used:
            verdict = self._tried(mutant, self._ranked(mutant, reaching=True), fresh=False)
            # A test may hold rules that it read on import, so a rule file gets a second trial.
            if verdict in DEAD or (verdict != "untried" and mutant.path.suffix == ".py"):
                return verdict
        return self._tried(mutant, self._ranked(mutant, reaching=False), fresh=True)

    def _tried(self, mutant: Mutant, ranked: list[Test], fresh: bool) -> Verdict:
        if not ranked:
            return "not run"
        tests = self._affordable(ranked)
        result = self._run(mutant, tests, fresh, mutated=True)
        if result.status == PASSED:
            return "survived" if len(tests) == len(ranked) else "outlasted"
        if result.status == BROKEN or not self._control(mutant, tests[: result.test + 1], fresh):
            return "untried"
        self._killers[mutant.path, mutant.place].append(tests[result.test].name)
        self._killers[mutant.path, ""] = [tests[result.test].name]
        return "never ended" if result.endless else "died"

    def _control(self, mutant: Mutant, tests: list[Test], fresh: bool) -> bool:
        """Whether the same tests pass, in the same order and by the same steps, with no change."""
        key = mutant.path, fresh, *(test.name for test in tests)
        if key not in self._controls:
            self._controls[key] = self._run(mutant, tests, fresh, mutated=False).status == PASSED
        return self._controls[key]

    def _run(self, mutant: Mutant, tests: list[Test], fresh: bool, mutated: bool) -> Result:
        if fresh:
            return afresh(partial(mutant.load, mutated), tests)
        return swapped(partial(mutant.swap, mutated), tests, self._items)

    def _ranked(self, mutant: Mutant, reaching: bool) -> list[Test]:
        """Those that killed a neighbour, then the cheapest on each path through the function."""
        file, ranks, paths = str(mutant.path), {}, Counter()
        killers = self._killers[mutant.path, mutant.place] or self._killers[mutant.path, ""]
        for test in sorted(self._tests, key=lambda test: test.seconds):
            ran = test.lines.get(file, frozenset())
            if mutant.path.suffix == ".toml":
                distance = _distance(mutant, test)
            else:
                distance = ran.isdisjoint(mutant.lines) + (not ran)
            if not (reaching and distance):
                path = distance, ran.intersection(mutant.body) or ran
                paths[path] += 1
                ranks[test.name] = test.name not in killers, distance, paths[path] * test.seconds
        return sorted((t for t in self._tests if t.name in ranks), key=lambda t: ranks[t.name])

    def _affordable(self, ranked: list[Test]) -> list[Test]:
        tests, spent = [], 0.0
        for test in ranked:
            if not tests or spent + test.seconds <= self._seconds:
                tests.append(test)
                spent += test.seconds
        return tests


def _distance(mutant: Mutant, test: Test) -> int:
    """For a rule file, which runs no lines: by what the test's name says it is about."""
    if any(part in test.name for part in OF_THE_RULES):
        return 0
    return 1 if mutant.path.stem in test.name else 2
