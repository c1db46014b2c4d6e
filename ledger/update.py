"""Keeping the read tables equal to a fold of the log, folding as little as will do."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from ..events.base import AnyEntry
from ..events.months import Month, refresh_of, shift, span
from ..events.progress import Progress, no_progress
from ..projections.context import Context
from ..projections.fold import Cutter, Refresh, Scores, fold
from ..projections.home import Home
from ..projections.inspection.cut_points import CutPoints, cut_points
from ..projections.rating import exact
from .log import OTHER_PROJECTIONS, Log
from .tables import Tables

HARMLESS = ("refresh", "release_file")  # shared events that change no rating by themselves


def rebuild(log: Log, tables: Tables, progress: Progress = no_progress) -> None:
    from .schema import create_read_tables

    create_read_tables(tables.db)
    first, current = log.span() or (None, None)
    if first and current:
        _refold(log, tables, None, first, current, progress)
    tables.publish(first, current, None)


def update(log: Log, tables: Tables, progress: Progress = no_progress) -> None:
    """Take in the events just appended."""
    news = [e for e in log.appended if not e.event.type.startswith(OTHER_PROJECTIONS)]
    bounds, was = log.span(), tables.meta("current")
    if not bounds:
        return tables.publish(None, None, None)
    first, current = bounds
    touching = [entry for entry in news if entry.event.type not in HARMLESS]
    since = min((refresh_of(entry.event.known_on) for entry in touching), default=shift(current, 1))
    since = max(since, first) if was else first
    dirty = _homes_of(touching)

    if not was or dirty is None or since > was or _needs_all_homes(log, since, current):
        start = min(since, shift(was, 1)) if was else since
        _refold(log, tables, None, start, current, progress)
        return tables.publish(first, current, None)

    # Other homes are touched only if a cut point has crossed their score.
    peers = _Peers(tables, dirty)
    _refold(log, tables, dirty, since, was, progress, peers)
    if peers.crossed:
        _refold(log, tables, peers.crossed, since, was, progress, stored_cuts(tables))
    _refold(log, tables, None, shift(was, 1), current, progress)
    return tables.publish(first, current, dirty | peers.crossed)


def resumed(
    log: Log,
    tables: Tables,
    ccns: Collection[str] | None,
    first: Month,
    last: Month,
    cutter: Cutter = cut_points,
) -> Iterator[Refresh]:
    """Fold these months, starting from the stored ratings of the month before."""
    wanted = None
    if _needs_all_homes(log, shift(first, -1), last):  # these depend on the months before, too
        bounds = log.span()
        start, resume, wanted, ccns = bounds[0] if bounds else first, None, ccns, None
        cutter = cut_points
    else:
        start = shift(first, -1)
        resume = {rating.ccn: rating for rating in tables.ratings(start, ccns)}
    homes = [Home(ccn, entries) for ccn, entries in log.by_home(ccns).items()]
    refreshes = fold(homes, Context(log.shared()), span(start, last), cutter, resume, wanted)
    return (refresh for refresh in refreshes if refresh.month >= first)


def stored_cuts(tables: Tables) -> Cutter:
    return lambda _, context: tables.cut_points(context.month)


def _refold(
    log: Log,
    tables: Tables,
    ccns: Collection[str] | None,
    first: Month,
    last: Month,
    progress: Progress,
    cutter: Cutter = cut_points,
) -> None:
    if first > last:
        return
    months = span(first, last)
    progress("Rating", 0, len(months))
    tables.clear(first, last, ccns)
    for refresh in resumed(log, tables, ccns, first, last, cutter):
        tables.write(refresh)
        progress("Rating", months.index(refresh.month) + 1, len(months))


class _Peers:
    """Cut points from some homes' new scores and the other homes' stored ones."""

    def __init__(self, tables: Tables, dirty: set[str]) -> None:
        self._tables, self._dirty = tables, dirty
        self.crossed: set[str] = set()

    def __call__(self, own: Scores, context: Context) -> Mapping[str, CutPoints]:
        others = [row for row in self._tables.scores(context.month) if row[0] not in self._dirty]
        scores: Scores = defaultdict(list, {state: list(found) for state, found in own.items()})
        for _, state, score, _ in others:
            scores[state].append(exact(score))
        before, cuts = self._tables.cut_points(context.month), cut_points(scores, context)
        moved = {state for state in scores if before.get(state) != cuts.get(state)}
        for ccn, state, score, stars in others:
            if state in moved and stars != (
                cuts[state].stars(exact(score)) if state in cuts else None
            ):
                self.crossed.add(ccn)
        return cuts


def _homes_of(entries: Sequence[AnyEntry]) -> set[str] | None:
    """The homes that these events touch; None for all."""
    ccns = {getattr(entry.event, "ccn", None) or "" for entry in entries}
    return None if "" in ccns else ccns


def _needs_all_homes(log: Log, first: Month, last: Month) -> bool:
    context = Context(log.shared())
    return any(context.advance(m) and context.edition.needs_all_homes for m in span(first, last))
