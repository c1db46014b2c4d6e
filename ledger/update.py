"""Keeping the read tables equal to a fold of the log, folding as little as will do."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import closing

from ..events.base import AnyEntry
from ..events.months import Month, refresh_of, shift, span
from ..events.progress import Progress, no_progress
from ..projections.context import Context
from ..projections.fold import Cutter, Refresh, Scores, fold
from ..projections.home import Home
from ..projections.inspection.cut_points import CutPoints, cut_points
from ..projections.rating import exact
from .entries import OTHER_PROJECTIONS
from .log import Log
from .states import by_state
from .tables import Months, Rows, Tables

HARMLESS = ("refresh", "release_file")  # shared events that change no rating by themselves
MANY_HOMES = 2000  # for which it is quicker to fold all, on several processors


def rebuild(log: Log, tables: Tables, progress: Progress = no_progress) -> None:
    from .schema import create_read_tables

    create_read_tables(tables.db)
    months = _months(log)
    if months:
        _refold_all(log, tables, months.first, months.last, progress)
    tables.publish(months, None)


def update(log: Log, tables: Tables, progress: Progress = no_progress) -> None:
    """Take in the events just appended."""
    months, was = _months(log), tables.meta("last")
    if not months:
        return tables.publish(None, None)
    was = was or shift(months.first, -1)
    news = [
        entry
        for entry in log.appended
        if entry.event.type not in HARMLESS and not entry.event.type.startswith(OTHER_PROJECTIONS)
    ]
    fresh, dirty = shift(was, 1), _homes_of(news)
    since = min([fresh, *map(refresh_of, {entry.event.known_on for entry in news})])
    since = max(since, months.first)
    if (
        dirty is None
        or since > was
        or len(dirty) > MANY_HOMES
        or needs_all_homes(log, since, months.last)
    ):
        _refold_all(log, tables, since, months.last, progress)
        return tables.publish(months, None)

    # Other homes are touched only if a cut point has crossed their score.
    peers = _Peers(tables, dirty)
    _refold(log, tables, dirty, since, was, peers)
    if peers.crossed:
        _refold(log, tables, peers.crossed, since, was, stored_cuts(tables))
    _refold_all(log, tables, fresh, months.last, progress)
    return tables.publish(months, dirty | peers.crossed)


def _months(log: Log) -> Months | None:
    """The month after the last release is folded ahead, so that its first event is quick too."""
    if not (bounds := log.span()):
        return None
    first, current = bounds
    return Months(first, current, shift(current, current == log.last_release()))


def resumed(
    log: Log,
    tables: Tables,
    ccns: Collection[str] | None,
    first: Month,
    last: Month,
    cutter: Cutter = cut_points,
    outlined: bool = True,
) -> Iterator[Refresh]:
    """Fold these months, starting from the stored ratings of the month before.

    All reading is done before this returns; the folding, as the refreshes are taken.
    """
    wanted = None
    if needs_all_homes(log, shift(first, -1), last):  # these depend on the months before, too
        bounds = log.span()
        start, resume, wanted, ccns = bounds[0] if bounds else first, None, ccns, None
        cutter = cut_points
    else:
        start = shift(first, -1)
        resume = {rating.ccn: rating for rating in tables.ratings(start, ccns)}
    since = start if resume is not None else ""
    fetched = log.entries.fetch(log.homes() if ccns is None else ccns, since)
    context = Context(log.shared())

    def refreshes() -> Iterator[Refresh]:
        homes = [Home(ccn, entries) for ccn, entries in fetched]
        folded = fold(homes, context, span(start, last), cutter, resume, wanted, outlined=outlined)
        yield from (refresh for refresh in folded if refresh.month >= first)

    return refreshes()


def stored_cuts(tables: Tables) -> Cutter:
    return lambda _, context: tables.cut_points(context.month)


def _refold_all(log: Log, tables: Tables, first: Month, last: Month, progress: Progress) -> None:
    """State by state; then again for any state too small for cut points of its own."""
    if first > last:
        return
    from .workers import spare_processors, spread

    homes = log.homes()
    whole = needs_all_homes(log, shift(first, -1), last)
    groups = [list(homes)] if whole else sorted(by_state(homes), key=len, reverse=True)
    workers = spare_processors() if len(homes) > MANY_HOMES and not whole else 0
    progress("Rating", 0, len(homes))
    tables.clear(first, last, None)
    folds = [resumed(log, tables, ccns, first, last) for ccns in groups]
    few: set[str] = set()
    done = 0
    with closing(spread(_stored, folds, workers)) as results:
        for ccns, (rows, borrows) in zip(groups, results, strict=True):
            tables.write(rows)
            few.update(ccns if borrows and len(groups) > 1 else ())
            progress("Rating", done := done + len(ccns), len(homes))
    if few:
        _refold(log, tables, few, first, last, _Peers(tables, few))


def _stored(refreshes: Iterable[Refresh]) -> tuple[Rows, bool]:
    rows, borrows = Rows([], [], []), False
    for refresh in refreshes:
        rows.add(refresh)
        borrows = borrows or refresh.leans_on_nation
    return rows, borrows


def _refold(
    log: Log, tables: Tables, ccns: Collection[str], first: Month, last: Month, cutter: Cutter
) -> None:
    """Some homes, with a `cutter` that gives every state's cut points."""
    tables.clear(first, last, ccns)
    for refresh in resumed(log, tables, ccns, first, last, cutter):
        tables.clear_cut_points(refresh.month)
        rows, _ = _stored([refresh])
        tables.write(rows)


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


def needs_all_homes(log: Log, first: Month, last: Month) -> bool:
    context = Context(log.shared())
    return any(context.advance(m) and context.edition.needs_all_homes for m in span(first, last))
