"""Collects and traces the tests once, in a copy of the source, for every trial to fork from."""

import gc
import os
import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import pytest
from hypothesis import Phase, settings

from .code import module_name
from .judge import Judge
from .tracing import Trace, Watch, trace
from .trials import silence

CASES = Path("tests/cases")
OPTIONS = "--assert=plain -p no:cacheprovider -p no:faulthandler -s -qq --no-summary"

_task: Callable[[int], Any]  # the workers inherit it, since it cannot be pickled


def in_parallel(task: Callable[[int], Any], count: int, jobs: int, chunk: int = 1) -> Iterator[Any]:
    global _task
    _task = task
    sys.stdout.flush()
    gc.freeze()  # or each process would walk through, and so copy, all that it inherits
    with ProcessPoolExecutor(jobs, get_context("fork")) as pool:
        yield from pool.map(_work, range(count), chunksize=chunk)


def _work(number: int) -> Any:
    return _task(number)


def move_into_copy(root: Path, folder: Path) -> Path:
    """CMS's real files do not lie beside the copy, so the tests that need them skip."""
    copy = folder.resolve() / "fivestar"
    shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "*.db"))
    (copy / "__init__.py").touch()
    os.chdir(copy)
    sys.path.insert(0, str(copy.parent))
    sys.dont_write_bytecode = False
    os.environ["PYTHONPATH"] = str(copy.parent)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    os.environ["PYTEST_ADDOPTS"] = OPTIONS
    return copy


class Suite:
    """A pytest plugin that hands `work` a judge, in place of running the tests."""

    def __init__(self, paths: list[str], files: list[Path], seconds: float, jobs: int) -> None:
        self._paths, self._files = [Path(path) for path in paths], files
        self._seconds, self._jobs = seconds, jobs

    def run(self, work: Callable[[Judge], None]) -> None:
        # The first failing example is enough. The tests' own profile inherits this.
        settings.register_profile("mutants", phases=[Phase.explicit, Phase.generate])
        settings.load_profile("mutants")
        self._work, self._watch = work, Watch(self._files)
        paths = {str(CASES if CASES in path.parents else path) for path in self._paths}
        if pytest.main(sorted(paths), [self]):
            sys.exit("The tests could not be run. Try them with pytest alone.")

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        """A folder or file of cases stands for the cases in it."""
        some = [p.relative_to(CASES).with_suffix("") for p in self._paths if CASES in p.parents]
        if some and CASES not in self._paths:
            items[:] = [
                item
                for item in items
                if not item.nodeid.startswith(str(CASES))
                or any(f"[{part}{end}" in item.nodeid for part in some for end in "/:")
            ]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            raise session.Failed
        _warm([module_name(path) for path in self._files])
        early = self._watch.end().get("", {})

        def share(number: int) -> Trace:
            silence(tempfile.mkdtemp(dir=Path.cwd().parent))
            return trace(session.items[number :: self._jobs], self._files)

        traces = list(in_parallel(share, self._jobs, self._jobs))
        watch = Watch(self._files)
        _warm([name for each in traces for name in each.modules])
        late = watch.end().get("", {})
        on_import = {f: frozenset([*early.get(f, ()), *late.get(f, ())]) for f in early | late}
        tests = [test for each in traces for test in each.passed]
        for name in (name for each in traces for name in each.failed):
            print(f"Left out, since it fails with no mutant: {name}")
        print(f"{len(tests)} tests, of {sum(test.seconds for test in tests):.0f} seconds")
        self._work(Judge(session.items, tests, on_import, self._seconds))
        return True


def _warm(modules: list[str]) -> None:
    """Do once what every trial would do. No test runs here: polars's threads would not fork."""
    for name in modules:
        if name not in sys.modules:
            with suppress(ImportError), warnings.catch_warnings(action="ignore"):
                import_module(name)
    rules = import_module("fivestar.projections.rules.shipped").rule_files()
    for edition in filter(None, map(rules.edition, rules.turns)):
        edition.check()
