"""Put one wrong rule at a time into a copy of the source, and count those that a test notices.

    python benchmarks/mutants.py [--seed 1] [--code 150] [--figures 50] [--jobs 2]

docs/testing.md has the method. It needs the `mutants` extra, and a system that can fork.
"""

import argparse
import gc
import os
import pickle
import random
import resource
import shutil
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import coverage
import pytest
from mutations import Mutant, in_code, in_figures

ROOT = Path(__file__).resolve().parents[1]
CODE = (
    *(f"projections/{domain}/**/*.py" for domain in ("inspection", "staffing", "quality")),
    "projections/overall.py",
    "ledger/intake/submissions/mds*.py",  # the rest of the census is under staffing
    "events/readers/release/**/*.py",
)
FIGURES = "projections/rules/*.toml"
CASES = "tests/cases"
TESTS = (
    *(f"tests/projections/{name}" for name in ("inspection", "staffing", "quality", "rules")),
    *(CASES, "tests/events/readers", "tests/ledger/intake", "tests/ledger/questions"),
    *("tests/cli/test_story.py", "tests/cli/test_measures.py"),
)
LIBRARIES = ("attrs", "cattrs", "hypothesis.strategies", "polars", "rich", "sqlite_utils", "typer")
SECONDS = 7  # of tests for one mutant; if it outlasts them, it has survived
ENDLESS = 40  # seconds of processor time, after which a mutant is taken to loop for ever
TARGET = 0.9


class Test(NamedTuple):
    name: str
    seconds: float
    lines: dict[str, set[int]]  # that it runs, by file


class Tracer:
    """A pytest plugin that notes what each passing test runs, and how long it takes."""

    def __init__(self, files: list[Path]) -> None:
        self.coverage = coverage.Coverage(data_file=None, include=list(map(str, files)))
        self.seconds: dict[str, float] = {}
        self.failed: set[str] = set()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Iterator[None]:
        self.coverage.switch_context(item.nodeid)
        start = time.process_time()
        result = yield
        self.seconds[item.nodeid] = time.process_time() - start
        return result

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not report.passed:
            self.failed.add(report.nodeid)

    def trace(self, paths: list[str], into: Path) -> int:
        self.coverage.start()
        code = pytest.main(paths, [self])
        self.coverage.stop()
        data, lines = self.coverage.get_data(), defaultdict(lambda: defaultdict(set))
        for file in data.measured_files():
            for line, names in data.contexts_by_lineno(file).items():
                for name in names:
                    lines[name][file].add(line)
        passed = self.seconds.keys() - self.failed
        into.write_bytes(pickle.dumps([Test(n, self.seconds[n], dict(lines[n])) for n in passed]))
        return code


class Only:
    """A pytest plugin that runs these tests, in this order."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        found = {item.nodeid: item for item in items}
        items[:] = [found[name] for name in self.names if name in found]


def likeliest(mutant: Mutant, tests: list[Test]) -> list[str]:
    """Those that run the changed line, then its file: first one for each path through it."""
    file = str(mutant.path)
    if mutant.path.suffix == ".py":
        tests = [test for test in tests if file in test.lines]
    ranks, paths = {}, Counter()
    for test in sorted(tests, key=lambda test: (not test.name.startswith(CASES), test.seconds)):
        lines = frozenset(test.lines.get(file, ()))
        paths[lines] += 1
        ranks[test.name] = mutant.line not in lines, paths[lines], test.seconds
    chosen, spent = [], 0.0
    for name in sorted(ranks, key=ranks.get):
        if spent + (seconds := ranks[name][-1]) <= SECONDS:
            chosen.append(name)
            spent += seconds
    return chosen


def trial(apply: Callable[[], object], names: list[str]) -> int:
    """Zero if every test passes. The cases go first, to spare collecting the other tests."""
    resource.setrlimit(resource.RLIMIT_CPU, (ENDLESS, ENDLESS))
    apply()
    cases = [name for name in names if name.startswith(CASES)]
    for batch in filter(None, (cases, [name for name in names if name not in cases])):
        files = sorted({name.partition("::")[0] for name in batch})
        if code := pytest.main(["-x", "--tb=no", *files], [Only(batch)]):
            return code
    return 0


def forked(tasks: Iterable[Callable[[], int]], jobs: int) -> Iterator[tuple[int, int]]:
    """Each task's number and exit status, from a silent process that has yet to import fivestar."""
    running: dict[int, int] = {}

    def ended() -> tuple[int, int]:
        pid, status = os.wait()
        shutil.rmtree(f"../tmp{pid}", ignore_errors=True)
        return running.pop(pid), status

    gc.freeze()  # or each process would walk through, and so copy, all that it inherits
    for number, task in enumerate(tasks):
        if len(running) == jobs:
            yield ended()
        if not (pid := os.fork()):
            code = 1
            try:
                for stream in (1, 2):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
                os.environ["PYTEST_ADDOPTS"] += f" --basetemp=../tmp{os.getpid()}"
                code = task()
            finally:
                os._exit(code)
        running[pid] = number
    while running:
        yield ended()


