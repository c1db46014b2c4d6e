"""The read tables: ratings, their history, their changes and the cut points."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

import orjson

from ...events.months import Month, shift
from ...projections.causes import Cause, Change
from ...projections.fold.rating import DOMAINS, Rating, exact
from ...projections.inspection.brackets import Bracket
from ...projections.inspection.cut_points import CmsStar, CutPoints, Scored
from ...projections.inspection.star import TAKEN
from ...projections.rules import rules_digest
from .sql import AMONG, insert, json_list

if TYPE_CHECKING:
    from ...projections.fold.refresh import Refresh

# Raise this when the same log and rules would give other read tables: they are then rebuilt.
PROJECTION = 4

READ_TABLES = ("ratings", "ratings_history", "changes", "cut_points")
CUT_POINT_COLUMNS: dict[str, Any] = {
    **{"state": str, "refresh": str},
    **dict.fromkeys(("five_stars", "four_stars", "three_stars", "two_stars"), float),
    **{"basis": str, "homes": int, "estimated": bool, "brackets": str},
}

_ORDER = " ".join(("overall", *DOMAINS))  # the order of a month's changes
_FLAGS = [
    Rating._fields.index(name)
    for name, kind in Rating.__annotations__.items()
    if kind in (bool, bool | None)
]
_QUALITY_SCORE = Rating._fields.index("quality_score")


class Peer(NamedTuple):
    """A stored home, as far as cut points need it."""

    ccn: str
    state: str
    stars: int | None  # that the cut points gave it
    scored: Scored


class Hold(NamedTuple):
    """A stored row, but for how its inspection star came about."""

    since: Month | None
    rest: tuple[Any, ...]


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
            ends = [[None if end is None else float(end) for end in b] for b in cuts.brackets]
            brackets = orjson.dumps(ends).decode() if ends else None
            self.cut_points.append((*cuts[:2], *map(float, cuts.limits), *cuts[3:-1], brackets))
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
        order = "" if ccns is None else f"ORDER BY ccn, refresh, instr('{_ORDER}', domain)"
        rows = self.db.execute(f"SELECT * FROM changes WHERE {where} {order}", values)
        return [Change._make((*row[:-1], _causes(row[-1]))) for row in rows]

    def cut_points(self, month: Month) -> dict[str, CutPoints]:
        rows = self.db.execute("SELECT * FROM cut_points WHERE refresh = ?", [month])
        return {row[0]: _cut_points(row) for row in rows}

    def scores(self, month: Month, pooled: Collection[str]) -> tuple[list[float], list[Peer]]:
        """The scores of the `pooled` states' homes, as one list; and the other inspected homes."""
        among = "state IN (SELECT value FROM json_each(:states))"
        home = (
            "json_array(ccn, state, inspection_by_cut_points, inspection_score, in_release, "
            "last_cms_refresh, last_cms_inspection, last_cms_score, last_cms_abuse_icon)"
        )
        pool, others = self.db.execute(
            f"SELECT group_concat(CASE WHEN {among} THEN inspection_score END), "
            f"group_concat(CASE WHEN NOT {among} THEN {home} END) "
            "FROM ratings_history WHERE refresh = :month "
            "AND (inspection_score IS NOT NULL OR inspection_basis != 'published')",
            {"states": json_list(pooled), "month": month},
        ).fetchone()
        return orjson.loads(f"[{pool or ''}]"), list(map(_peer, orjson.loads(f"[{others or ''}]")))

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

    def stored_changes(self, month: Month) -> list[tuple[Any, ...]]:
        """As `write` takes them."""
        return self.db.execute("SELECT * FROM changes WHERE refresh = ?", [month]).fetchall()

    def scored(self, month: Month) -> dict[str, bool]:
        """The homes rated as usual, with a score from citations; and whether each has the icon."""
        query = (
            "SELECT ccn, abuse_icon FROM ratings_history WHERE refresh = ? "
            "AND inspection_basis = 'computed' AND inspection_score IS NOT NULL "
            "AND unrated IS NULL AND NOT special_focus"
        )
        return dict(self.db.execute(query, [month]))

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

    def clear_all_but(self, first: Month, last: Month, ccns: Collection[str]) -> None:
        """These homes keep their row of the first month."""
        self.db.execute("DELETE FROM changes WHERE refresh = ?", [first])
        query = f"DELETE FROM ratings_history WHERE refresh = ? AND NOT {AMONG}"
        self.db.execute(query, [first, json_list(ccns)])
        self.clear_cut_points(first, first)
        self.clear(shift(first, 1), last, None)

    def clear_cut_points(self, first: Month, last: Month) -> None:
        self.db.execute("DELETE FROM cut_points WHERE refresh BETWEEN ? AND ?", [first, last])

    def write(self, rows: Rows) -> None:
        for table, found in rows._asdict().items():
            insert(self.db, table, found)

    def publish(self, months: Months | None, ccns: Collection[str] | None) -> None:
        """Make `ratings` the current month of the history, for these homes or for all."""
        current = months and months.current
        released = months and months.released
        if released != self.meta("released"):
            ccns = None
            self.db.execute(
                "UPDATE ratings_history SET projected = NOT projected "
                "WHERE projected != coalesce(refresh > ?, 0)",
                [released],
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


def _cut_points(row: Sequence[Any]) -> CutPoints:
    state, month, *limits, basis, homes, estimated, text = row
    brackets = tuple(Bracket(*map(_exact, ends)) for ends in orjson.loads(text or "[]"))
    return CutPoints(
        state, month, tuple(map(exact, limits)), basis, homes, bool(estimated), brackets
    )


def _peer(row: Sequence[Any]) -> Peer:
    ccn, state, stars, score, in_release, refresh, cms_stars, cms_score, icon = row
    cms = CmsStar(refresh, cms_stars, _exact(cms_score), bool(icon)) if cms_stars else None
    return Peer(ccn, state, stars, Scored(_exact(score), bool(in_release), cms))


def _exact(score: float | None) -> Decimal | None:
    return None if score is None else exact(score)


def _of(ccns: Collection[str] | None, where: str, *values: str) -> tuple[str, list[str]]:
    if ccns is None:
        return where, list(values)
    return f"+{where} AND {AMONG}", [*values, json_list(ccns)]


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
