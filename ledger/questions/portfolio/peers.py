"""A few columns of every home, without making each one's rating."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter
from typing import Any

from ....projections.fold.rating import Rating, Worksheet, exact
from ....projections.outlook.standing import Field, Ranked
from ..view import View

_RANKED = (
    *("state", "overall", "cms_overall", "differs"),
    *("inspection_score", "cms_inspection_score", "special_focus"),
)


def columns(view: View, *names: str) -> list[Any]:
    if not view.stored:
        return list(map(attrgetter(*names), view.ratings()))
    query = f"SELECT {', '.join(names)} FROM ratings_history WHERE refresh = ?"
    return view.log.db.execute(query, [view.month]).fetchall()


class Scores:
    """The inspection scores that set a refresh's cut points."""

    def __init__(self, scores: Iterable[tuple[str, float | None]]) -> None:
        self._states: dict[str | None, list[float]] = defaultdict(list)
        for state, score in scores:
            if score is not None:
                self._states[state].append(score)
                self._states[None].append(score)
        self._exact: dict[str | None, list[Decimal]] = {}

    def beside(self, sheet: Worksheet) -> Worksheet:
        """With the other homes' scores, if its own helps to set its cut points."""
        cuts, score = sheet.cut_points, sheet.rating.inspection_score
        if not cuts or cuts.basis not in ("state", "national") or score is None:
            return sheet
        state = cuts.state if cuts.basis == "state" else None
        if state not in self._exact:
            self._exact[state] = list(map(exact, sorted(self._states[state])))
        peers = list(self._exact[state])
        del peers[bisect_left(peers, exact(score))]
        return sheet._replace(peers=peers)


def everyone(view: View) -> tuple[Field, Scores]:
    rows = columns(view, *_RANKED)
    return Field(_ranked(*row) for row in rows), Scores((row[0], row[4]) for row in rows)


def ranked(rating: Rating) -> Ranked:
    return _ranked(*attrgetter(*_RANKED)(rating))


def _ranked(
    state: str,
    overall: int | None,
    cms_overall: int | None,
    differs: str | None,
    score: float | None,
    cms_score: float | None,
    special_focus: bool,
) -> Ranked:
    overall = cms_overall if differs and "overall" in differs else overall
    return Ranked(
        state, overall, None if special_focus else score if cms_score is None else cms_score
    )
