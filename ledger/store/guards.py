"""The triggers that keep the log append-only."""

import sqlite3

GUARDS = {
    name: f"CREATE TRIGGER events_no_{name} BEFORE {when} "
    "BEGIN SELECT RAISE(ABORT, 'the events table is append-only'); END"
    for name, when in {
        "update": "UPDATE ON events",
        "delete": "DELETE ON events",
        # INSERT OR REPLACE deletes without firing the trigger above.
        "replace": "INSERT ON events WHEN NEW.seq BETWEEN 1 AND (SELECT max(seq) FROM events)",
    }.items()
}


def restore_guards(db: sqlite3.Connection) -> None:
    for name, guard in GUARDS.items():
        db.execute(f"DROP TRIGGER IF EXISTS events_no_{name}")
        db.execute(guard)
