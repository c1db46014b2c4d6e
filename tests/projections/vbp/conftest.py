import os

import pytest

from fivestar.ledger import Ledger
from fivestar.ledger.vbp.api import Demonstration
from support.vbp import jsonl, setting, state

# Small fits are slower, not faster, on several threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def ledgers(tmp_path_factory):
    """The bytes of two ledgers: the homes enrolled, and the whole worked state."""
    made = {}
    for name, events in (("enrolled", setting()), ("worked", state())):
        folder = tmp_path_factory.mktemp(name)
        Ledger(folder / "db").ingest(jsonl(events, folder / "events.jsonl"))
        made[name] = (folder / "db").read_bytes()
    return made


def _copy(data, folder):
    (folder / "fivestar.db").write_bytes(data)
    return Demonstration(Ledger(folder / "fivestar.db"))


@pytest.fixture
def enrolled(ledgers, fivestar, tmp_path):
    return _copy(ledgers["enrolled"], tmp_path)


@pytest.fixture
def worked(ledgers, fivestar, tmp_path):
    return _copy(ledgers["worked"], tmp_path)


@pytest.fixture
def add(fivestar):
    def ingest(*events):
        result = fivestar("ingest", jsonl(events, "more.jsonl"))
        assert result.code == 0, result.err

    return ingest


@pytest.fixture
def refused(fivestar, tmp_path):
    """Run a command that must fail plainly and change nothing, and give its message."""

    def run(*args):
        path = tmp_path / "fivestar.db"
        before = path.exists() and path.read_bytes()
        result = fivestar(*args)
        assert (result.code, result.out) == (1, "")
        assert (path.exists() and path.read_bytes()) == before
        return result.text

    return run
