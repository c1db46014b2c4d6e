"""The read tables: ratings, their history, their changes and the cut points."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import orjson

from ...events.months import Month
from ...projections.causes import Change
from ...projections.fold.rating import DOMAINS, Rating, exact
from ...projections.inspection.cut_points import CutPoints
from ...projections.inspection.star import TAKEN
from ...projections.rules import rules_digest
from .rows import PEER_COLUMNS, Peer, Plain, Rows, change_of, cut_points_of, peer_of, rating_of
from .sql import AMONG, LISTED, insert, json_list

# Raise this when the same log and rules would give other read tables: they are then rebuilt.
PROJECTION = 5

READ_TABLES = ("ratings", "ratings_history", "changes", "cut_points")
CUT_POINT_COLUMNS: dict[str, Any] = {
    **{"state": str, "refresh": str},
    **dict.fromkeys(("five_stars", "four_stars", "three_stars", "two_stars"), float),
    **{"basis": str, "homes": int, "estimated": bool, "brackets": str},
}

_ORDER = " ".join(("overall", *DOMAINS))  # the order of a month's changes


class Hold(NamedTuple):
    """A stored row, but for how its inspection star came about."""

    since: Month | None
    rest: tuple[Any, ...]


class Months(NamedTuple):
    first: Month
    current: Month
    last: Month  # in the history
    released: Month | None = None  # the last release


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
        return list(map(rating_of, self.plain_ratings(month, ccns)))

    def plain_ratings(self, month: Month, ccns: Collection[str] | None) -> list[Plain]:
        where, values = _in(month, ccns)
        query = f"SELECT * FROM ratings_history WHERE {where} ORDER BY ccn"
        return self.db.execute(query, values).fetchall()

    def history(self, ccn: str, until: Month) -> list[Rating]:
        query = "SELECT * FROM ratings_history WHERE ccn = ? AND +refresh <= ? ORDER BY refresh"
        return list(map(rating_of, self.db.execute(query, [ccn, until])))

    def changes(
        self, first: Month, last: Month, ccns: Collection[str] | None = None
    ) -> list[Change]:
        where, values = _of(ccns, "refresh BETWEEN ? AND ?", first, last)
        order = "" if ccns is None else f"ORDER BY ccn, refresh, instr('{_ORDER}', domain)"
        rows = self.db.execute(f"SELECT * FROM changes WHERE {where} {order}", values)
        return list(map(change_of, rows))

    def cut_points(self, month: Month) -> dict[str, CutPoints]:
        rows = self.db.execute("SELECT * FROM cut_points WHERE refresh = ?", [month])
        return {row[0]: cut_points_of(row) for row in rows}

    def scores(self, month: Month, pooled: Collection[str]) -> tuple[list[float], list[Peer]]:
        """The scores of the `pooled` states' homes, as one list; and the other inspected homes."""
        among = "state IN (SELECT value FROM json_each(:states))"
        home = f"json_array({', '.join(PEER_COLUMNS)})"
        pool, others = self.db.execute(
            f"SELECT group_concat(CASE WHEN {among} THEN inspection_score END), "
            f"group_concat(CASE WHEN NOT {among} THEN {home} END) "
            "FROM ratings_history WHERE refresh = :month "
            "AND (inspection_score IS NOT NULL OR inspection_basis != 'published')",
            {"states": json_list(pooled), "month": month},
        ).fetchone()
        peers = map(peer_of, orjson.loads(f"[{others or ''}]"))
        return orjson.loads(f"[{pool or ''}]"), list(peers)

    def other_scores(self, month: Month, ccn: str, state: str | None) -> list[Decimal]:
        """The inspection scores of a state, or of all, but for one home's."""
        query = (
            "SELECT inspection_score FROM ratings_history WHERE refresh = ? AND +ccn != ? "
            "AND state = coalesce(?, state) AND inspection_score IS NOT NULL"
        )
        return [exact(score) for (score,) in self.db.execute(query, [month, ccn, state])]

    def restarred(self, first: Month, last: Month, ccns: Collection[str]) -> set[str]:
        """Those of these homes whose inspection star changed."""
        where, values = _of(ccns, "refresh BETWEEN ? AND ?", first, last)
        moved = "domain = 'inspection' AND [before] IS NOT [after]"
        rows = self.db.execute(f"SELECT ccn FROM changes WHERE {where} AND {moved}", values)
        return {ccn for (ccn,) in rows}

    def holds(self, month: Month) -> dict[str, Hold]:
        rest = [
            name for name in Rating._fields if name not in ("inspection_since", "inspection_star")
        ]
        query = f"SELECT inspection_since, {', '.join(rest)} FROM ratings_history WHERE refresh = ?"
        return {row[1]: Hold(row[0], row[1:]) for row in self.db.execute(query, [month])}

    def redate_holds(
        self, after: Month, since: Mapping[str, tuple[Month | None, Month | None]]
    ) -> None:
        """By home: the month in which its hold was stored as beginning, and the true one."""
        self.db.executemany(
            "UPDATE ratings_history SET inspection_since = ? "
            "WHERE ccn = ? AND +refresh > ? AND inspection_since = ?",
            [(now, ccn, after, was) for ccn, (was, now) in sorted(since.items()) if was != now],
        )

    def marked(self, month: Month, mark: str) -> set[str]:
        query = "SELECT ccn FROM ratings_history WHERE refresh = ? AND instr(marks, ?)"
        return {ccn for (ccn,) in self.db.execute(query, [month, mark])}

    def beside_cms(self, month: Month) -> tuple[int, list[str], dict[str, int]]:
        """How many homes have a star of CMS's; those where ours differs; and homes by mark."""
        rated, differing, marks = 0, list[str](), Counter[str]()
        for named, homes, starred, ccns in self.db.execute(
            "SELECT marks, count(*), "
            "count(coalesce(cms_overall, cms_inspection, cms_staffing, cms_quality, differs)), "
            "group_concat(CASE WHEN differs IS NOT NULL THEN ccn END, ' ') "
            "FROM ratings_history WHERE refresh = ? GROUP BY marks",
            [month],
        ):
            rated += starred
            differing += (ccns or "").split()
            marks.update(dict.fromkeys((named or "").split(), homes))
        return rated, sorted(differing), dict(marks)

    def taken(self, month: Month) -> int:
        """How many homes have a star that is CMS's own, and so no check of ours."""
        borrowed = " OR ".join(
            f"({star} = cms_{star} AND {star}_basis IN ('published', 'estimated'))"
            for star in ("staffing", "quality")
        )
        (homes,) = self.db.execute(
            "SELECT count(*) FROM ratings_history WHERE refresh = ? AND "
            f"((inspection = cms_inspection AND inspection_star IN {TAKEN}) OR {borrowed})",
            [month],
        ).fetchone()
        return int(homes)

    def agreement(self, month: Month, star: str) -> tuple[int, int]:
        """Of the homes with a computed star and one of CMS's: how many agree, of how many."""
        agree, compared = self.db.execute(
            f"SELECT total({star} = cms_{star}), count(cms_{star}) FROM ratings_history "
            f"WHERE refresh = ? AND {star}_basis = 'computed'",
            [month],
        ).fetchone()
        return int(agree), compared

    def borrowers(self) -> set[str]:
        """The states that have taken the nation's cut points."""
        query = "SELECT DISTINCT state FROM cut_points WHERE basis = 'national'"
        return {state for (state,) in self.db.execute(query)}

    def states(self, ccns: Collection[str]) -> set[str]:
        """That these homes have been rated in."""
        query = f"SELECT DISTINCT state FROM ratings_history WHERE {AMONG}"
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

    def clear_month(self, month: Month, ccns: Collection[str], kept: Collection[str]) -> None:
        """These homes' rows, but for their changes in the domains that are `kept`."""
        where, values = _in(month, ccns)
        self.db.execute(f"DELETE FROM ratings_history WHERE {where}", values)
        query = f"DELETE FROM changes WHERE {where} AND +domain NOT IN {LISTED}"
        self.db.execute(query, [*values, json_list(kept)])

    def clear_cut_points(self, first: Month, last: Month) -> None:
        self.db.execute("DELETE FROM cut_points WHERE refresh BETWEEN ? AND ?", [first, last])

    def write(self, rows: Rows, after: int = 0, by: int = 0) -> None:
        """With the events after a number moved on in the log."""
        insert(self.db, "cut_points", rows.cut_points)
        insert(self.db, "ratings_history", rows.ratings)
        insert(self.db, "changes", rows.numbered(after, by))

    def publish(self, months: Months | None, ccns: Collection[str] | None) -> None:
        """Make `ratings` the current month of the history, for these homes or for all."""
        current = months and months.current
        released = months and months.released
        if released != (earlier := self.meta("released")):
            ccns = None
            self.db.execute(
                "UPDATE ratings_history SET projected = NOT projected "
                "WHERE refresh > ? AND projected != coalesce(refresh > ?, 0)",
                [min(earlier or "", released or ""), released],
            )
        where, values = _of(ccns if current == self.meta("current") else None, "1")
        self.db.execute("DELETE FROM ratings" + f" WHERE {where}" * bool(values), values)
        self.db.execute(
            "INSERT OR FAIL INTO ratings "
            f"SELECT * FROM ratings_history WHERE refresh = ? AND {where}",
            [current, *values],
        )
        facts = {"version": version(), "current": current, "last": months and months.last}
        facts["released"] = released
        self.db.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", facts.items())


def _in(month: Month, ccns: Collection[str] | None) -> tuple[str, list[str]]:
    """By the primary key, where `_of` would go through each home's every month."""
    if ccns is None:
        return "refresh = ?", [month]
    return f"refresh = ? AND {AMONG}", [month, json_list(ccns)]


def _of(ccns: Collection[str] | None, where: str, *values: str) -> tuple[str, list[str]]:
    if ccns is None:
        return where, list(values)
    return f"+{where} AND {AMONG}", [*values, json_list(ccns)]
