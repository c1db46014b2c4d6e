"""Moving a home's stored rows on by a release that says of it what the last one did."""

import sqlite3
from collections.abc import Sequence
from typing import TypeAlias

from ...events.months import Month, shift
from ...projections.fold.rating import Rating

# A CCN and a month; and what that month's cut points give the home, and rest on.
Repeat: TypeAlias = tuple[str, Month, int | None, str | None]

_MOVED = {
    "refresh": "?2",
    "inspection_by_cut_points": "?3",
    "cut_points_basis": "?4",
    "inspection_star": "'held'",
    "last_cms_refresh": "CASE last_cms_refresh WHEN ?5 THEN ?6 ELSE last_cms_refresh END",
}
_COPY = (
    "INSERT OR REPLACE INTO ratings_history "
    f"SELECT {', '.join(_MOVED.get(name, name) for name in Rating._fields)} "
    "FROM ratings_history WHERE ccn = ?1 AND refresh = ?7"
)


def repeatable(db: sqlite3.Connection, month: Month) -> set[str]:
    """The homes whose month, as it was folded ahead, holds a sure star and changes nothing."""
    query = (
        "SELECT ccn FROM ratings_history WHERE refresh = ?1 AND inspection_star = 'held' "
        "AND NOT instr(coalesce(marks, ''), 'estimated_lines') "
        "EXCEPT SELECT ccn FROM changes WHERE refresh = ?1"
    )
    return {ccn for (ccn,) in db.execute(query, [month])}


def repeat(db: sqlite3.Connection, month: Month, repeats: Sequence[Repeat]) -> None:
    """Later months repeat this one as it was folded ahead; then it repeats the last release's."""
    before = shift(month, -1)
    db.executemany(_COPY, [(*row, before, month, month) for row in repeats if row[1] > month])
    db.executemany(_COPY, [(*row, before, month, before) for row in repeats if row[1] == month])
