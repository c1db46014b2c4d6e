"""A portfolio of 300 homes in the 20 largest states, on the ledger that national.py has made.

python benchmarks/portfolio.py FOLDER/national.db
"""

import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import beside_start_up, fivestar, report

LIMIT = 10  # start-ups


def chosen(ledger: Path) -> tuple[list[str], str]:
    with closing(sqlite3.connect(ledger)) as db:
        largest = "SELECT state FROM ratings GROUP BY state ORDER BY count(*) DESC LIMIT 20"
        homes = "SELECT ccn FROM ratings WHERE state = ? ORDER BY ccn LIMIT 15"
        ccns = [c for state in db.execute(largest).fetchall() for (c,) in db.execute(homes, state)]
        return ccns, db.execute("SELECT max(refresh) FROM ratings").fetchone()[0]


def timed(work: str, ledger: Path, form: str, limit: int | None) -> bool:
    command = ("portfolio", "--format", form, "--db", ledger)
    return report(work, *beside_start_up(lambda: fivestar(*command), 5), "start-up", limit)


def main() -> None:
    with TemporaryDirectory() as folder:
        ledger = Path(shutil.copy(sys.argv[1], folder))
        ccns, month = chosen(ledger)
        fivestar("watch", "add", *ccns, "--db", ledger)
        met = [timed(f"`portfolio`, {f}", ledger, f, LIMIT) for f in ("table", "xlsx", "html")]

        survey = {"type": "survey", "ccn": ccns[0], "date": f"{month}-15", "kind": "complaint"}
        (file := Path(folder) / "survey.jsonl").write_text(json.dumps(survey))
        fivestar("ingest", file, "--db", ledger)
        timed("`portfolio`, once a survey has opened the next refresh", ledger, "table", None)
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
