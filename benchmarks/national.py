"""The whole country: ingest, one event, the reading commands, rebuild, and size.

Needs ../shared, whose tools/national_release.py writes the releases. Prints a Markdown table,
and exits 1 if a limit is missed.
"""

import argparse
import csv
import json
import os
import re
import shutil
import sqlite3
import sys
from contextlib import closing
from functools import partial
from pathlib import Path

from harness import SHARED, Run, bare_pass, beside_start_up, fivestar, report, run

MONTHS = [f"2025-{n:02}" for n in range(7, 13)] + [f"2026-{n:02}" for n in range(1, 7)]
LAST, NEXT = MONTHS[-1], "2026-07"
FIGURES = re.compile("Average Score$|^Adjusted Score$|^Score$|Staffing Hours per|staff turnover$")


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.db = folder / "national.db"
        self.met: list[bool] = []

    def release(self, month: str, scale: int = 1) -> Path:
        path = self.folder / (month if scale == 1 else f"{month}-x{scale}")
        if not path.exists():
            tool = SHARED / "tools" / "national_release.py"
            run([sys.executable, tool, path, "--month", month, "--scale", scale])
        return path

    def passes(self, work: str, limit: float | None, month: str, measure) -> Run:
        """Against the mean of a bare pass before and one after, as a machine's speed drifts."""
        files = sorted(self.release(month).glob("*.csv"))
        before, result, after = bare_pass(files), measure(), bare_pass(files)
        self.met.append(report(work, result, (before + after) / 2, "bare pass", limit))
        return result

    def start_ups(self, work: str, limit: float | None, measure) -> None:
        self.met.append(report(work, *beside_start_up(measure), "start-up", limit))

    def size(self, cells: str, ratio: float, unit: str, limit: float) -> None:
        self.met.append(ratio <= limit)
        missed = "" if ratio <= limit else ", **missed**"
        print(f"| {cells} | {ratio:.2f} x {unit} | {limit:g} x{missed} |", flush=True)

    def ingest(self, month: str) -> Run:
        return fivestar("ingest", self.release(month), "--db", self.db)

    def copy_of(self, db: Path) -> Path:
        """So that each run finds the same ledger."""
        copy = shutil.copy(db, self.folder / "copy.db")
        run(["sync"])
        return Path(copy)

    def one_survey(self, ccn: str, day: str) -> Run:
        copy, file = self.copy_of(self.db), self.folder / "survey.jsonl"
        survey = {"type": "survey", "ccn": ccn, "date": day, "kind": "complaint"}
        file.write_text(json.dumps(survey | {"citations": [{"tag": "F689", "severity": "J"}]}))
        return fivestar("ingest", file, "--db", copy)


def months(bench: Bench) -> None:
    bench.db.unlink(missing_ok=True)
    for number, month in enumerate(MONTHS, 1):
        limit = 2.5 if number == 1 else 1.5
        bench.passes(f"Month {number}", limit, month, lambda month=month: bench.ingest(month))
    bench.passes("The same month again", 1, LAST, lambda: bench.ingest(LAST))
    rebuild = partial(fivestar, "rebuild", "--db", bench.copy_of(bench.db))
    bench.passes("`rebuild` of twelve months", 6, LAST, rebuild)
    size = bench.db.stat().st_size
    csvs = sum(file.stat().st_size for file in bench.release(LAST).glob("*.csv"))
    work = f"The ledger after twelve months | | {size / 1e6:,.0f} MB on disk"
    bench.size(work, size / csvs, "one month's CSVs", 1)


def other_ways(bench: Bench) -> None:
    """From the zip; on one core, as on Windows and macOS; and many months at once."""
    db, first = bench.folder / "copy.db", MONTHS[0]

    def afresh(*paths: object) -> Run:
        db.unlink(missing_ok=True)
        return fivestar("ingest", *paths, "--db", db)

    zipped = shutil.make_archive(str(bench.folder / "release"), "zip", bench.release(first))
    bench.passes("A first month, from the zip", 2.5, first, lambda: afresh(zipped))
    one = afresh(bench.release(first))
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    later = ("ingest", bench.release(MONTHS[1]), "--db", db)
    bench.passes("A later month, on one core", 2.5, MONTHS[1], lambda: fivestar(*later))
    os.sched_setaffinity(0, cores)
    twelve = afresh(*map(bench.release, MONTHS))
    work = f"Twelve months in one ingest | {twelve.seconds:.0f} s | {twelve.megabytes:,.0f} MB"
    bench.size(work, twelve.megabytes / one.megabytes, "one month's memory", 1.25)


def back_fill(bench: Bench) -> None:
    """Under five later months, and then under eleven."""
    db, earlier = bench.folder / "later.db", MONTHS[0]
    db.unlink(missing_ok=True)
    for name, later in (("five", MONTHS[1:6]), ("eleven", MONTHS[6:])):
        fivestar("ingest", *map(bench.release, later[:-1]), "--db", db)
        ordinary = -db.stat().st_size
        fivestar("ingest", bench.release(later[-1]), "--db", db)
        ordinary += db.stat().st_size
        copy = bench.copy_of(db)
        ingest = partial(fivestar, "ingest", bench.release(earlier), "--db", copy)
        bench.passes(f"A month back-filled under {name}", 4, earlier, ingest)
        added = copy.stat().st_size - db.stat().st_size
        work = f"It adds | | {added / 1e6:,.0f} MB on disk"
        bench.size(work, added / ordinary, "an ordinary month", 2)


