"""Where a ledger may lie."""

from pathlib import Path, PureWindowsPath

import pytest

from fivestar.ledger import Ledger
from fivestar.ledger.store.file import sqlite_uri
from support.releases import homes, release


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\a b\l.db", "file:////server/share/a%20b/l.db"),
        (r"C:\Users\l.db", "file:///C:/Users/l.db"),
    ],
)
def test_a_windows_path_names_no_host(path, uri):
    assert sqlite_uri(PureWindowsPath(path).as_uri()) == uri


def test_a_ledger_on_a_share_opens(tmp_path, monkeypatch):
    """With the first folder for its server: //tmp/x is /tmp/x here, and a share on Windows."""
    as_uri = Path.as_uri
    monkeypatch.setattr(Path, "as_uri", lambda path: as_uri(path).replace("///", "//", 1))
    ledger = Ledger(tmp_path / "50% of #1?.db")
    ledger.ingest(release(tmp_path, "2026-01", homes()))
    assert (len(ledger.ratings()), ledger.path.exists()) == (6, True)
