"""Whole tables for research: every month's ratings, or one of the views."""

from typing import Any, NamedTuple

from ....events.errors import Refused, quoted
from ....events.months import span
from ....projections.fold.rating import Rating
from ...folding.plain import Request
from ...store.facts import VIEWS
from ...store.sql import json_list
from ..view import View
from .peers import columns
from .selection import Among


class Facts(NamedTuple):
    columns: list[str]
    rows: list[Any]


def export(view: View, table: str, among: Among) -> Facts:
    if table not in ("history", *VIEWS):
        raise Refused(f"there is no table {quoted(table)}; there are history, {', '.join(VIEWS)}")
    ccns = _chosen(view, among)
    if table == "history":
        return Facts(list(Rating._fields), _history(view, ccns))
    # From the query's own text, as a read-only ledger of an earlier release lacks the views.
    found = view.log.db.execute(
        f"SELECT * FROM ({VIEWS[table]}) "
        "WHERE ?1 IS NULL OR ccn IN (SELECT value FROM json_each(?1)) ORDER BY 1, 2, 3, 4",
        [None if ccns is None else json_list(ccns)],
    )
    return Facts([column[0] for column in found.description], found.fetchall())


def _chosen(view: View, among: Among) -> set[str] | None:
    """A state has its closed homes too; a chain is as it stands now."""
    found = [among.ccns(view)]
    if among.state:
        found.append(set(view.chosen((), among.state) or ()))
    if among.chain:
        found.append(among.passing(columns(view, "ccn", "state", "chain", "chain_id")))
    given = [ccns for ccns in found if ccns is not None]
    return set.intersection(*given) if given else None


def _history(view: View, ccns: set[str] | None) -> list[Rating]:
    if view.stored:
        months = span(view.first, view.month)
        ratings = [rating for month in months for rating in view.tables.ratings(month, ccns)]
    else:
        folded = view.folded(Request(view.first, view.month, ccns))
        ratings = [sheet.rating for refresh in folded for sheet in refresh.sheets]
    return sorted(ratings, key=lambda rating: (rating.ccn, rating.refresh))
