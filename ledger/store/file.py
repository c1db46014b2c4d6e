"""The SQLite file: opening it, transactions, and its failures in plain words.

A ledger is in SQLite's write-ahead mode, so readers and the writer never wait for one another.
The last to close it folds the `-wal` file back in, and leaves one file.
"""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ...events.codec import FORMAT
from ...events.errors import Refused
from ...events.notices import notify
from .sql import APPLICATION_ID

PATIENCE = 120  # seconds to wait for another process's write
TICK = 0.2  # of those at a time, as SQLite hears no Ctrl-C while it waits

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
    # Writable if it can be, so that SQLite can clear away what a killed ingest left.
    frozen, stamp = _is_frozen(path), _stamp(path)
    with _plainly(path), closing(_connect(path, "ro&immutable=1" if frozen else "rw")) as db:
        db.execute("BEGIN")
        _patiently(db, "SELECT 1 FROM sqlite_master")
        if _is_new(db, path):
            raise _absent(path)
        yield db
    if frozen and _stamp(path) != stamp:
        raise Refused("another user changed the ledger while it was read; ask again", str(path))


@contextmanager
def writing(path: Path, create: bool = False, keep: bool = True) -> Iterator[sqlite3.Connection]:
    """One transaction: all of it or, on any failure or without `keep`, none."""
    existed = path.exists()
    if not existed and not create:
        raise _absent(path)
    if existed and not _is_writable(path):
        raise Refused(_FAILURES["READONLY"], str(path))
    with _plainly(path), closing(_connect(path, "rwc" if keep or existed else "memory")) as db:
        _patiently(db, "PRAGMA page_size = 16384")
        _patiently(db, "PRAGMA cache_size = -8192")
        _patiently(db, "BEGIN IMMEDIATE")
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
                _patiently(db, "COMMIT")
                committed = True
                _settle(db, path)
        finally:
            if new and keep and not existed and not committed:
                _discard(db, path)


def _settle(db: sqlite3.Connection, path: Path) -> None:
    """After a commit, which stands whatever happens here."""
    with suppress(sqlite3.Error):  # a new ledger, or an old one; if it is in use, then next time
        db.execute("PRAGMA journal_mode = WAL").fetchall()
    try:
        db.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
    except sqlite3.Error as error:
        if _code(error) in ("FULL", "IOERR"):
            notify(f"The disk is full: keep {path.name}-wal beside the ledger until there is room.")


def _is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def _is_frozen(path: Path) -> bool:
    """Read-only and closed. SQLite would fail to make its side files, or would leave them."""
    real = path.resolve()
    in_use = any(Path(f"{real}{side}").exists() for side in ("-wal", "-journal"))
    return not in_use and not (_is_writable(path) and path.stat().st_mode & 0o222)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _patiently(db: sqlite3.Connection, statement: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            db.execute(statement).fetchall()
            return
        except sqlite3.OperationalError as error:
            if _code(error) != "BUSY" or time.monotonic() > deadline:
                raise
            time.sleep(TICK / 10)


def _code(error: sqlite3.Error) -> str:
    return getattr(error, "sqlite_errorname", "SQLITE_").split("_")[1]


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{sqlite_uri(path.absolute().as_uri())}?mode={mode}"
    return sqlite3.connect(uri, uri=True, isolation_level=None, timeout=TICK)


def sqlite_uri(uri: str) -> str:
    """SQLite refuses a host, so a Windows share's server must be part of the path."""
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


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
        unknown = f"the ledger cannot be used ({error}); try `fivestar verify`"
        raise Refused(_FAILURES.get(_code(error), unknown), str(path)) from None
