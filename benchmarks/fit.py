"""Fitting the rules to a national month of invented homes, and how right other homes come.

Prints two Markdown tables, and exits 1 if a target is missed.
"""

import sys
import tempfile
from pathlib import Path

from harness import bare_pass, fivestar, report

from fivestar.ledger import Ledger

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from support.rated import MONTH, STARS, invented, moved, stars_of, write_release

TIGHTER = {"long_stay": 20, "short_stay": 20, "quality": 40, "staffing": 20}
TRIALS = {  # homes, measures moved, and the share of stars that are wrong
    "one measure": (9000, {"ls_antipsychotic": 5 / 6}, 0),
    "two measures": (9000, {"ls_adl": 5 / 6, "ls_hospitalization": 7 / 6}, 0),
    "one measure, 1% of stars wrong": (9000, {"ss_rehospitalization": 5 / 6}, 0.01),
    "a national month, two measures, 1% wrong": (14700, {"ls_ed": 5 / 6, "rn_hours": 7 / 6}, 0.01),
}
OTHERS = 3000


def trial(folder: Path, name: str) -> tuple[Ledger, bool]:
    count, measures, wrong = TRIALS[name]
    cuts = moved(**TIGHTER, **measures)
    ledger = Ledger(folder / "fit.db")
    ledger.ingest(write_release(folder / "release", invented(count, cuts, 1, wrong)))
    (folder / "fitted.toml").write_text(ledger.fit_rules(MONTH).toml or "")

    others, unseen = Ledger(folder / "others.db"), invented(OTHERS, cuts, 2)
    shares = []
    for path in (write_release(folder / "others", unseen), folder / "fitted.toml"):
        others.ingest(path)
        pairs = [(rating, stars_of(unseen[rating.ccn], cuts)) for rating in others.ratings()]
        shares.append([sum(getattr(r, n) == true[n] for r, true in pairs) / OTHERS for n in STARS])
    cells = [f"{before:.1%} to {after:.1%}" for before, after in zip(*shares, strict=True)]
    print(f"| {name} | {count:,} | {' | '.join(cells)} |", flush=True)
    return ledger, min(shares[-1]) >= 0.99


def main() -> int:
    print("| Moved, with the thresholds | Homes | Long-stay | Short-stay | Quality | Staffing |")
    print("|---" * 6 + "|")
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        for number, name in enumerate(TRIALS):
            folder = Path(scratch, str(number))
            folder.mkdir()
            ledger, right = trial(folder, name)
            met.append(right)
        print("\n| Work | Time | Memory | Ratio | Limit |\n" + "|---" * 5 + "|")
        result = fivestar("rules", MONTH, "--fit", "--db", ledger.path)
        baseline = bare_pass(sorted((folder / "release").glob("*.csv")))
        report("fit a national month", result, baseline, "bare pass", None)
    return 0 if all(met) and result.seconds < 60 else 1


if __name__ == "__main__":
    sys.exit(main())
