"""Writing some months of the read tables again, from the stored ratings of the month before."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import closing
from typing import NamedTuple

from ...events.months import Month, shift, span
from ...events.progress import Progress
from ...projections.explanation.changes import explained
from ...projections.facts.context import Context
from ...projections.fold.rating import Rating
from ...projections.fold.refresh import Cutter, Refresh, fold
from ...projections.inspection.cut_points import CutPoints
from ..store.log import Log
from ..store.repeats import Repeats, repeat
from ..store.rows import Plain, Rows, rating_of
from ..store.states import by_state
from ..store.tables import Tables
from ..store.texts import Texts
from .drift import drifts
from .outlines import outline
from .peers import Peers, stored_cuts
from .plain import Request, context_of, needs_all_homes, plain
from .repeat import Renewed, Repeating
from .resume import resume
from .sleeping import Sleeping
from .sparing import Sparing


class Job(NamedTuple):
    """One state, to be rated."""

    ccns: list[str]
    texts: Texts
    stored: list[Plain]  # the rows of the month before the first


class Rated(NamedTuple):
    """One state."""

    rows: Rows
    repeats: Repeats
    borrows: bool = False  # whether its cut points depend on the scores of other states
    overslept: Sequence[str] = ()


def averages_across_homes(log: Log, first: Month, last: Month) -> bool:
    return needs_all_homes(log, Request(shift(first, -1), last))


class Resumable:
    """A fold that lacks only its homes and their stored rows, and needs the database no more."""

    def __init__(self, log: Log, tables: Tables, first: Month, last: Month) -> None:
        self.start, self.months = shift(first, -1), span(first, last)
        self._cuts = tables.cut_points(self.start)
        self._context = context_of(log, Request(first, last))
        self.drifts = drifts(self._context.afresh(), span(self.start, last))

    def rows(self, homes: Sequence[Sparing], stored: Iterable[Plain], cutter: Cutter) -> Rows:
        """`stored` are the homes' rows of the month before the first."""
        context = self._context.afresh()
        _resume(homes, context, self.start, map(rating_of, stored), self._cuts)
        return _rows(explained(fold(homes, context, self.months, cutter), homes, context))

    def state(
        self,
        homes: Sequence[Sparing],
        stored: Iterable[Rating],
        renewed: Iterable[Renewed] = (),
        late: Mapping[Sparing, Rating] = {},
    ) -> Rated:
        """Of the `renewed`, the `late` are stirred after the first month, whose rows they have."""
        context, rows = self._context.afresh(), _rows(())
        cutter = Repeating(renewed, self.months[0])
        _resume(homes, context, self.start, stored, self._cuts)

        def rate(going: Sequence[Sparing], month: Month) -> None:
            for refresh in explained(fold(going, context, [month], cutter), going, context):
                rows.add(refresh)

        rate(homes, self.months[0])
        if late:
            _resume([*late], context, self.months[0], late.values(), cutter.cuts)
        everyone = [*homes, *late]
        for month in self.months[1:]:
            rate(cutter.stirred(everyone, context, month == self.months[-1]), month)
        overslept = [h.ccn for h in everyone if isinstance(h, Sleeping) and h.overslept]
        return Rated(rows, cutter.repeats, cutter.need_nation, [*overslept, *cutter.overslept])


def _resume(
    homes: Sequence[Sparing],
    context: Context,
    month: Month,
    stored: Iterable[Rating],
    cuts: Mapping[str, CutPoints],
) -> None:
    ratings = {rating.ccn: rating for rating in stored}
    for home in homes:
        if home.ccn in ratings:
            outline(home, ratings[home.ccn], home.awake)
    resume(homes, context, month, ratings.values(), cuts)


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
    resumable = Resumable(log, tables, first, last)
    homes = [Sparing(*home, resumable.drifts) for home in log.entries.fetch(ccns, resumable.start)]
    rows = resumable.rows(homes, tables.plain_ratings(resumable.start, ccns), cutter)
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
    tables.clear(first, last, None)
    nation = NationalRefold(log, tables, first, last, len(homes), progress)
    if averages_across_homes(log, first, last):
        nation.write(homes, Rated(_rows(plain(log, Request(first, last, changes=True))), {}))
        return

    def rate(job: Job) -> Rated:
        homes = [Sparing(ccn, job.texts.decoded(ccn), nation.drifts) for ccn in job.ccns]
        return nation.resumable.state(homes, map(rating_of, job.stored))

    states = by_state(homes)
    with closing(spread(rate, map(nation.job, states), len(homes))) as results:
        for ccns, rated in zip(states, results, strict=True):
            nation.write(ccns, rated)
    nation.finish()


class NationalRefold:
    """All homes, state by state; then again for any state too small for cut points of its own."""

    def __init__(
        self, log: Log, tables: Tables, first: Month, last: Month, homes: int, progress: Progress
    ) -> None:
        self._log, self._tables, self._first, self._last = log, tables, first, last
        self.homes, self._done, self._progress = homes, 0, progress
        self._few: set[str] = set()
        self._overslept: set[str] = set()
        self.resumable = Resumable(log, tables, first, last)
        self.drifts = self.resumable.drifts
        progress("Rating", 0, homes)

    def job(self, ccns: list[str]) -> Job:
        start = self.resumable.start
        texts = self._log.entries.texts(ccns, start)
        return Job(ccns, texts, self._tables.plain_ratings(start, ccns))

    def write(self, ccns: Collection[str], rated: Rated, after: int = 0, by: int = 0) -> None:
        """With the events after a number moved on in the log."""
        self._tables.write(rated.rows, after, by)
        repeat(self._tables.db, rated.repeats)
        self._overslept.update(rated.overslept)
        if rated.borrows and len(ccns) < self.homes:
            self._few.update(ccns)
        self._done += len(ccns)
        self._progress("Rating", self._done, self.homes)

    def finish(self) -> None:
        log, tables, months = self._log, self._tables, (self._first, self._last)
        if few := self._few:
            refold(log, tables, few, *months, Peers(tables, few))
        if late := self._overslept - few:
            refold(log, tables, late, *months, stored_cuts(tables))
