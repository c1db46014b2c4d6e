"""Time from claims files to cohorts, against a bare `csv.reader` pass over the same files.

    python benchmarks/claims.py [--stays 1000000] [--fit | --no-assessments]

Targets: at most 5 passes, under 4 GB, and time a stay that does not grow with the stays.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MOST_PASSES, MOST_GB, MOST_GROWTH = 5, 4, 1.25
STAYS_A_RESIDENT = 1.12  # a little under what the generator gives


def timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    value = work()
    return value, time.perf_counter() - wall, time.process_time() - cpu


def bare_pass(folder):
    for path in folder.glob("*.csv"):
        with path.open(newline="") as file:
            delimiter = "|" if "|" in file.readline() else ","
            for _ in csv.reader(file, delimiter=delimiter):
                pass


def measure_here(folder, fit):
    """Run in a process of its own, so that the peak of memory is this work's alone."""
    from fivestar.cli.examples.claims.residents import PERIOD
    from fivestar.ledger.intake.claims import measure, read_study
    from fivestar.projections.claims.results import Adjustment

    _, bare, bare_cpu = timed(lambda: bare_pass(folder))
    study, wall, cpu = timed(lambda: read_study(folder, PERIOD, folder / "reference"))
    figures = {
        "stays": study.extract.stays.height,
        "input MB": sum(path.stat().st_size for path in folder.glob("*.csv")) / 1e6,
        "bare s": bare,
        "cohorts s": wall,
        "passes": wall / bare,
        "CPU passes": cpu / bare_cpu,
        "peak GB": peak_gb(),
    }
    if fit:
        figures["fit s"] = timed(lambda: measure(study, Adjustment()))[1]
        figures["fit peak GB"] = peak_gb()
    print(json.dumps(figures))


def peak_gb():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def run(stays, args):
    with tempfile.TemporaryDirectory() as folder:
        residents = str(round(stays / STAYS_A_RESIDENT))
        generate = ["-m", "fivestar.cli", "claims", folder, "--generate", "--residents", residents]
        subprocess.run([sys.executable, *generate], check=True, stdout=subprocess.DEVNULL)
        if args.no_assessments:
            Path(folder, "assessments.csv").unlink()
        command = [sys.executable, __file__, "--in", folder, *(["--fit"] if args.fit else [])]
        figures = json.loads(subprocess.check_output(command))
    print(", ".join(f"{name} {round(value, 2):,}" for name, value in figures.items()))
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stays", type=int, default=1_000_000)
    parser.add_argument("--fit", action="store_true", help="also time the four models")
    parser.add_argument("--no-assessments", action="store_true", help="observed rates only")
    parser.add_argument("--in", dest="folder", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.folder:
        return measure_here(args.folder, args.fit)
    small, full = run(args.stays // 4, args), run(args.stays, args)
    checks = [
        ("passes", full["passes"], MOST_PASSES),
        ("peak GB", full["peak GB"], MOST_GB),
        ("passes, over those of a quarter the size", full["passes"] / small["passes"], MOST_GROWTH),
    ]
    for name, value, most in checks:
        print(f"{'met ' if value <= most else 'MISS'}  {name}: {value:.2f} (at most {most})")
    return int(any(value > most for _, value, most in checks))


if __name__ == "__main__":
    sys.exit(main())
