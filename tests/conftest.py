import csv
import io
import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from fivestar.cli.main import run
from support import SHARED
from support.loopback import only_loopback, site  # noqa: F401

# On a busy machine, small fits take ten times as long while threads wait for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=30,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture
def shared():
    """CMS's real files, which lie beside the checkout."""
    if not (SHARED / "cms").is_dir():
        pytest.skip("CMS's real files are not in ../shared")
    return SHARED


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def text(self):
        """Both streams, unwrapped."""
        return " ".join((self.out + self.err).split())


@pytest.fixture
def fivestar(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder, where the ledger is `fivestar.db`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FIVESTAR_DB", raising=False)
    monkeypatch.setenv("COLUMNS", "80")

    def invoke(*args):
        capsys.readouterr()
        code = run([str(arg) for arg in args])
        return Result(code, *capsys.readouterr())

    return invoke
