"""Writing some months of the read tables again, from the stored ratings of the month before."""

from collections.abc import Callable, Collection, Iterable
from contextlib import closing
from functools import partial
from typing import TypeAlias

from ...events.base import AnyEntry
from ...events.months import Month, shift, span
from ...events.progress import Progress
from ...projections.explanation.changes import explained
from ...projections.facts.context import Context
from ...projections.fold.home import Home
from ...projections.fold.refresh import Cutter, Refresh, fold
from ..store.log import Log
from ..store.states import by_state
from ..store.tables import Rows, Tables
from .peers import Neighbours, Peers
from .plain import Request, needs_all_homes, plain
from .resume import outline, resume

Homes: TypeAlias = Iterable[tuple[str, list[AnyEntry]]]  # each CCN, and its events
# A state's rows, and whether its cut points depend on the scores of other states.
Rated: TypeAlias = tuple[Rows, bool]


def averages_across_homes(log: Log, first: Month, last: Month) -> bool:
    return needs_all_homes(log, Request(shift(first, -1), last))


def _resuming(
    log: Log, tables: Tables, ccns: Collection[str], first: Month, last: Month
) -> Callable[[Homes, Cutter], Rows]:
    """A fold that lacks only the homes' events, and needs the database no more."""
    start, shared = shift(first, -1), log.shared()
    later, cuts = tables.ratings_later(start, ccns), tables.cut_points(start)
    released = log.last_release()

    def rows(events: Homes, cutter: Cutter) -> Rows:
        homes, context = [Home(ccn, entries) for ccn, entries in events], Context(shared)
        context.last_release = released or context.last_release
        stored = {rating.ccn: rating for rating in later}
        for home in homes:
            if home.ccn in stored:
                outline(home, stored[home.ccn])
        resume(homes, context, start, stored.values(), cuts)
        return _rows(explained(fold(homes, context, span(first, last), cutter), homes, context))

    return rows


def _rows(refreshes: Iterable[Refresh]) -> Rows:
    rows = Rows([], [], [])
    for refresh in refreshes:
        rows.add(refresh)
    return rows


def refold(
    log: Log, tables: Tables, ccns: Collection[str], first: Month, last: Month, cutter: Cutter
) -> None:
    """Some homes, with a `cutter` that gives every state's cut points."""
    tables.clear(first, last, ccns)
    homes = log.entries.fetch(ccns, shift(first, -1))
    rows = _resuming(log, tables, ccns, first, last)(homes, cutter)
    tables.clear_cut_points(first, last)
    tables.write(rows)


def refold_all(log: Log, tables: Tables, first: Month, last: Month, progress: Progress) -> None:
    if first > last:
        return
    from .workers import spread

    homes = log.homes()
    nation = NationalRefold(log, tables, first, last, len(homes), progress)
    if averages_across_homes(log, first, last):
        nation.write(homes, (_rows(plain(log, Request(first, last, changes=True))), False))
        return
    states = by_state(homes)
    jobs = [
        partial(nation.rater(ccns), log.entries.fetch(ccns, shift(first, -1))) for ccns in states
    ]
    with closing(spread(lambda job: job(), jobs, [len(ccns) for ccns in states])) as results:
        for ccns, rated in zip(states, results, strict=True):
            nation.write(ccns, rated)
    nation.finish()


class NationalRefold:
    """All homes, state by state; then again for any state too small for cut points of its own."""

    def __init__(
        self, log: Log, tables: Tables, first: Month, last: Month, homes: int, progress: Progress
    ) -> None:
        self._log, self._tables, self._first, self._last = log, tables, first, last
        self._homes, self._done, self._progress = homes, 0, progress
        self._few: set[str] = set()
        progress("Rating", 0, homes)
        tables.clear(first, last, None)

    def rater(self, ccns: Collection[str]) -> Callable[[Homes], Rated]:
        rows = _resuming(self._log, self._tables, ccns, self._first, self._last)

        def rate(homes: Homes) -> Rated:
            cutter = Neighbours()
            return rows(homes, cutter), cutter.need_nation

        return rate

    def write(self, ccns: Collection[str], rated: Rated) -> None:
        rows, borrows = rated
        self._tables.write(rows)
        if borrows and len(ccns) < self._homes:
            self._few.update(ccns)
        self._done += len(ccns)
        self._progress("Rating", self._done, self._homes)

    def finish(self) -> None:
        if few := self._few:
            refold(self._log, self._tables, few, self._first, self._last, Peers(self._tables, few))
