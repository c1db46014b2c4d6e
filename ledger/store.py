"""The SQLite file: opening it, transactions, and its failures in plain words."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

import orjson

from ..events.codec import FORMAT
from ..events.errors import Refused

APPLICATION_ID = 0x35535452  # "5STR"
MAX_VALUES = 999  # that every build of SQLite allows in a statement
PATIENCE = 120  # seconds to wait for another process's write

# Without adapters, sqlite3 searches for one at every None and flag: half the time of an insert.
sqlite3.register_adapter(bool, int)
sqlite3.register_adapter(type(None), dict[None, None]().get)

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


def insert(db: sqlite3.Connection, table: str, rows: Sequence[Sequence[Any]]) -> None:
    """Many rows to a statement, which takes half the time of `executemany`."""
    width = len(rows[0]) if rows else 1
    marks, step = f"({','.join('?' * width)})", MAX_VALUES // width
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        # OR FAIL spares a journal for the statement; a failure undoes the transaction anyway.
        query = f"INSERT OR FAIL INTO {table} VALUES {','.join([marks] * len(some))}"
        db.execute(query, list(chain.from_iterable(some)))


def json_list(values: Iterable[Any]) -> str:
    """For `json_each`, which takes more values than SQL's placeholders can."""
    return orjson.dumps(list(values)).decode()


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
