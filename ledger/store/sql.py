"""What the log and the read tables share of SQL."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import orjson

APPLICATION_ID = 0x35535452  # "5STR"
# Tests of an event's row. Within JSON's strings a quote is escaped, so a note cannot pass one.
OF_RELEASE = """instr(body, '"origin":"release"')"""
AMENDS = """(+type = 'retraction' OR instr(body, '"corrects":'))"""
LISTED = "(SELECT value FROM json_each(?))"  # takes a `json_list`
AMONG = f"ccn IN {LISTED}"
MAX_VALUES = 999  # that every build of SQLite allows in a statement

# Without adapters, sqlite3 searches for one at every None and flag: half the time of an insert.
sqlite3.register_adapter(bool, int)
sqlite3.register_adapter(type(None), dict[None, None]().get)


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
