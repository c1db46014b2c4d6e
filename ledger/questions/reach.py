"""Homes that share cut points."""

from collections import Counter
from collections.abc import Collection

from ...projections.fold.rating import Worksheet, exact
from ..store.states import sharing_a_state
from .view import View


def in_their_states(view: View, ccns: Collection[str]) -> set[str]:
    return {*ccns, *sharing_a_state(view.log.homes(), ccns)}


def within_reach(view: View, ccns: Collection[str]) -> set[str]:
    """These homes, the others of their states, and those that may take the nation's cut points."""
    homes = view.log.homes()
    edition = view.book.find(view.rules or view.month)
    few = 2 * edition.inspection.minimum_homes if edition else 0  # some may close, or lack scores
    sizes = Counter(state for been in homes.values() for state in been)
    states = {state for state, size in sizes.items() if size < few} | view.tables.borrowers()
    return in_their_states(view, ccns) | {ccn for ccn, been in homes.items() if been & states}


def with_peers(view: View, sheet: Worksheet) -> Worksheet:
    """With the other scores behind its cut points, which the home's own score helps to set."""
    rating, cuts = sheet.rating, sheet.cut_points
    if not cuts or cuts.basis not in ("state", "national") or rating.inspection_score is None:
        return sheet
    state = rating.state if cuts.basis == "state" else None
    if view.stored:
        peers = view.tables.other_scores(rating.refresh, rating.ccn, state)
    else:
        peers = [
            exact(other.inspection_score)
            for other in view.ratings(view.chosen((), state))
            if other.inspection_score is not None and other.ccn != rating.ccn
            if state in (None, other.state)
        ]
    return sheet._replace(peers=sorted(peers))
