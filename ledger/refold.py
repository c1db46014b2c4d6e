"""Folding some months again, from the stored ratings of the month before them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing
from typing import TypeAlias

from ..events.base import AnyEntry
from ..events.months import Month, shift, span
from ..events.progress import Progress
from ..projections.context import Context
from ..projections.fold import Cutter, Refresh, Scores, fold
from ..projections.home import Home
from ..projections.inspection.cut_points import CutPoints, cut_points
from ..projections.rating import exact
from .log import Log
from .states import by_state
from .tables import Rows, Tables

Homes: TypeAlias = Iterable[tuple[str, list[AnyEntry]]]  # each CCN, and its events
# A state's rows, and whether its cut points depend on the scores of other states.
Rated: TypeAlias = tuple[Rows, bool]


def resumed(
    log: Log,
    tables: Tables,
    ccns: Collection[str] | None,
    first: Month,
    last: Month,
    cutter: Cutter = cut_points,
    outlined: bool = True,
) -> Iterator[Refresh]:
    """All reading is done before this returns; the folding, as the refreshes are taken."""
    if needs_all_homes(log, shift(first, -1), last):  # these depend on the months before, too
        bounds, context = log.span(), Context(log.shared())
        months = span(bounds[0] if bounds else first, last)
        homes = [Home(ccn, entries) for ccn, entries in log.entries.fetch(log.homes(), "")]
        folded = fold(homes, context, months, wanted=ccns, outlined=outlined)
        return (refresh for refresh in folded if refresh.month >= first)
    fetched = log.entries.fetch(log.homes() if ccns is None else ccns, shift(first, -1))
    return _resuming(log, tables, ccns, first, last, cutter, outlined)(fetched)


def _resuming(
    log: Log,
    tables: Tables,
    ccns: Collection[str] | None,
    first: Month,
    last: Month,
    cutter: Cutter = cut_points,
    outlined: bool = True,
) -> Callable[[Homes], Iterator[Refresh]]:
    """A fold that lacks only the homes' events, and needs the database no more."""
    start, shared = shift(first, -1), log.shared()
    stored = tables.ratings_later(start, ccns)

    def refreshes(events: Homes) -> Iterator[Refresh]:
        homes = [Home(ccn, entries) for ccn, entries in events]
        resume = {rating.ccn: rating for rating in stored}
        yield from fold(
            homes, Context(shared), span(start, last), cutter, resume, outlined=outlined
        )

    return refreshes


def needs_all_homes(log: Log, first: Month, last: Month) -> bool:
    context = Context(log.shared())
    return any(context.advance(m) and context.edition.needs_all_homes for m in span(first, last))


def stored_cuts(tables: Tables) -> Cutter:
    return lambda _, context: tables.cut_points(context.month)


def refold(
    log: Log, tables: Tables, ccns: Collection[str], first: Month, last: Month, cutter: Cutter
) -> None:
    """Some homes, with a `cutter` that gives every state's cut points."""
    tables.clear(first, last, ccns)
    for refresh in resumed(log, tables, ccns, first, last, cutter):
        tables.clear_cut_points(refresh.month)
        rows, _ = _rated([refresh])
        tables.write(rows)


def refold_all(log: Log, tables: Tables, first: Month, last: Month, progress: Progress) -> None:
    if first > last:
        return
    from .workers import spread

    homes = log.homes()
    whole = needs_all_homes(log, shift(first, -1), last)
    states = [list(homes)] if whole else by_state(homes)
    country = Country(log, tables, first, last, len(homes), progress)
    folds = [resumed(log, tables, ccns, first, last) for ccns in states]
    with closing(spread(_rated, folds, [len(ccns) for ccns in states])) as results:
        for ccns, rated in zip(states, results, strict=True):
            country.write(ccns, rated)
    country.finish()


class Country:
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
        refreshes = _resuming(self._log, self._tables, ccns, self._first, self._last)
        return lambda homes: _rated(refreshes(homes))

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


def _rated(refreshes: Iterable[Refresh]) -> Rated:
    rows, borrows = Rows([], [], []), False
    for refresh in refreshes:
        rows.add(refresh)
        borrows = borrows or refresh.leans_on_nation
    return rows, borrows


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
        others = [row for row in stored if row[0] not in self._dirty]
        scores: Scores = defaultdict(list, {state: list(found) for state, found in own.items()})
        for _, state, score, _ in others:
            scores[state].append(exact(score))
        cuts = settled | cut_points(scores, context, list(map(exact, sorted(pool))))
        moved = {state for state in scores if before.get(state) != cuts.get(state)}
        for ccn, state, score, stars in others:
            if state in moved and stars != (
                cuts[state].stars(exact(score)) if state in cuts else None
            ):
                self.crossed.add(ccn)
        return cuts
