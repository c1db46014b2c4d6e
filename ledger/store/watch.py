"""The user's lists of homes. They are no facts about a home, so they lie outside the chain."""

import sqlite3

from .aside import Aside

WATCHED = Aside("watched", "list TEXT COLLATE NOCASE, ccn TEXT, PRIMARY KEY (list, ccn)")
MAIN = "main"


def watch_lists(db: sqlite3.Connection) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for name, ccn in WATCHED.rows(db, "1 ORDER BY list, ccn"):
        lists.setdefault(name, []).append(ccn)
    return lists
