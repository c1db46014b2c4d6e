"""Timing real processes, each against a baseline from the same run."""

import csv
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).resolve().parents[2] / "shared"
FIVESTAR = [sys.executable, "-m", "fivestar.cli"]

START_UP = [sys.executable, "-c", "import typer, sqlite_utils, cattrs"]


class Run(NamedTuple):
    seconds: float
    megabytes: float  # peak memory


def run(command: Iterable[object]) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    errors = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{process.args} failed:\n{errors}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024)


def best(measure: Callable[[], Run], times: int = 5) -> Run:
    """The quickest of several runs, as noise only ever adds time."""
    return min(measure() for _ in range(times))


def fivestar(*args: object) -> Run:
    return run([*FIVESTAR, *args])


def start_up() -> float:
    return best(lambda: run(START_UP), 9).seconds


def by_turns(
    measure: Callable[[], Run], baseline: Callable[[], float], times: int = 7
) -> tuple[Run, float]:
    """The quickest of each, run by turns, as a machine's speed drifts."""
    runs, baselines = zip(*((measure(), baseline()) for _ in range(times)), strict=True)
    return min(runs), min(baselines)


def beside_start_up(measure: Callable[[], Run], times: int = 7) -> tuple[Run, float]:
    return by_turns(measure, lambda: run(START_UP).seconds, times)


def bare_pass(files: Iterable[Path], encoding: str = "utf-8") -> float:
    """One `csv.reader` pass that does nothing with the rows."""
    start = time.perf_counter()
    for path in files:
        with path.open(newline="", encoding=encoding) as stream:
            for _ in csv.reader(stream):
                pass
    return time.perf_counter() - start


def report(work: str, result: Run, baseline: float, unit: str, limit: float | None) -> bool:
    """Print one row of a Markdown table, and say whether the limit was met."""
    ratio = result.seconds / baseline
    met = limit is None or ratio <= limit
    verdict = "" if limit is None else f"{limit:g} x" + ("" if met else ", **missed**")
    figures = f"{result.seconds:.2f} s | {result.megabytes:,.0f} MB | {ratio:.2f} x {unit}"
    print(f"| {work} | {figures} | {verdict} |", flush=True)
    return met
