"""Shortcut: a home that nothing stirs repeats its stored row, and is folded no further.

Its star is held, so it only lends its score to the cut points, and notes what they would give it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...events.months import Month, shift
from ...projections.facts.context import Context
from ...projections.fold.rating import Rating
from ...projections.fold.refresh import Scores
from ...projections.inspection.cut_points import CutPoints, Scored
from ..store.repeats import Repeat
from ..store.rows import Peer
from .drift import Onward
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

    def taken_up(self, row: Rating, cuts: Mapping[str, CutPoints]) -> Rating:
        """A renewed home joins the fold. Gives its row, as far as next month's depends on it."""
        state, scored = self._homes.pop(row.ccn)
        return row._replace(inspection_by_cut_points=_cut(scored, cuts.get(state)))

    def without_resting(self, homes: Iterable[Sparing], onward: Onward) -> list[Sparing]:
        """Once a month is rated: the homes that must still be folded."""
        going = []
        for home in homes:
            if (sheet := home.sheet) and home.rests(onward):
                scored = Scored(sheet.inspection.score, cms=sheet.cms)
                self._homes[home.ccn] = home.record.state, scored
            else:
                going.append(home)
        return going

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        month, scores = context.month, defaultdict(list, {s: [*of] for s, of in own.items()})
        released, projected = month == self._month, month > context.last_release
        for state, (score, _, cms) in self._homes.values():
            scores[state].append(Scored(score, released, cms))
        cuts = super().__call__(scores, context)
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
