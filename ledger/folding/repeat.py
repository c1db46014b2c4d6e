"""Shortcut: a home that nothing stirs repeats its stored row, and is not folded that month.

Its star is held, so it only lends its score to the cut points, and notes what they would give it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...events.months import Month, shift
from ...projections.facts.context import Context
from ...projections.fold.refresh import Scores
from ...projections.inspection.cut_points import CutPoints, Scored
from ...projections.inspection.star import cms_star
from ..store.repeats import Repeat
from ..store.rows import Peer
from .peers import Neighbours
from .sparing import Sparing


class Renewed(NamedTuple):
    """A home whose row of the first month was folded ahead, and whose release has no news."""

    peer: Peer
    held: bool  # else the row stands only if the cut points give the star that they gave
    differs: str | None


class Repeating(Neighbours):
    """Cut points of a state, some of whose homes are out of the fold."""

    def __init__(self, renewed: Iterable[Renewed], month: Month) -> None:
        super().__init__()
        self._month, self._renewed = month, {home.peer.ccn: home for home in renewed}
        self._homes = {
            ccn: (peer.state, _again(peer.scored, month))
            for ccn, (peer, _, _) in self._renewed.items()
        }
        self.repeats = defaultdict[Repeat, list[str]](list)
        self.overslept: set[str] = set()
        self.cuts: Mapping[str, CutPoints] = {}  # the latest

    def stirred(self, homes: Iterable[Sparing], context: Context, is_last: bool) -> list[Sparing]:
        """Once a month is rated: those that must be folded in the next. The others rest."""
        going, month = [], shift(context.month, 1)
        for home in homes:
            if not home.rests(month, is_last):
                going.append(home)
                if home.ccn in self._homes:
                    self._wake(home, context)
            elif home.sheet and home.ccn not in self._homes:
                scored = Scored(home.sheet.inspection.score, cms=cms_star(home.record, context))
                self._homes[home.ccn] = home.record.state, scored
        return going

    def _wake(self, home: Sparing, context: Context) -> None:
        """With this month's worksheet, as far as the next one's rating and causes depend on it."""
        state, scored = self._homes.pop(home.ccn)
        if sheet := home.sheet:
            lines = self.cuts.get(state)
            stars = _cut(scored, lines)
            row = sheet.rating._replace(in_release=False, inspection_by_cut_points=stars)
            home.sheet = sheet._replace(rating=row, cut_points=lines, edition=context.edition)

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        month, scores = context.month, defaultdict(list, {s: [*of] for s, of in own.items()})
        released, projected = month == self._month, month > context.last_release
        for state, (score, _, cms) in self._homes.values():
            scores[state].append(Scored(score, released, cms))
        self.cuts = cuts = super().__call__(scores, context)
        repeats = defaultdict(list)
        for ccn, (state, scored) in self._homes.items():
            stars, differs = _cut(scored, cuts.get(state)), None
            if released:
                peer, held, differs = self._renewed[ccn]
                # CMS's star outranks estimated lines.
                if not stars or cuts[state].estimated or not (held or stars == peer.stars):
                    self.overslept.add(ccn)
            repeats[state, stars, differs].append(ccn)
        for (state, stars, differs), ccns in repeats.items():
            footing = cuts[state].footing if stars else None
            self.repeats[Repeat(month, released, projected, stars, footing, differs)] += ccns
        return cuts


def _cut(scored: Scored, lines: CutPoints | None) -> int | None:
    return lines.stars(scored.score) if lines and scored.score is not None else None


def _again(scored: Scored, month: Month) -> Scored:
    cms = scored.cms
    is_renewed = cms and cms.refresh == shift(month, -1)
    return Scored(scored.score, cms=cms._replace(refresh=month)) if cms and is_renewed else scored
