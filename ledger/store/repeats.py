"""The month that was folded ahead, and moving it on by a release that says what the last did."""

import sqlite3
from collections.abc import Collection, Sequence
from typing import NamedTuple, TypeAlias

from ...events.months import Month, shift
from ...projections.fold.rating import STARS, Rating
from .rows import PEER_COLUMNS, Plain
from .sql import AMONG, LISTED, json_list

Cut: TypeAlias = tuple[Month, int | None, str | None]  # the stars by its lines, and their footing
Repeats: TypeAlias = Sequence[tuple[Cut, list[str]]]  # each with its homes

_RELEASED = ", ".join(
    ("in_release", "projected", "differs", *(n for n in Rating._fields if n.startswith("cms_")))
)
_MOVED = {
    "inspection_by_cut_points": ":stars",
    "cut_points_basis": ":footing",
    "refresh": ":refresh",
    "last_cms_refresh": "CASE last_cms_refresh WHEN :before THEN :month ELSE last_cms_refresh END",
}
_THESE = f"refresh = :month AND {AMONG.replace('?', ':ccns')}"
_COPY = (
    "INSERT OR FAIL INTO ratings_history "
    f"SELECT {', '.join(_MOVED.get(n, n) for n in Rating._fields)} "
    f"FROM ratings_history WHERE {_THESE}"
)
_RELEASE = (
    "UPDATE ratings_history AS now SET "
    + "".join(f"{name} = {value}, " for name, value in _MOVED.items() if name != "refresh")
    + f"({_RELEASED}) = (SELECT {_RELEASED} FROM ratings_history "
    f"WHERE refresh = :before AND ccn = now.ccn) WHERE {_THESE}"
)


class Ahead(NamedTuple):
    """Of a home that is rated as usual, with a score from citations."""

    abuse_icon: bool
    restarred: bool  # in inspections
    steady: bool  # its inspection star is sure and held, and no star differs from the month before
    peer: Plain  # in the month before


def folded_ahead(db: sqlite3.Connection, month: Month, ccns: Collection[str]) -> dict[str, Ahead]:
    same = " AND ".join(f"now.{n} IS was.{n}" for n in STARS)
    query = (
        "SELECT now.abuse_icon, now.inspection IS NOT was.inspection, "
        f"{same} AND now.inspection_star IS 'held' "
        "AND NOT instr(coalesce(now.marks, ''), 'estimated_lines'), "
        f"{', '.join(f'was.{name}' for name in PEER_COLUMNS)} "
        "FROM ratings_history AS now JOIN ratings_history AS was ON was.ccn = now.ccn "
        f"WHERE now.refresh = ? AND was.refresh = ? AND now.ccn IN {LISTED} "
        "AND now.inspection_basis = 'computed' AND now.inspection_score IS NOT NULL "
        "AND now.unrated IS NULL AND NOT now.special_focus"
    )
    rows = db.execute(query, [month, shift(month, -1), json_list(ccns)])
    return {row[3]: Ahead(row[0], row[1], row[2], row[3:]) for row in rows}


def repeat(db: sqlite3.Connection, month: Month, repeats: Repeats) -> None:
    """Later months copy this one as it was folded ahead; then it takes CMS's answers again."""
    for cut, ccns in sorted(repeats, key=lambda some: some[0][0] == month):
        values = dict(zip(("refresh", "stars", "footing"), cut, strict=True))
        values |= {"month": month, "before": shift(month, -1), "ccns": json_list(ccns)}
        db.execute(_RELEASE if cut[0] == month else _COPY, values)
