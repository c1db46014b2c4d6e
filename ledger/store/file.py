"""The SQLite file: opening it, transactions, and its failures in plain words."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...events.codec import FORMAT
from ...events.errors import Refused
from .sql import APPLICATION_ID

PATIENCE = 120  # seconds to wait for another process's write

_FAILURES = {
    "BUSY": "the ledger is locked by another process; try again when it has finished",
    "FULL": "the disk is full; the ledger is as it was",
    "IOERR": "the disk failed or is full; the ledger is as it was",
    "READONLY": "the ledger, or its folder, is read-only",
    "CANTOPEN": "the ledger cannot be opened: check its folder and its permissions",
    "NOTADB": "this file is not a fivestar ledger",
    "CORRUPT": "the ledger file is damaged; restore it from a copy or from an exported log",
}


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent view of a ledger that exists."""
    if not path.exists():
        raise _absent(path)
    # Writable if it can be, so that SQLite can roll back what a killed ingest left.
    with _plainly(path), closing(_connect(path, "rw")) as db:
        db.execute("BEGIN")
        if _is_new(db, path):
            raise _absent(path)
        yield db


@contextmanager
def writing(path: Path, create: bool = False, keep: bool = True) -> Iterator[sqlite3.Connection]:
    """One transaction: all of it or, on any failure or without `keep`, none."""
    existed = path.exists()
    if not existed and not create:
        raise _absent(path)
    with _plainly(path), closing(_connect(path, "rwc" if keep or existed else "memory")) as db:
        # With room for a national month, readers are shut out only while it is committed.
        db.execute("PRAGMA page_size = 16384")
        db.execute("PRAGMA cache_spill = 16384")  # pages that are changed; others need less
        db.execute("PRAGMA cache_size = -32768")
        db.execute("BEGIN IMMEDIATE")
        new = _is_new(db, path)
        if new and not create:
            raise _absent(path)
        committed = False
        try:
            if new:
                from .schema import create_ledger

                create_ledger(db)
            yield db
            if keep and (not new or db.execute("SELECT 1 FROM events").fetchone()):
                db.execute("COMMIT")
                committed = True
        finally:
            if new and keep and not existed and not committed:
                _discard(db, path)


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?mode={mode}"
    return sqlite3.connect(uri, uri=True, isolation_level=None, timeout=PATIENCE)


def _is_new(db: sqlite3.Connection, path: Path) -> bool:
    marker, version = (
        db.execute(f"PRAGMA {p}").fetchone()[0] for p in ("application_id", "user_version")
    )
    if marker != APPLICATION_ID:
        if marker or db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise Refused(_FAILURES["NOTADB"], str(path))
        return True
    if version > FORMAT:
        cause = f"the ledger is of format {version}, newer than this fivestar's {FORMAT}: upgrade"
        raise Refused(cause, str(path))
    return False


def _discard(db: sqlite3.Connection, path: Path) -> None:
    """Leave no empty ledger behind, unless another process has begun to use it."""
    try:
        db.rollback()
        db.execute("PRAGMA busy_timeout = 0")
        db.execute("BEGIN IMMEDIATE")
        if path.stat().st_size == 0:
            path.unlink()
    except (sqlite3.Error, OSError):
        return


def _absent(path: Path) -> Refused:
    return Refused("there is no ledger here; `fivestar ingest` makes one", str(path))


@contextmanager
def _plainly(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorname", "SQLITE_").split("_")[1]
        cause = _FAILURES.get(code, f"the ledger cannot be used ({error}); try `fivestar verify`")
        raise Refused(cause, str(path)) from None
