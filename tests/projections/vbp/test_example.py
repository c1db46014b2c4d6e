"""The example state, and what needs no heavy library."""

import subprocess
import sys
from decimal import Decimal
from pathlib import Path

from fivestar.cli.examples.vbp import homes


def test_the_example_runs_it_all_and_leaves_the_users_ledger(fivestar, worked, monkeypatch):
    monkeypatch.setattr(homes, "HOMES", 6)
    before = Path("fivestar.db").read_bytes()
    result = fivestar("vbp", "example", "state")
    assert (result.code, result.err.count("0 points")) == (0, 0)
    assert max(map(len, result.out.splitlines())) <= 80
    assert Path("fivestar.db").read_bytes() == before
    rows = fivestar("vbp", "pay", "--db", "state/example.db", "--format", "csv").rows
    assert sum(Decimal(row["payment"]) for row in rows) == Decimal(rows[0]["pool"]) > 0
    assert b"R000" in Path("state/residents/stays.csv").read_bytes()
    assert b"R000" not in Path("state/example.db").read_bytes()
    assert fivestar("verify", "--db", "state/example.db").code == 0
    assert "new or empty folder" in fivestar("vbp", "example", "state").err


def test_a_plain_install(fivestar, monkeypatch, refused):
    monkeypatch.setattr(homes, "HOMES", 2)
    for name in ("statsmodels", "statsmodels.discrete.discrete_model"):
        monkeypatch.setitem(sys.modules, name, None)
    result = fivestar("vbp", "example", "state")
    assert result.code == 0 and "Rates are left as observed" in result.text
    args = ("state/residents", "--year", 1, "--db", "state/example.db")
    assert "needs statsmodels" in refused("vbp", "measure", *args)


def test_paying_imports_nothing_heavy(worked):
    script = (
        "import sys; from fivestar.cli.main import run; "
        "sys.exit(run(['vbp', 'pay']) or len({'polars', 'numpy'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
