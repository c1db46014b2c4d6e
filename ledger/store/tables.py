"""The read tables: ratings, their history, their changes and the cut points."""

import sqlite3
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import orjson

from ...events.months import Month
from ...projections.causes import Cause, Change
from ...projections.fold.rating import Rating, exact
from ...projections.inspection.cut_points import CutPoints
from ...projections.rules import rules_digest
from .sql import insert, json_list

if TYPE_CHECKING:
    from ...projections.fold.refresh import Refresh

# Raise this when the same log and rules would give other read tables: they are then rebuilt.
PROJECTION = 2

READ_TABLES = ("ratings", "ratings_history", "changes", "cut_points")
CUT_POINT_COLUMNS: dict[str, Any] = {
    **{"state": str, "refresh": str},
    **dict.fromkeys(("five_stars", "four_stars", "three_stars", "two_stars"), float),
    **{"basis": str, "homes": int},
}

_AMONG = "ccn IN (SELECT value FROM json_each(?))"
_FLAGS = [
    Rating._fields.index(n) for n in ("abuse_icon", "special_focus", "in_release", "cms_abuse_icon")
]
_QUALITY_SCORE = Rating._fields.index("quality_score")

# CCN, state, inspection score, and the star that the cut points gave it.
Scored: TypeAlias = tuple[str, str, float, int | None]


class Months(NamedTuple):
    first: Month
    current: Month
    last: Month  # in the history
    released: Month | None = None  # the last release


class Rows(NamedTuple):
    """What refreshes add to each table, in plain values that pass quickly between processes."""

    cut_points: list[tuple[Any, ...]]
    ratings_history: list[tuple[Any, ...]]
    changes: list[tuple[Any, ...]]

    def add(self, refresh: "Refresh") -> None:
        for cuts in refresh.cut_points.values():
            self.cut_points.append((*cuts[:2], *map(float, cuts.limits), *cuts[3:]))
        self.ratings_history.extend(tuple(sheet.rating) for sheet in refresh.sheets)
        self.changes.extend((*change[:-1], _json(change.causes)) for change in refresh.changes)

    def renumbered(self, after: int, by: int) -> "Rows":
        """With the events after a number moved on in the log."""
        changes = []
        for *change, text in self.changes:
            causes = orjson.loads(text)
            for cause in causes:
                cause["events"] = [seq + by if seq > after else seq for seq in cause["events"]]
            changes.append((*change, orjson.dumps(causes).decode()))
        return self._replace(changes=changes)


def version() -> str:
    return f"{PROJECTION}:{rules_digest()}"


