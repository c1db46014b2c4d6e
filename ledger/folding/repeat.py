"""Shortcut: a home that is published as before, and that nothing stirs, repeats its stored rows.

Its star is held, so it only lends its score to the cut points, and notes what they would give it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...events.months import Month, shift
from ...projections.facts.context import Context
from ...projections.fold.refresh import Scores
from ...projections.inspection.cut_points import CutPoints, Scored
from ..store.repeats import Cut
from ..store.rows import Peer
from .peers import Neighbours


class Repeating(Neighbours):
    """Cut points from the month of a release on. The `peers` are as the month before has them."""

    def __init__(self, peers: Sequence[Peer], month: Month) -> None:
        super().__init__()
        self._peers, self._month = peers, month
        self.repeats = defaultdict[Cut, list[str]](list)
        self.overslept: set[str] = set()  # as CMS's star outranks estimated lines

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        month, scores = context.month, defaultdict(list, {s: [*of] for s, of in own.items()})
        for _, state, _, (score, _, cms) in self._peers:
            if cms and cms.refresh == shift(self._month, -1):
                cms = cms._replace(refresh=self._month)
            scores[state].append(Scored(score, month == self._month, cms))
        cuts = super().__call__(scores, context)
        for ccn, state, _, (score, _, _) in self._peers:
            if (lines := cuts.get(state)) and score is not None and not lines.estimated:
                self.repeats[month, lines.stars(score), lines.footing].append(ccn)
            else:  # its row is still wanted, for the nation's cut points
                self.repeats[month, None, None].append(ccn)
                self.overslept.add(ccn)
        return cuts
