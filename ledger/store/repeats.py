"""Stored rows that stand for those of a later month, or of a release that says the same."""

import sqlite3
from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

import orjson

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
    differs: str | None


Repeats: TypeAlias = Mapping[Repeat, list[str]]  # the earliest month first

_ANSWERS = [name for name in Rating._fields if name.startswith("cms_")]
_OWN = {"inspection_by_cut_points": ":stars", "cut_points_basis": ":footing", "differs": ":differs"}
_THESE = AMONG.replace("?", ":ccns")
_CARRIED = {
    **_OWN,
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
    + "".join(f"{name} = {value}, " for name, value in _OWN.items())
    + "last_cms_refresh = "
    "CASE last_cms_refresh WHEN :before THEN :month ELSE last_cms_refresh END, "
    f"({_RELEASED}) = (SELECT {_RELEASED} FROM ratings_history "
    f"WHERE refresh = :before AND ccn = now.ccn) WHERE refresh = :month AND {_THESE}"
)


class Ahead(NamedTuple):
    """A home's row as it was folded ahead, if it is rated as usual, with a score from citations."""

    abuse_icon: bool
    alike: bool  # no domain's result differs from the month before
    restarred: bool  # in inspections
    quotes_cms: bool  # a cause may name the last release, whose star is carried over
    sure: bool  # the inspection star rests on known cut points, as it did the month before
    held: bool
    differs: str | None  # from CMS, in the month before
    stars: Plain | None  # all of `STARS`, if any has moved
    peer: Plain


_RESULTS = [
    name
    for name in Rating._fields
    if name.startswith(("staffing", "quality", "long_stay", "short_stay", "rn_"))
    or name in ("inspection", "inspection_score", "abuse_icon", "total_hprd", "weekend_hprd")
]
_STARS_ALIKE, _ALIKE = (
    " AND ".join(f"now.{name} IS was.{name}" for name in names) for names in (STARS, _RESULTS)
)
_AHEAD = f"""
    SELECT now.abuse_icon, {_ALIKE}, now.inspection IS NOT was.inspection,
        'published' IN (now.staffing_basis, now.quality_basis, now.long_stay_basis,
            now.short_stay_basis),
        NOT instr(coalesce(now.marks, '') || coalesce(was.marks, ''), 'estimated_lines'),
        now.inspection_star IS 'held', was.differs,
        CASE WHEN NOT ({_STARS_ALIKE}) THEN json_array({", ".join(f"now.{n}" for n in STARS)}) END,
        {", ".join(f"now.{name}" for name in PEER_COLUMNS)}
    FROM ratings_history AS now JOIN ratings_history AS was ON was.ccn = now.ccn
    WHERE now.refresh = ? AND was.refresh = ? AND now.ccn IN {LISTED}
        AND now.inspection_basis = 'computed' AND now.inspection_score IS NOT NULL
        AND now.unrated IS NULL AND NOT now.special_focus
"""


def folded_ahead(db: sqlite3.Connection, month: Month, ccns: Collection[str]) -> dict[str, Ahead]:
    found = {}
    for row in db.execute(_AHEAD, [month, shift(month, -1), json_list(ccns)]):
        (icon, alike, restarred, carried, sure, held, differs, stars), peer = row[:8], row[8:]
        stars, quotes_cms = stars and orjson.loads(stars), carried and not alike
        found[peer[0]] = Ahead(icon, alike, restarred, quotes_cms, sure, held, differs, stars, peer)
    return found


def repeat(db: sqlite3.Connection, repeats: Repeats) -> None:
    """A released month was folded ahead, and takes CMS's answers again. Any other is a copy."""
    for how, ccns in repeats.items():
        values = how._asdict() | {"before": shift(how.month, -1), "ccns": json_list(ccns)}
        db.execute(_RELEASE if how.released else _CARRY_ON, values)