class Tables:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    def meta(self, key: str) -> str | None:
        if not self.db.execute("SELECT 1 FROM sqlite_master WHERE name = 'meta'").fetchone():
            return None
        found = self.db.execute("SELECT value FROM meta WHERE key = ?", [key]).fetchone()
        return str(found[0]) if found and found[0] else None

    def is_current(self) -> bool:
        return self.meta("version") == version()

    def ratings(self, month: Month, ccns: Collection[str] | None = None) -> list[Rating]:
        return list(self.ratings_later(month, ccns))

    def ratings_later(self, month: Month, ccns: Collection[str] | None) -> Iterator[Rating]:
        """Read at once, but made only as they are taken."""
        where, values = _of(ccns, "refresh = ?", month)
        return self._ratings(f"{where} ORDER BY ccn", values)

    def history(self, ccn: str, until: Month) -> list[Rating]:
        return list(self._ratings("ccn = ? AND +refresh <= ? ORDER BY refresh", [ccn, until]))

    def changes(
        self, first: Month, last: Month, ccns: Collection[str] | None = None
    ) -> list[Change]:
        where, values = _of(ccns, "refresh BETWEEN ? AND ?", first, last)
        rows = self.db.execute(f"SELECT * FROM changes WHERE {where}", values)
        return [Change._make((*row[:-1], _causes(row[-1]))) for row in rows]

    def cut_points(self, month: Month) -> dict[str, CutPoints]:
        rows = self.db.execute("SELECT * FROM cut_points WHERE refresh = ?", [month])
        return {
            row[0]: CutPoints(row[0], month, tuple(map(exact, row[2:6])), *row[6:]) for row in rows
        }

    def scores(self, month: Month, pooled: Collection[str]) -> tuple[list[float], list[Scored]]:
        """The scores of the `pooled` states' homes, as one list; and the other scored homes."""
        among = "state IN (SELECT value FROM json_each(:states))"
        home = "json_array(ccn, state, inspection_score, inspection_by_cut_points)"
        pool, others = self.db.execute(
            f"SELECT group_concat(CASE WHEN {among} THEN inspection_score END), "
            f"group_concat(CASE WHEN NOT {among} THEN {home} END) "
            "FROM ratings_history WHERE refresh = :month AND inspection_score IS NOT NULL",
            {"states": json_list(pooled), "month": month},
        ).fetchone()
        return orjson.loads(f"[{pool or ''}]"), orjson.loads(f"[{others or ''}]")

    def borrowers(self) -> set[str]:
        """The states that have taken the nation's cut points."""
        query = "SELECT DISTINCT state FROM cut_points WHERE basis = 'national'"
        return {state for (state,) in self.db.execute(query)}

    def states(self, ccns: Collection[str]) -> set[str]:
        """That these homes have been rated in."""
        query = f"SELECT DISTINCT state FROM ratings_history WHERE {_AMONG}"
        return {state for (state,) in self.db.execute(query, [json_list(ccns)])}

    def stars(self) -> dict[str, tuple[Any, ...]]:
        query = "SELECT ccn, overall, inspection, staffing, quality, name FROM ratings"
        return {row[0]: row[1:] for row in self.db.execute(query)}

    def clear(self, first: Month, last: Month, ccns: Collection[str] | None) -> None:
        where, values = _of(ccns, "refresh BETWEEN ? AND ?", first, last)
        for table in ("ratings_history", "changes"):
            self.db.execute(f"DELETE FROM {table} WHERE {where}", values)
        if ccns is None:
            self.clear_cut_points(first, last)

    def clear_cut_points(self, first: Month, last: Month) -> None:
        self.db.execute("DELETE FROM cut_points WHERE refresh BETWEEN ? AND ?", [first, last])

    def write(self, rows: Rows) -> None:
        for table, found in rows._asdict().items():
            insert(self.db, table, found)

    def publish(self, months: Months | None, ccns: Collection[str] | None) -> None:
        """Make `ratings` the current month of the history, for these homes or for all."""
        current = months and months.current
        where, values = _of(ccns if current == self.meta("current") else None, "1")
        self.db.execute("DELETE FROM ratings" + f" WHERE {where}" * bool(values), values)
        self.db.execute(
            "INSERT OR FAIL INTO ratings "
            f"SELECT * FROM ratings_history WHERE refresh = ? AND {where}",
            [current, *values],
        )
        facts = {"version": version(), "current": current, "last": months and months.last}
        self.db.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", facts.items())

    def _ratings(self, where: str, values: Sequence[Any]) -> Iterator[Rating]:
        rows = self.db.execute(f"SELECT * FROM ratings_history WHERE {where}", values).fetchall()
        return map(_rating, rows)


def _rating(stored: Sequence[Any]) -> Rating:
    row = list(stored)
    for index in _FLAGS:
        row[index] = None if row[index] is None else bool(row[index])
    if (score := row[_QUALITY_SCORE]) is not None and score == int(score):
        row[_QUALITY_SCORE] = int(score)
    return Rating._make(row)


def _of(ccns: Collection[str] | None, where: str, *values: str) -> tuple[str, list[str]]:
    if ccns is None:
        return where, list(values)
    return f"+{where} AND {_AMONG}", [*values, json_list(ccns)]


def _json(causes: Sequence[Cause]) -> str:
    plain = [
        {
            "kind": kind,
            "text": text,
            "points": points if points is None else str(points),
            "events": events,
        }
        for kind, text, points, events in causes
    ]
    return orjson.dumps(plain).decode()


def _causes(text: str) -> list[Cause]:
    return [
        Cause(c["kind"], c["text"], c["points"] and Decimal(c["points"]), tuple(c["events"]))
        for c in orjson.loads(text)
    ]
