from pathlib import Path

import pytest

from support.submissions import CCN


@pytest.fixture
def ingest(fivestar):
    def run(*args):
        result = fivestar("ingest", *args)
        assert result.code == 0, result.err
        return result

    return run


@pytest.fixture
def staffing(fivestar):
    """The staffing worksheet, with each measure's value and points by its name."""

    def show(month=None, ccn=CCN):
        when = ["--as-of", month] if month else []
        sheet = fivestar("show", ccn, "--format", "json", *when).json["worksheet"]["staffing"]
        return sheet | {n["measure"]: (n["value"], n["points"]) for n in sheet["lines"]}

    return show


@pytest.fixture
def refused(fivestar):
    """The message of an ingest that must fail and leave the ledger as it was."""

    def stored():
        return Path("fivestar.db").exists() and Path("fivestar.db").read_bytes()

    def run(*args):
        before, result = stored(), fivestar("ingest", *args)
        assert result.code == 1
        assert stored() == before
        return result.text

    return run
