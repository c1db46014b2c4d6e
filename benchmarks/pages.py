"""The pages of `fivestar serve`, on a national ledger of twelve months.

    python benchmarks/pages.py LEDGER

It adds a watch list to the ledger, and takes it off again.
"""

import subprocess
import sys
import time
from itertools import groupby
from pathlib import Path

import httpx
from harness import FIVESTAR, Run, beside_start_up, report

from fivestar.ledger import Ledger

LIST = "benchmark"
STATES, EACH = 20, 15


def chosen(ledger: Ledger) -> list[str]:
    """Homes from all over each of the largest states."""
    ratings = sorted(ledger.ratings(), key=lambda rating: (rating.state, rating.ccn))
    states = [[r.ccn for r in own] for _, own in groupby(ratings, lambda rating: rating.state)]
    largest = sorted(states, key=len, reverse=True)[:STATES]
    return [ccn for own in largest for ccn in own[:: len(own) // EACH][:EACH]]


def megabytes(process: subprocess.Popen) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def measure(server: subprocess.Popen, homes: list[str]) -> bool:
    address = server.stdout.readline().strip()
    browser = httpx.Client(base_url=address.partition("/?")[0], trust_env=False, timeout=120)
    browser.get(address).raise_for_status()

    def timed(work: str, paths: list[str], limit: float | None) -> bool:
        """The slowest of these pages."""

        def load(path: str) -> Run:
            start = time.perf_counter()
            browser.get(path).raise_for_status()
            return Run(time.perf_counter() - start, megabytes(server))

        runs = [beside_start_up(lambda path=path: load(path), 5) for path in paths]
        return report(work, max(run for run, _ in runs), min(b for _, b in runs), "start-up", limit)

    return all(
        [
            timed("A home's page", [f"/homes/{ccn}" for ccn in homes[::60]], 2),
            timed(f"A portfolio of {len(homes)} homes in {STATES} states", [f"/?list={LIST}"], 10),
            timed("Search", ["/search?q=health+care"], None),
            timed("What-if", [f"/homes/{homes[0]}/what-if?clean_survey=on"], None),
        ]
    )


def main(path: str) -> bool:
    ledger = Ledger(path)
    homes = chosen(ledger)
    ledger.watch(*homes, watch_list=LIST)
    command = [*FIVESTAR, "serve", "--db", path, "--port", "0", "--no-open", "--read-only"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            return measure(server, homes)
        finally:
            server.terminate()
            ledger.unwatch(watch_list=LIST)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(0 if main(sys.argv[1]) else 1)
