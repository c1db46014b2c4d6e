"""The example state, taken through every step in a ledger of its own."""

import random
import shlex
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import orjson

from ....ledger import Ledger
from ....ledger.vbp.api import Demonstration
from ...extras import INSTALL
from ...options import Format, ProseFormat, require_empty
from ...render.vbp.explanation import print_explanation
from ...render.vbp.pools import print_pools, print_simulation
from ...render.vbp.tables import print_flags, print_payments, print_scores
from ...terminal import inert, say, warn
from . import homes
from .residents import EFFECT, Population

LEDGER = "example.db"


def tour(folder: Path | None, seed: int) -> None:
    if folder is None:
        with TemporaryDirectory() as scratch:
            _show(_build(Path(scratch), seed), seed)
        say("To keep the files and the ledger, name a folder: fivestar vbp example DIR")
        return
    require_empty(folder, "the example needs a new or empty folder")
    _show(_build(folder, seed), seed)
    say("The files and the ledger are kept. Try:")
    print(f"  fivestar vbp pay --db {inert(shlex.quote(str(folder / LEDGER)))} --pool 100000")


def _build(folder: Path, seed: int) -> Demonstration:
    chance = random.Random(seed)
    invented = homes.invent(chance)
    demonstration = Demonstration(Ledger(folder / LEDGER))
    say(
        f"An invented state of {len(invented)} homes, in which the demonstration prevents "
        f"{EFFECT:.0%} of avoidable hospitalizations. No figure here is real."
    )

    _step(f"vbp assign applicants.csv --seed {seed} --date {homes.ENROLLED}")
    applicants = homes.write(folder / "applicants.csv", homes.applicants(invented, chance))
    enrolments, _ = demonstration.assign(applicants, seed, homes.ENROLLED)
    treated = {each.ccn for each in enrolments if each.group == "demonstration"}
    say(f"{len(treated)} demonstration and {len(invented) - len(treated)} comparison homes.")

    _step("ingest events.jsonl staffing")
    lines = (orjson.dumps(event) + b"\n" for event in homes.events(invented, chance))
    (folder / "events.jsonl").write_bytes(b"".join(lines))
    for name, rows in homes.staffing([h for h in invented if h.ccn in treated], chance).items():
        homes.write(folder / "staffing" / f"{name}.csv", rows)
    done = demonstration.ledger.ingest(folder / "events.jsonl", folder / "staffing")
    say(f"{done.appended:,} events: the years, surveys, and each quarter's staffing.")

    adjust = find_spec("statsmodels") is not None
    _step("vbp measure residents --year 0 --year 1" + " --observed-only" * (not adjust))
    if not adjust:
        warn(f"Rates are left as observed, since risk adjustment needs statsmodels: {INSTALL}")
    population = Population(chance)
    for home in invented:
        population.fill(home, home.ccn in treated)
    for name, rows in population.files.items():
        homes.write(folder / "residents" / f"{name}.csv", rows)
    done = demonstration.measure(folder / "residents", years=(0, 1), adjust=adjust)
    stays, records = (len(population.files[name]) for name in ("stays", "mds"))
    say(f"{done.appended:,} totals from {stays:,} stays, their claims and {records:,} MDS records.")
    return demonstration


def _show(demonstration: Demonstration, seed: int) -> None:
    _step("vbp flags")
    print_flags(demonstration.flags(), Format.table)
    _step("vbp scores")
    print_scores(demonstration.scores(), Format.table)
    _step("vbp pool")
    print_pools(demonstration.pools(), Format.table)
    _step("vbp pay")
    [results] = demonstration.payments()
    print_payments([results], Format.table)
    award = max(results.awards, key=lambda award: award.tier)
    _step(f"vbp explain {award.card.home.ccn}")
    print_explanation(results, award, ProseFormat.table)
    _step(f"vbp simulate --seed {seed}")
    print_simulation(demonstration.simulate(seed), demonstration.rules.simulation, Format.table)
    print()


def _step(command: str) -> None:
    print(f"\n$ fivestar {command}", flush=True)
