"""Homes grouped by state. A state's work fits in the processor's cache; the country's does not."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache

MANY_HOMES = 2000  # from which it is quicker to fold all, state by state on several processors


@cache
def also_in(states: frozenset[str] | None, state: str) -> frozenset[str]:
    return frozenset((*(states or ()), state))


def by_state(homes: Mapping[str, Collection[str]]) -> list[list[str]]:
    """Given each state that a home has been in. States that have shared a home stay together."""
    joined: dict[str, frozenset[str]] = {}
    for been in set(map(frozenset, homes.values())):
        together = been.union(*(joined.get(state, ()) for state in been))
        joined.update(dict.fromkeys(together, together))
    groups: dict[frozenset[str], list[str]] = defaultdict(list)
    for ccn in sorted(homes):
        groups[joined[next(iter(homes[ccn]))]].append(ccn)
    return list(groups.values())


def sharing_a_state(homes: Mapping[str, frozenset[str]], ccns: Collection[str]) -> set[str]:
    """Those of `homes` that have been in a state that any of these has."""
    states = {state for ccn in ccns for state in homes.get(ccn, ())}
    return {ccn for ccn, been in homes.items() if been & states}
