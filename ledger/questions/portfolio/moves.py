"""How some homes' stars have moved, with CMS's star wherever it published another."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ....events.months import Month
from ....projections.causes import Change, listing
from ....projections.explanation.wording import FOUR, differs, leading, why
from ....projections.fold.rating import DOMAINS, Rating
from ...folding.plain import Request
from ..view import View


class Move(NamedTuple):
    ccn: str
    name: str | None
    refresh: Month
    star: str
    before: int | None
    after: int | None
    cause: str
    published: bool  # whether CMS published the star that it moved to

    @property
    def text(self) -> str:
        ours = "" if self.published or not self.after else " (ours)"
        return f"{self.star} {self.before or 'none'} to {self.after or 'none'}{ours}"


class Trend(NamedTuple):
    refresh: Month
    homes: int  # with an overall star
    overall: float  # their mean
    published: bool  # whether CMS published all of them


def history(view: View, ccns: Collection[str]) -> tuple[list[Move], list[Trend]]:
    """The latest moves first."""
    if view.stored:
        ratings = [rating for ccn in ccns for rating in view.tables.history(ccn, view.month)]
        changes = view.tables.changes(view.first, view.month, ccns)
    else:
        folded = view.folded(Request(view.first, view.month, ccns, changes=True))
        ratings = [sheet.rating for refresh in folded for sheet in refresh.sheets]
        changes = [change for refresh in folded for change in refresh.changes]
    told = {change[:3]: change for change in changes}
    ratings.sort(key=lambda rating: (rating.ccn, rating.refresh))
    moves = [
        move
        for old, new in pairwise(ratings)
        if old.ccn == new.ccn
        for move in _moves(old, new, told)
    ]
    return sorted(moves, key=lambda move: move.refresh, reverse=True), _trend(ratings)


def _moves(old: Rating, new: Rating, told: dict[tuple[str, Month, str], Change]) -> Iterator[Move]:
    if old.stars == new.stars and not (old.differs or new.differs):
        return
    moved = [star for star in FOUR if leading(old, star) != leading(new, star)]
    causes = {s: _cause(old, new, s, told.get((new.ccn, new.refresh, s))) for s in moved}
    if "overall" in moved and (parts := [star for star in moved if star in DOMAINS]):
        causes["overall"] = f"it follows from {listing(parts)}"
    for star in moved:
        before, after = leading(old, star), leading(new, star)
        published = bool(after) and after == getattr(new, f"cms_{star}")
        yield Move(new.ccn, new.name, new.refresh, star, before, after, causes[star], published)


def _cause(old: Rating, new: Rating, star: str, change: Change | None) -> str:
    ours = getattr(new, star) or "none"
    if differs(new, star):
        return f"CMS published it; ours is {ours}: {why(new, star)}"
    if not (change and change.causes and change.before != change.after):
        return f"ours was already {ours}, where CMS had published another"
    # Of the causes in points, the largest that pushes the way the score went.
    way = (change.score_after or 0) - (change.score_before or 0)
    scored = [c for c in change.causes if c.points and float(c.points) * way > 0]
    largest = [max(scored, key=lambda c: abs(float(c.points or 0)))] if scored else []
    plain = [cause for cause in change.causes if cause.points is None]
    return "; ".join(cause.text for cause in [*largest, *plain] or change.causes)


def _trend(ratings: Sequence[Rating]) -> list[Trend]:
    months = defaultdict(list)
    for rating in ratings:
        if stars := leading(rating, "overall"):
            months[rating.refresh].append((stars, bool(rating.cms_overall)))
    return [
        Trend(month, len(own), round(sum(n for n, _ in own) / len(own), 2), all(p for _, p in own))
        for month, own in sorted(months.items())
    ]
