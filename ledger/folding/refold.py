"""Writing some months of the read tables again, from the stored ratings of the month before."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import closing
from typing import NamedTuple, TypeAlias

from ...events.base import AnyEntry
from ...events.months import Month, shift, span
from ...events.progress import Progress
from ...projections.explanation.changes import explained
from ...projections.fold.home import Home
from ...projections.fold.refresh import Cutter, Refresh, fold
from ..store.log import Log
from ..store.repeats import Repeat, repeat
from ..store.states import by_state
from ..store.tables import Peer, Rows, Tables
from .drift import Drift, drifts
from .outlines import outline
from .peers import Peers, stored_cuts
from .plain import Request, context_of, needs_all_homes, plain
from .repeat import Repeating
from .resume import resume
from .sparing import Sleeping, Sparing

Homes: TypeAlias = Iterable[tuple[str, list[AnyEntry]]]  # each CCN, and its events


class Rated(NamedTuple):
    """One state."""

    rows: Rows
    borrows: bool = False  # whether its cut points depend on the scores of other states
    overslept: Sequence[str] = ()
    repeats: Sequence[Repeat] = ()


def averages_across_homes(log: Log, first: Month, last: Month) -> bool:
    return needs_all_homes(log, Request(shift(first, -1), last))


class Resumable:
    """A fold of some homes that lacks only their events, and needs the database no more."""

    def __init__(
        self, log: Log, tables: Tables, ccns: Collection[str], first: Month, last: Month
    ) -> None:
        self._start, self._months = shift(first, -1), span(first, last)
        self._stored = tables.ratings_later(self._start, ccns)
        self._cuts = tables.cut_points(self._start)
        self._context = context_of(log, Request(first, last))

    def rows(self, homes: Sequence[Home], cutter: Cutter) -> Rows:
        stored, context = {rating.ccn: rating for rating in self._stored}, self._context
        for home in homes:
            if home.ccn in stored:
                outline(home, stored[home.ccn])
        resume(homes, context, self._start, stored.values(), self._cuts)
        return _rows(explained(fold(homes, context, self._months, cutter), homes, context))

    def state(self, homes: Sequence[Home], repeating: Sequence[Peer] = ()) -> Rated:
        cutter = Repeating(repeating, self._months[0])
        rows = self.rows(homes, cutter)
        overslept = [home.ccn for home in homes if isinstance(home, Sleeping) and home.overslept]
        return Rated(rows, cutter.need_nation, [*overslept, *cutter.overslept], cutter.repeats)


def drifts_of(log: Log, first: Month, last: Month) -> dict[Month, Drift]:
    return drifts(context_of(log, Request(first, last)), span(shift(first, -1), last))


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
    moving = drifts_of(log, first, last)
    homes = [Sparing(*home, moving) for home in log.entries.fetch(ccns, shift(first, -1))]
    rows = Resumable(log, tables, ccns, first, last).rows(homes, cutter)
    tables.clear_cut_points(first, last)
    tables.write(rows)


def refold_among_peers(
    log: Log, tables: Tables, ccns: set[str], first: Month, last: Month
) -> set[str]:
    """These homes, and any other whose score a cut point crosses. Gives them all."""
    peers = Peers(tables, ccns)
    refold(log, tables, ccns, first, last, peers)
    if peers.crossed:
        refold(log, tables, peers.crossed, first, last, stored_cuts(tables))
    return ccns | peers.crossed


def refold_all(log: Log, tables: Tables, first: Month, last: Month, progress: Progress) -> None:
    if first > last:
        return
    from .workers import spread

    homes = log.homes()
    nation = NationalRefold(log, tables, first, last, len(homes), progress)
    if averages_across_homes(log, first, last):
        nation.write(homes, Rated(_rows(plain(log, Request(first, last, changes=True)))))
        return

    def rate(job: tuple[Resumable, Homes]) -> Rated:
        return job[0].state([Sparing(*home, nation.drifts) for home in job[1]])

    states = by_state(homes)
    jobs = [(nation.resumable(c), log.entries.fetch(c, shift(first, -1))) for c in states]
    with closing(spread(rate, jobs, [len(ccns) for ccns in states])) as results:
        for ccns, rated in zip(states, results, strict=True):
            nation.write(ccns, rated)
    nation.finish()


class NationalRefold:
    """All homes, state by state; then again for any state too small for cut points of its own."""

    def __init__(
        self,
        log: Log,
        tables: Tables,
        first: Month,
        last: Month,
        homes: int,
        progress: Progress,
        repeating: Collection[str] = (),
    ) -> None:
        self._log, self._tables, self._first, self._last = log, tables, first, last
        self._homes, self._done, self._progress = homes, 0, progress
        self._few: set[str] = set()
        self._overslept: set[str] = set()
        self.drifts = drifts_of(log, first, last)
        progress("Rating", 0, homes)
        tables.clear_all_but(first, last, repeating)

    def resumable(self, ccns: Collection[str]) -> Resumable:
        return Resumable(self._log, self._tables, ccns, self._first, self._last)

    def write(self, ccns: Collection[str], rated: Rated) -> None:
        self._tables.write(rated.rows)
        repeat(self._tables.db, self._first, rated.repeats)
        self._overslept.update(rated.overslept)
        if rated.borrows and len(ccns) < self._homes:
            self._few.update(ccns)
        self._done += len(ccns)
        self._progress("Rating", self._done, self._homes)

    def finish(self) -> None:
        log, tables, months = self._log, self._tables, (self._first, self._last)
        if few := self._few:
            refold(log, tables, few, *months, Peers(tables, few))
        if late := self._overslept - few:
            refold(log, tables, late, *months, stored_cuts(tables))
