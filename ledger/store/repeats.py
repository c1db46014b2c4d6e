"""Stored rows that stand for those of a later month, or of a release that says the same."""

import sqlite3
from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

from ...events.months import Month, shift
from ...projections.fold.rating import STARS, Rating
from .rows import PEER_COLUMNS, Plain
from .sql import AMONG, LISTED, json_list


class Repeat(NamedTuple):
    """How some homes' rows of a month differ from those that they repeat."""

    month: Month
    released: bool  # whether the month's release lists them, as the last one did
    projected: bool
    stars: int | None  # by the month's cut points
    footing: str | None


Repeats: TypeAlias = Mapping[Repeat, list[str]]  # the earliest month first

_ANSWERS = ("differs", *(name for name in Rating._fields if name.startswith("cms_")))
_CUT = {"inspection_by_cut_points": ":stars", "cut_points_basis": ":footing"}
_THESE = AMONG.replace("?", ":ccns")
_CARRIED = {
    **_CUT,
    **dict.fromkeys(_ANSWERS, "NULL"),
    "refresh": ":month",
    "inspection_star": "'held'",
    "in_release": "0",
    "projected": ":projected",
}
_CARRY_ON = (
    "INSERT OR FAIL INTO ratings_history "
    f"SELECT {', '.join(_CARRIED.get(name, name) for name in Rating._fields)} "
    f"FROM ratings_history WHERE refresh = :before AND {_THESE}"
)
_RELEASED = ", ".join(("in_release", "projected", *_ANSWERS))
_RELEASE = (
    "UPDATE ratings_history AS now SET "
    + "".join(f"{name} = {value}, " for name, value in _CUT.items())
    + "last_cms_refresh = "
    "CASE last_cms_refresh WHEN :before THEN :month ELSE last_cms_refresh END, "
    f"({_RELEASED}) = (SELECT {_RELEASED} FROM ratings_history "
    f"WHERE refresh = :before AND ccn = now.ccn) WHERE refresh = :month AND {_THESE}"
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


def repeat(db: sqlite3.Connection, repeats: Repeats) -> None:
    """A released month was folded ahead, and takes CMS's answers again. Any other is a copy."""
    for how, ccns in repeats.items():
        values = how._asdict() | {"before": shift(how.month, -1), "ccns": json_list(ccns)}
        db.execute(_RELEASE if how.released else _CARRY_ON, values)
