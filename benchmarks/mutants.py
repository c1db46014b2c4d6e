"""Put one wrong rule at a time into a copy of the source, and count those that a test notices.

    python benchmarks/mutants.py --seed 1 --code 400 --figures 100
    python benchmarks/mutants.py --only projections/overall.py --tests tests/cases/overall
    python benchmarks/mutants.py --only projections/overall.py --tests tests/cases/overall --again

docs/testing.md has the method. It needs the `mutants` extra, and a system that can fork.
"""

import argparse
import json
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from mutation.code import in_code
from mutation.figures import in_figures
from mutation.judge import DEAD, Judge
from mutation.mutant import Mutant
from mutation.suite import Suite, in_parallel, move_into_copy

ROOT = Path(__file__).resolve().parents[1]
SURVIVORS = ROOT / "build" / "survivors"  # for each file, those of the last run with --only
CODE = (
    *(f"projections/{domain}/**/*.py" for domain in ("inspection", "staffing", "quality")),
    "projections/overall.py",
    "ledger/intake/submissions/mds*.py",  # the rest of the census is under staffing
    "events/readers/release/**/*.py",
)
FIGURES = "projections/rules/*.toml"
TESTS = (
    *(f"tests/projections/{name}" for name in ("inspection", "staffing", "quality", "rules")),
    *("tests/cases", "tests/events/readers", "tests/ledger/intake", "tests/ledger/questions"),
    *("tests/projections/test_overall.py", "tests/cli/test_story.py", "tests/cli/test_measures.py"),
)
TARGET = 0.9


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--seed", type=int, default=1)
    add("--code", type=int, default=400, help="mutants of the code to draw")
    add("--figures", type=int, default=100, help="entries of the rule files to draw")
    add("--only", nargs="+", metavar="PATH", help="no sample: every mutant of these files")
    add("--again", action="store_true", help="with --only: those that survived last time")
    add("--tests", nargs="+", metavar="PATH", default=TESTS, help="of tests, or of cases")
    add("--seconds", type=float, default=20, help="of tests for one mutant, at most")
    add("--jobs", type=int, default=2)
    args = parser.parse_args()
    if args.again and not args.only:
        parser.error("--again needs --only")
    for path in (*(args.only or ()), *args.tests):
        if Path(path).is_absolute() or not (ROOT / path).exists():
            parser.error(f"{path} is not a path from the top of the repository")
    return args


def sampled(copy: Path, args: argparse.Namespace) -> dict[str, list[Mutant]]:
    chance = random.Random(args.seed)
    files = sorted(path for pattern in CODE for path in copy.glob(pattern) if args.code)
    code = [mutant for path in files for mutant in in_code(path)]
    entries = [entry for path in sorted(copy.glob(FIGURES)) for entry in in_figures(path)]
    return {
        f"Code, of {len(code):,} mutants": chance.sample(code, min(args.code, len(code))),
        # One of each entry drawn, or the tables by state would be nearly the whole sample.
        f"Rule files, of {len(entries):,} entries": [
            chance.choice(entry)
            for entry in chance.sample(entries, min(args.figures, len(entries)))
        ],
    }


def chosen(copy: Path, args: argparse.Namespace) -> dict[str, list[Mutant]]:
    groups = {}
    for given in (copy / path for path in args.only):
        for path in sorted(given.rglob("*.py")) if given.is_dir() else [given]:
            name = str(path.relative_to(copy))
            entries = [in_code(path)] if path.suffix == ".py" else in_figures(path)
            groups[name] = [mutant for entry in entries for mutant in entry]
            if args.again and record(name).exists():
                keys = json.loads(record(name).read_text())
                groups[name] = [mutant for mutant in groups[name] if mutant.key in keys]
    return groups


def record(name: str) -> Path:
    return SURVIVORS / f"{name}.json"


def survivors(title: str, mutants: list[Mutant], judge: Judge, jobs: int) -> list[Mutant]:
    verdicts = in_parallel(lambda n: judge.verdict(mutants[n]), len(mutants), jobs, chunk=4)
    counts, alive = Counter(), []
    for mutant, verdict in zip(mutants, verdicts, strict=True):
        counts[verdict] += 1
        if verdict not in DEAD:
            alive.append(mutant)
            path = mutant.path.relative_to(Path.cwd())
            print(f"  {verdict}: {path}:{mutant.place}: {mutant.change}", flush=True)
    dead = len(mutants) - len(alive)
    kinds = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
    print(f"{title}: {dead} of {len(mutants)} dead ({dead / len(mutants):.1%}): {kinds}")
    return alive


def main() -> int:
    args, met = arguments(), []
    with tempfile.TemporaryDirectory() as folder:
        copy = move_into_copy(ROOT, Path(folder))
        groups = (chosen if args.only else sampled)(copy, args)
        groups = {title: mutants for title, mutants in groups.items() if mutants}
        files = {m.path for mutants in groups.values() for m in mutants if m.path.suffix == ".py"}

        def work(judge: Judge) -> None:
            for title, mutants in groups.items():
                alive = survivors(title, mutants, judge, args.jobs)
                met.append(1 - len(alive) / len(mutants) >= TARGET)
                if args.only:
                    record(title).parent.mkdir(parents=True, exist_ok=True)
                    record(title).write_text(json.dumps([mutant.key for mutant in alive]))

        if groups:
            Suite(args.tests, sorted(files), args.seconds, args.jobs).run(work)
        else:
            print("There are no mutants to try.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
