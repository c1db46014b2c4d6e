"""Shortcut: homes depend on one another only through cut points, so most need not be rated."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...events.months import shift
from ...projections.facts.context import Context
from ...projections.fold.home import Home
from ...projections.fold.rating import exact
from ...projections.fold.refresh import Cutter, Scores, inspect, scores_of
from ...projections.inspection.cut_points import CutPoints, cut_points
from ..store.rows import Peer
from ..store.tables import Tables


def stored_cuts(tables: Tables) -> Cutter:
    """For homes whose scores are as stored."""
    return lambda _, context: tables.cut_points(context.month)


class Neighbours:
    """Cut points of whole states, some of whose homes only lend their inspection scores."""

    def __init__(self, lenders: Sequence[Home] = ()) -> None:
        self._lenders = lenders
        self.need_nation = False  # whether a state has been too small for lines of its own

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        for home in self._lenders:
            home.advance(context)
        scores = scores_of(inspect(self._lenders, context), context)
        for state, found in own.items():
            scores[state] += found
        cuts = cut_points(scores, context)
        scored = (s for s, homes in scores.items() if any(h.score is not None for h in homes))
        self.need_nation |= any(state not in cuts or cuts[state].borrowed for state in scored)
        return cuts


class Peers:
    """Cut points from some homes' new scores and the other homes' stored ones.

    Made before those homes' rows are cleared, as a home may have left its state.
    """

    def __init__(self, tables: Tables, dirty: set[str]) -> None:
        self._tables, self._dirty, self._states = tables, dirty, tables.states(dirty)
        self.crossed: set[str] = set()

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        before, touched = self._tables.cut_points(context.month), self._states.union(own)
        settled = {s: cuts for s, cuts in before.items() if s not in touched and not cuts.borrowed}
        # Those states count only towards the nation's cut points.
        pool, stored = self._tables.scores(context.month, settled)
        others = [peer for peer in stored if peer.ccn not in self._dirty]
        scores: Scores = defaultdict(list, {state: list(found) for state, found in own.items()})
        for peer in others:
            scores[peer.state].append(peer.scored)
        cuts = settled | cut_points(scores, context, list(map(exact, sorted(pool))))
        moved = {state for state in scores if before.get(state) != cuts.get(state)}
        near = [peer for peer in others if peer.state in moved]
        self.crossed.update(
            peer.ccn for peer in near if _moves(peer, before.get(peer.state), cuts.get(peer.state))
        )
        # The causes of a new star quote the lines of its month, and of the month before.
        month, ccns = context.month, [peer.ccn for peer in near]
        self.crossed |= self._tables.restarred(month, shift(month, 1), ccns)
        return cuts


def _moves(peer: Peer, old: CutPoints | None, new: CutPoints | None) -> bool:
    """Whether new cut points change a stored home's row."""
    if peer.scored.score is None:
        return False
    if not (old and new):
        return True
    footing = (old.basis, old.estimated) != (new.basis, new.estimated)
    return footing or peer.stars != new.stars(peer.scored.score)
