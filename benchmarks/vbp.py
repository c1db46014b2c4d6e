"""Scoring and paying four states of 100 homes from the ledger, against the bare start-up.

python benchmarks/vbp.py
"""

import random
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

import harness

from fivestar.events import vbp
from fivestar.events.base import Draft, Event, Origin
from fivestar.events.facility import Facility
from fivestar.events.inspection import Citation, Survey
from fivestar.events.months import first_day, shift
from fivestar.ledger import Ledger
from fivestar.projections.vbp.outcomes import ALL

STATES = ("03", "25", "33", "52")  # Arizona, Mississippi, New York and Wisconsin
HOMES = 100
YEARS = 4  # the base year, and all three of the demonstration
LIMIT = 10
# Importing sqlite-utils imports pandas and numpy where they are installed, which flatters a ratio.
PLAIN = (
    "import sys; sys.modules.update(pandas=None, numpy=None); import typer, sqlite_utils, cattrs"
)


def home_year(ccn: str, year: vbp.Year, treated: bool, chance: random.Random) -> Iterator[Event]:
    """Both groups have every figure but staffing, which only the demonstration group sends."""

    def about(usual: float, places: int = 6) -> Decimal:
        return round(Decimal(usual * chance.uniform(0.7, 1.3)), places)

    quarters = range(4 if year.year else 1) if treated else ()
    for quarter in quarters:
        end = first_day(shift(f"{year.last:%Y-%m}", 1 - 3 * quarter)) - timedelta(1)
        hours = {"rn_hours": about(5000, 2), "lpn_hours": about(7000, 2)}
        turnover = {"departures": int(about(8)), "employee_days": int(about(5000))}
        yield vbp.Payroll(ccn=ccn, date=end, **hours, aide_hours=about(20000, 2), **turnover)
        yield vbp.Agency(ccn=ccn, date=end, rn_hours=about(100, 2))
        days = {"resident_days": int(about(9000)), "medicare_days": int(about(4500))}
        mix = {"expected_rn": about(0.5), "expected_licensed": about(1.3)}
        yield vbp.Census(ccn=ccn, date=end, **days, **mix, expected_aide=about(2.3))
    head = {"ccn": ccn, "date": year.last}
    for code in ALL:
        yield vbp.MdsRate(**head, measure=code, rate=about(15), sample=chance.randint(15, 300))
    short = {"short_stays": 150, "short_days": int(about(4000)), "short_hospitalized": 15}
    long = {"long_days": int(about(30000)), "long_hospitalizations": 30}
    yield vbp.Hospitalizations(**head, **short, short_rate=about(10), **long, long_rate=about(0.1))
    saving = 0.9 if treated and year.year else 1
    short = {"short_episodes": 140, "short_cost": about(2e6 * saving, 2), "short_risk": about(1)}
    long = {"long_days": 30000, "long_cost": about(1e6 * saving, 2), "long_risk": about(1)}
    yield vbp.Expenditures(**head, **short, **long)
    for kind, count in (("standard", 7), ("complaint", 2)):
        day = year.first + timedelta(chance.randrange(365))
        tags = chance.sample(range(150, 520), count)
        cited = tuple(Citation(f"F{tag}", chance.choice("BDDDDDEEEG")) for tag in tags)
        yield Survey(ccn=ccn, date=day, kind=kind, citations=cited)
        for tag in chance.sample(range(11, 150), count // 2):
            yield vbp.LifeSafety(ccn=ccn, date=day, kind=kind, tag=f"K{tag:03}", severity="D")


def events(chance: random.Random) -> Iterator[Event]:
    start = date(2008, 7, 1)
    years = [
        vbp.Year(date=start, year=n, first=date(2008 + n, 7, 1), last=date(2009 + n, 6, 30))
        for n in range(YEARS)
    ]
    yield from years
    for ccn in (f"{state}{5000 + n}" for state in STATES for n in range(HOMES)):
        treated = int(ccn) % 2 == 0
        yield Facility(ccn=ccn, date=start, name=f"Home {ccn}")
        yield vbp.Enrolment(ccn=ccn, date=start, group="demonstration" if treated else "comparison")
        for year in years:
            yield from home_year(ccn, year, treated, chance)


def main() -> bool:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "vbp.db"
        done = Ledger(path).append(Draft(e, Origin("benchmark")) for e in events(random.Random(1)))
        baseline = harness.start_up()
        plain = harness.best(lambda: harness.run([sys.executable, "-c", PLAIN]), 9).seconds
        print(f"{done.appended:,} events. Start-up: {baseline:.2f} s; plain, {plain:.2f} s.\n")
        print("| Work | Time | Memory | Ratio | Limit |\n|---|---|---|---|---|")
        met = []
        for args in (("pay", "--year", 1), ("pay", "--year", 3)):
            run = harness.best(lambda args=args: harness.fivestar("vbp", *args, "--db", path))
            work = f"`vbp {' '.join(map(str, args))}`"
            met.append(harness.report(work, run, baseline, "start-up", LIMIT))
            met.append(harness.report(work, run, plain, "plain start-up", LIMIT))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
