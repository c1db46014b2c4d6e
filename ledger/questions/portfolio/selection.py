"""Choosing homes: by a watch list, a chain, an owner or a state; or by a few words."""

from collections.abc import Iterable
from typing import NamedTuple

from ....events.errors import Refused, quoted, some
from ....events.readers import cells
from ....projections.fold.rating import Rating
from ...store.details import Register
from ...store.watch import watch_lists
from ..names import letters
from ..view import View


class Listed(NamedTuple):
    ccn: str
    name: str | None


class Among(NamedTuple):
    """A home must pass every filter that is given."""

    state: str | None = None
    chain: str | None = None
    owner: str | None = None
    watch_list: str | None = None

    def ccns(self, view: View) -> set[str] | None:
        """Those on the list, and of the owner; None for all."""
        found = [set(listed(view, self.watch_list))] if self.watch_list else []
        found += [_owned(view, self.owner)] if self.owner else []
        return set.intersection(*found) if found else None

    def passing(self, homes: Iterable[tuple[str, str, str | None, str | None]]) -> set[str]:
        """Of homes as CCN, state, chain and chain ID: those of the state and the chain."""
        found = [home for home in homes if not self.state or home[1] == self.state.upper()]
        if chain := str(self.chain or ""):
            named = matching({home[2] or "" for home in found}, chain)
            found = [h for h in found if h[3] == chain] or [h for h in found if h[2] in named]
        return {home[0] for home in found}

    def of(self, ratings: list[Rating]) -> list[Rating]:
        if not (self.state or self.chain):
            return ratings
        ccns = self.passing((r.ccn, r.state, r.chain, r.chain_id) for r in ratings)
        return [rating for rating in ratings if rating.ccn in ccns]

    def __str__(self) -> str:
        given = zip(("state", "chain", "owner", "list"), self, strict=True)
        return ", ".join(f"{name} {value}" for name, value in reversed(list(given)) if value)


def matching(names: Iterable[str], wanted: str) -> set[str]:
    """The names that have this in them, whatever their case and punctuation."""
    part = letters(wanted)
    return {name for name in names if part and part in letters(name)}


def listed(view: View, name: str) -> list[str]:
    lists = watch_lists(view.log.db)
    return lists[list_named(lists, name)]


def list_named(lists: Iterable[str], wanted: str) -> str:
    names = list(lists)
    for name in names:
        if name.casefold() == cells.text(wanted).casefold():
            return name
    there = f"there are {some(list(map(quoted, names)), 12)}" if names else "there are none yet"
    raise Refused(f"no watch list is called {quoted(wanted)}; {there}")


def _owned(view: View, owner: str) -> set[str]:
    """By the owners and managers that CMS last listed, or the legal business name."""
    register = Register(view.log)
    until = details_until(view)
    names = [
        (ccn, row[0])
        for ccn, stated in register.stated(until, only="owners").items()
        for row in stated["owners"].value or ()
    ]
    names += [
        (ccn, name)
        for ccn, stated in register.stated(until, only="legal_name").items()
        if (name := stated["legal_name"].value)
    ]
    if not names:
        raise Refused("the ledger has no owners for that month: ingest CMS's Ownership file")
    found = matching({name for _, name in names}, owner)
    return {ccn for ccn, name in names if name in found}


def details_until(view: View) -> str:
    """Penalties and Ownership move no month on, so they may be later than the ledger."""
    return view.month if view.month < view.current else "9999-12"
