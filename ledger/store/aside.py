"""Tables beside the log, for what is no event: outside the hash chain, and kept by `rebuild`.

A table is made at its first write, so a ledger that lacks it, read-only or not, reads as empty.
"""

import sqlite3
from collections.abc import Sequence
from typing import Any, NamedTuple


class Aside(NamedTuple):
    name: str
    columns: str  # as in CREATE TABLE, with a primary key

    def rows(
        self, db: sqlite3.Connection, where: str = "1", values: Sequence[Any] = ()
    ) -> list[Any]:
        """`where` may end in ORDER BY."""
        if not db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [self.name]).fetchone():
            return []
        return db.execute(f"SELECT * FROM {self.name} WHERE {where}", values).fetchall()

    def put(self, db: sqlite3.Connection, *row: Any) -> None:
        """Add a row, or replace the one that has its key."""
        self._create(db)
        db.execute(f"INSERT OR REPLACE INTO {self.name} VALUES ({','.join('?' * len(row))})", row)

    def remove(self, db: sqlite3.Connection, where: str, values: Sequence[Any] = ()) -> int:
        self._create(db)
        return db.execute(f"DELETE FROM {self.name} WHERE {where}", values).rowcount

    def _create(self, db: sqlite3.Connection) -> None:
        db.execute(f"CREATE TABLE IF NOT EXISTS {self.name} ({self.columns})")
