"""Which homes a change at some homes can move."""

from collections import Counter
from collections.abc import Collection

from .view import View


def within_reach(view: View, ccns: Collection[str]) -> set[str]:
    """These homes, the others of their states, and those that may take the nation's cut points."""
    homes = view.log.homes()
    edition = view.book.find(view.rules or view.month)
    few = 2 * edition.inspection.minimum_homes if edition else 0  # some may close, or lack scores
    sizes = Counter(state for been in homes.values() for state in been)
    states = {state for ccn in ccns for state in homes.get(ccn, ())}
    states |= {state for state, size in sizes.items() if size < few} | view.tables.borrowers()
    return {*ccns, *(ccn for ccn, been in homes.items() if been & states)}