def move_into_copy(folder: Path) -> Path:
    """CMS's real files do not lie beside the copy, so the tests that need them skip."""
    copy = folder.resolve() / "fivestar"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*.db"))
    (copy / "__init__.py").touch()
    os.chdir(copy)
    sys.path.insert(0, str(copy.parent))
    sys.dont_write_bytecode = False
    os.environ["PYTHONPATH"] = str(copy.parent)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["PYTEST_ADDOPTS"] = "--assert=plain -p no:cacheprovider"
    return copy


def traced(copy: Path, files: list[Path], jobs: int) -> list[Test]:
    paths = [path for path in TESTS if (copy / path).exists()]
    notes = [copy / f"traced{number}" for number in range(len(paths))]
    tasks = (partial(Tracer(files).trace, [p], n) for p, n in zip(paths, notes, strict=True))
    for number, status in forked(tasks, jobs):
        if status:
            print(f"Some tests of {paths[number]} fail with no mutant, and are left out.")
    return sorted(test for note in notes for test in pickle.loads(note.read_bytes()))


def judge(title: str, mutants: list[Mutant], tests: list[Test], jobs: int) -> bool:
    if any(
        status for _, status in forked([partial(trial, tuple, likeliest(mutants[0], tests))], 1)
    ):
        sys.exit("The tests fail with no mutant, so a failure would prove nothing.")
    dead = stopped = 0
    trials = (partial(trial, mutant.apply, likeliest(mutant, tests)) for mutant in mutants)
    for number, status in forked(trials, jobs):
        dead += bool(status)
        stopped += os.WIFSIGNALED(status)
        if not status:
            path, _, change, _ = mutants[number]
            print(f"  {number + 1} survived: {path.relative_to(Path.cwd())}:{change}", flush=True)
    share = dead / len(mutants)
    print(f"{title}: {dead} of {len(mutants)} died ({share:.1%}), {stopped} of them stopped")
    return share >= TARGET


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for option, default in {"seed": 1, "code": 150, "figures": 50, "jobs": 2}.items():
        parser.add_argument(f"--{option}", type=int, default=default)
    args = parser.parse_args()
    for library in LIBRARIES:  # once here, and not in every process
        import_module(library)
    with tempfile.TemporaryDirectory() as folder:
        copy = move_into_copy(Path(folder))
        files = sorted(path for pattern in CODE for path in copy.glob(pattern))
        tests = traced(copy, files, args.jobs)
        print(f"{len(tests)} tests, of {sum(t.seconds for t in tests):.0f} seconds", flush=True)
        chance = random.Random(args.seed)
        code = [mutant for path in files for mutant in in_code(path)]
        entries = [entry for path in sorted(copy.glob(FIGURES)) for entry in in_figures(path)]
        samples = {
            f"Code, of {len(code):,} mutants": chance.sample(code, min(args.code, len(code))),
            # One of each entry drawn, or the tables by state would be nearly the whole sample.
            f"Rule files, of {len(entries):,} entries": [
                chance.choice(entry)
                for entry in chance.sample(entries, min(args.figures, len(entries)))
            ],
        }
        met = [judge(title, some, tests, args.jobs) for title, some in samples.items() if some]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
