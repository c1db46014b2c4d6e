"""The ledger's tables. Imported only to create them, as sqlite-utils is slow to load."""

import sqlite3
from types import NoneType
from typing import Any, get_args, get_type_hints

from sqlite_utils import Database

from ...events.codec import FORMAT
from ...projections.causes import Change
from ...projections.fold.rating import Rating
from .facts import create_views
from .guards import GUARDS
from .log import Row
from .sql import APPLICATION_ID
from .tables import CUT_POINT_COLUMNS, READ_TABLES


def create_ledger(connection: sqlite3.Connection) -> None:
    db = _database(connection)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {FORMAT}")
    events = db.create_table("events", _columns(Row), pk="seq")
    events.create_index(["ccn"])
    events.create_index(["type", "known_on"])
    for guard in GUARDS.values():
        connection.execute(guard)
    create_read_tables(connection)


def create_read_tables(connection: sqlite3.Connection) -> None:
    """Afresh. They hold nothing that the log does not, so they need no migrations."""
    db = _database(connection)
    for name in (*READ_TABLES, "meta"):
        connection.execute(f"DROP TABLE IF EXISTS {name}")
    rating = _columns(Rating)
    db.create_table("ratings", rating, pk="ccn")
    db.create_table("ratings_history", rating, pk=("refresh", "ccn")).create_index(["ccn"])
    changes = _columns(Change) | {"causes": str}
    db.create_table("changes", changes, pk=("refresh", "ccn", "domain")).create_index(["ccn"])
    db.create_table("cut_points", CUT_POINT_COLUMNS, pk=("refresh", "state"))
    db.create_table("meta", {"key": str, "value": str}, pk="key")
    create_views(connection)


def _database(connection: sqlite3.Connection) -> Database:
    return Database(connection, recursive_triggers=False, execute_plugins=False)


def _columns(row: type) -> dict[str, Any]:
    return {
        name: next(arg for arg in get_args(hint) or [hint] if arg is not NoneType)
        for name, hint in get_type_hints(row).items()
    }
