"""Many homes: watch lists, search, the portfolio, and facts for research."""

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

from ...events.errors import Problem, Refused, refuse_any
from ...events.readers import cells
from ...projections.fold.rating import Rating
from ..questions.names import find_among, named_homes, names_of
from ..questions.portfolio.selection import Among, Listed, details_until, list_named
from ..store import file as store
from ..store.details import Details, Register
from ..store.log import Log
from ..store.watch import MAIN, WATCHED, watch_lists
from .base import Calls, When
from .deadlines import DeadlineCalls

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ..questions.portfolio.export import Facts
    from ..questions.portfolio.portfolio import Portfolio

LONGEST_NAME = 60  # characters, of a list


class PortfolioCalls(Calls):
    def portfolio(
        self,
        as_of: When = None,
        *,
        homes: Iterable[str] = (),
        watch_list: str | None = None,
        chain: str | None = None,
        owner: str | None = None,
        state: str | None = None,
    ) -> "Portfolio":
        """Who is about to lose a star, or to gain one. By default, of every watched home."""
        from ..questions.portfolio.portfolio import portfolio

        named = [homes] if isinstance(homes, str | int) else list(homes)
        with self._view(as_of) as view:
            found = portfolio(view, named, Among(state, chain, owner, watch_list))
        # Deadlines run by today's date, so they belong to no other month.
        deadlines = [] if as_of else DeadlineCalls(self.path).deadlines()
        due = {d.ccn: d for d in reversed(deadlines) if d.party == "home"}
        return found._replace(
            homes=[h._replace(deadline=due.get(h.rating.ccn)) for h in found.homes]
        )

    def watch(self, *homes: "StrPath", watch_list: str = MAIN) -> list[str]:
        """Add CCNs, names or the homes in a sheet's `Path`: all, or none. Gives those now new."""
        name = cells.text(watch_list)
        if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
            raise Refused(f"a list's name is 1 to {LONGEST_NAME} printable characters")
        with store.writing(self.path) as db:
            lists = watch_lists(db)
            name = next((known for known in lists if known.casefold() == name.casefold()), name)
            found = _found(homes, named_homes(Log(db)), "home in the ledger")
            new = [ccn for ccn in found if ccn not in lists.get(name, ())]
            for ccn in new:
                WATCHED.put(db, name, ccn)
        return new

    def unwatch(self, *homes: "StrPath", watch_list: str | None = None) -> list[str]:
        """Take homes off a list, or off every list. With no homes, the whole list goes."""

        with store.writing(self.path) as db:
            lists = watch_lists(db)
            names = [list_named(lists, watch_list)] if watch_list else list(lists)
            ccns = {ccn for name in names for ccn in lists[name]}
            if homes or not watch_list:
                known = [*dict.fromkeys(ccns).items(), *named_homes(Log(db), ccns)]
                called = "home on that list" if watch_list else "watched home"
                ccns = set(_found(homes, known, called))
            for name in names:
                for ccn in ccns:
                    WATCHED.remove(db, "list = ? AND ccn = ?", [name, ccn])
        return sorted(ccns)

    def watched(self) -> dict[str, list[Listed]]:
        """Each list's homes."""

        with store.reading(self.path) as db:
            return {
                name: [Listed(*home) for home in names_of(Log(db), ccns).items()]
                for name, ccns in watch_lists(db).items()
            }

    def search(self, text: str, *, state: str | None = None, limit: int = 20) -> list[Rating]:
        """Open homes by a CCN, or by words of their name, chain or town. The best fit first."""
        from ..questions.portfolio.search import search

        with self._view() as view:
            return search(view, str(text), state, limit)

    def details(self, home: str, as_of: When = None) -> Details:
        """What CMS last said of a home's address, size, owners and penalties."""

        with self._view(as_of) as view:
            ccn = view.find(home)
            return Register(view.log, [ccn]).details(details_until(view)).get(ccn, Details())

    def export(
        self,
        table: str = "history",
        *,
        state: str | None = None,
        chain: str | None = None,
        owner: str | None = None,
        watch_list: str | None = None,
    ) -> "Facts":
        """Every month's ratings, or one of the views for research: its `columns` and `rows`."""
        from ..questions.portfolio.export import export

        with self._view() as view:
            return export(view, table, Among(state, chain, owner, watch_list))


def _found(
    homes: Iterable["StrPath"], known: list[tuple[str, str | None]], called: str
) -> list[str]:
    from ...events.readers.home_lists import Named, read_homes

    ccns, found, problems = {ccn for ccn, _ in known}, [], []
    for given in homes:
        for home, file, line in (
            read_homes(given) if isinstance(given, PathLike) else [Named(str(given))]
        ):
            try:
                found.append(home if home in ccns else find_among(known, home, called))
            except Refused as error:
                problems.append(Problem(str(error), file, line))
    refuse_any(problems)
    return list(dict.fromkeys(found))