def gap(bench: Bench) -> None:
    """As `sync --from` meets it after a plain `sync`: the months between are rated too."""
    db, earlier = bench.folder / "later.db", MONTHS[0]
    db.unlink(missing_ok=True)
    fivestar("ingest", bench.release(LAST), "--db", db)
    ingest = partial(fivestar, "ingest", bench.release(earlier), "--db", db)
    bench.passes("A month back-filled under a gap of ten", None, earlier, ingest)


def quarter(bench: Bench) -> None:
    """The generator's hours and measure values never change, but CMS's do each quarter."""
    folder = bench.folder / "new-figures"
    folder.mkdir(exist_ok=True)
    for file in bench.release(NEXT).glob("*.csv"):
        write_with_new_figures(file, folder / file.name)
    copy = bench.copy_of(bench.db)
    ingest = partial(fivestar, "ingest", folder, "--db", copy)
    bench.passes("A month in which all hours and measures change", 2.5, NEXT, ingest)
    print(f"| It adds | | {(copy.stat().st_size - bench.db.stat().st_size) / 1e6:,.0f} MB | | |")
    fivestar("rebuild", "--db", bench.copy_of(bench.db))  # which drops the fingerprints
    bench.passes("The same, straight after a rebuild", None, NEXT, ingest)


def write_with_new_figures(source: Path, target: Path) -> None:
    """Each 1% to 11% lower."""
    with (
        source.open(newline="", encoding="utf-8") as old,
        target.open("w", newline="", encoding="utf-8") as new,
    ):
        rows, writer = csv.reader(old), csv.writer(new)
        writer.writerow(header := next(rows))
        columns = [at for at, title in enumerate(header) if FIGURES.search(title)]
        for number, row in enumerate(rows):
            for at in columns:
                if found := re.fullmatch(r"\d+\.(\d+)", row[at]):
                    row[at] = f"{float(row[at]) * (0.99 - number % 7 / 60):.{len(found[1])}f}"
            writer.writerow(row)


def commands(bench: Bench) -> None:
    """For a home of the largest state, which is the slowest case."""
    with closing(sqlite3.connect(bench.db)) as db:
        largest = "SELECT state FROM ratings GROUP BY state ORDER BY count(*) DESC LIMIT 1"
        query = f"SELECT min(ccn) FROM ratings WHERE state = ({largest}) AND inspection"
        (ccn,) = db.execute(query).fetchone()
    for work, limit, day in (
        ("One survey, in the current refresh", 4, "2026-05-20"),
        ("One survey, which opens the next refresh", 4, "2026-06-15"),
        ("One survey, back-dated eleven months", 4, "2025-06-15"),
        ("One survey, which opens three refreshes", None, "2026-08-15"),
    ):
        bench.start_ups(work, limit, lambda day=day: bench.one_survey(ccn, day))
    for work, limit, *args in (
        ("`show`", 2, "show", ccn),
        ("`explain`", 2, "explain", ccn),
        (
            "`ratings --as-of`, all homes, as CSV",
            5,
            "ratings",
            "--as-of",
            MONTHS[5],
            "--format",
            "csv",
        ),
        ("`replay` of one home", 10, "replay", ccn, "--as-of", LAST),
        ("`replay --restate` of one home", 10, "replay", ccn, "--as-of", LAST, "--restate"),
        ("`what-if`, a scenario", 10, "what-if", ccn, "--clean-survey"),
        ("`what-if`, the levers", 10, "what-if", ccn),
        ("`report`", 10, "report", ccn, "--output", "-"),
        ("`forecast`", None, "forecast", ccn),
    ):
        bench.start_ups(work, limit, lambda args=args: fivestar(*args, "--db", bench.db))


def scale(bench: Bench) -> None:
    def first_month(times: int) -> Run:
        db = bench.folder / "scaled.db"
        db.unlink(missing_ok=True)
        return fivestar("ingest", bench.release(LAST, times), "--db", db)

    before, ten, after = first_month(1), first_month(10), first_month(1)
    bench.met.append(
        report("Ten times the homes", ten, (before.seconds + after.seconds) / 2, "one month", 12)
    )


def loading_only(bench: Bench) -> None:
    """What a database takes only to load the files. Needs `pip install duckdb`."""
    script = (
        "import duckdb, sys; db = duckdb.connect(sys.argv[1])\n"
        "for n, file in enumerate(sys.argv[2:]):\n"
        "    db.execute(f'CREATE TABLE t{n} AS FROM read_csv(?, all_varchar = true)', [file])\n"
        "db.close()"
    )

    def load() -> Run:
        db = bench.folder / "loaded.duckdb"
        db.unlink(missing_ok=True)
        return run([sys.executable, "-c", script, db, *bench.release(LAST).glob("*.csv")])

    bench.passes("DuckDB, which only loads a month", None, LAST, load)


PARTS = {
    "months": months,
    "ways": other_ways,
    "back-fill": back_fill,
    "gap": gap,
    "quarter": quarter,
    "commands": commands,
    "scale": scale,
    "loading": loading_only,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the releases and ledgers: about 13 GB")
    parser.add_argument(
        "--only", choices=PARTS, action="append", help="ways, quarter and commands need months"
    )
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(args.folder)
    print("| Work | Time | Memory | Ratio | At most |\n|---|---|---|---|---|")
    for name in args.only or PARTS:
        PARTS[name](bench)
    sys.exit(0 if all(bench.met) else 1)


if __name__ == "__main__":
    main()
