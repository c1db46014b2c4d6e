"""Shortcut: a home that nothing stirs repeats its stored row, and is folded no further.

Its star is held, so it only lends its score to the cut points, and notes what they would give it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ...events.months import Month, shift
from ...projections.facts.context import Context
from ...projections.fold.refresh import Scores
from ...projections.inspection.cut_points import CutPoints, Scored
from ..store.repeats import Repeat
from ..store.rows import Peer
from .drift import Onward
from .peers import Neighbours
from .sparing import Sparing


class Repeating(Neighbours):
    """Cut points of a state, some of whose homes have left the fold.

    A release of the first `month` gives the `released` homes as the month before has them.
    """

    def __init__(self, released: Iterable[Peer], month: Month) -> None:
        super().__init__()
        self._month = month
        self._homes = [(ccn, state, _again(scored, month)) for ccn, state, _, scored in released]
        self.repeats = defaultdict[Repeat, list[str]](list)
        self.overslept: set[str] = set()  # as CMS's star outranks estimated lines

    def without_resting(self, homes: Iterable[Sparing], onward: Onward) -> list[Sparing]:
        """Once a month is rated: the homes that must still be folded."""
        going = []
        for home in homes:
            if (sheet := home.sheet) and home.rests(onward):
                scored = Scored(sheet.inspection.score, cms=sheet.cms)
                self._homes.append((home.ccn, home.record.state, scored))
            else:
                going.append(home)
        return going

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        month, scores = context.month, defaultdict(list, {s: [*of] for s, of in own.items()})
        released, projected = month == self._month, month > context.last_release
        for _, state, (score, _, cms) in self._homes:
            scores[state].append(Scored(score, released, cms))
        cuts = super().__call__(scores, context)
        repeats = defaultdict(list)
        for ccn, state, (score, _, _) in self._homes:
            lines = cuts.get(state)
            repeats[state, lines.stars(score) if lines and score is not None else None].append(ccn)
        for (state, stars), ccns in repeats.items():
            footing = cuts[state].footing if stars else None
            self.repeats[Repeat(month, released, projected, stars, footing)] += ccns
            if released and (not stars or cuts[state].estimated):
                self.overslept.update(ccns)
        return cuts


def _again(scored: Scored, month: Month) -> Scored:
    cms = scored.cms
    is_renewed = cms and cms.refresh == shift(month, -1)
    return Scored(scored.score, cms=cms._replace(refresh=month)) if cms and is_renewed else scored
