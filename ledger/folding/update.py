"""Keeping the read tables equal to a fold of the log, folding as little as will do."""

from datetime import date

from ...events.months import Month, refresh_of, shift
from ...events.progress import Progress, no_progress
from ...projections.rules.book import EARLIEST
from ...projections.rules.shipped import FOREVER
from ..store.entries import UNFOLDED
from ..store.fingerprints import drop_fingerprints
from ..store.log import Log
from ..store.states import MANY_HOMES
from ..store.tables import Months, Tables
from .refold import averages_across_homes, refold_all, refold_among_peers

HARMLESS = ("refresh", "release_file", "undo")  # shared events that change no rating by themselves


def rebuild(log: Log, tables: Tables, progress: Progress = no_progress) -> None:
    from ..store.schema import create_read_tables

    create_read_tables(tables.db)
    drop_fingerprints(tables.db)
    months = _months(log)
    if months:
        refold_all(log, tables, months.first, months.last, progress)
    tables.publish(months, None)
    log.unfolded.clear()


def update(log: Log, tables: Tables, progress: Progress = no_progress) -> None:
    """Take in the events just appended."""
    news = {
        (ccn or "", known_on)
        for kind, ccn, known_on in log.unfolded
        if kind not in HARMLESS and not kind.startswith(UNFOLDED)
    }
    log.unfolded.clear()
    if not (months := _months(log)):
        tables.clear("", FOREVER, None)
        return tables.publish(None, None)
    # An undo or a retraction can take months away, at either end.
    tables.clear("", shift(months.first, -1), None)
    tables.clear(shift(months.last, 1), FOREVER, None)
    fresh, dirty = _first_unstored(tables, months), {ccn for ccn, _ in news}
    since = min([fresh, *(refresh_of(date.fromisoformat(day)) for day in {d for _, d in news})])
    since, was = max(since, months.first), shift(fresh, -1)
    if (
        "" in dirty  # an event of no one home touches all
        or since > was
        or len(dirty) > MANY_HOMES
        or averages_across_homes(log, since, months.last)
    ):
        refold_all(log, tables, since, months.last, progress)
        return tables.publish(months, None if news else ())

    touched = refold_among_peers(log, tables, dirty, since, was)
    refold_all(log, tables, fresh, months.last, progress)
    return tables.publish(months, touched)


def after_release(log: Log, tables: Tables, month: Month) -> tuple[Months, Month]:
    """The months there will be once this one's release is appended; and the first to fold again."""
    since = max(month, EARLIEST)
    first, current = log.span(month) or (since, since)
    months = _ahead(min(first, since), max(current, since), max([month, *log.releases()]))
    return months, min(since, _first_unstored(tables, months))


def _months(log: Log) -> Months | None:
    bounds = log.span()
    return bounds and _ahead(*bounds, log.last_release())


def _ahead(first: Month, current: Month, last_release: Month | None) -> Months:
    """The month after the last release is folded ahead, so that its first event is quick too."""
    return Months(first, current, shift(current, current == last_release), last_release)


def _first_unstored(tables: Tables, months: Months) -> Month:
    last = tables.meta("last")
    return max(shift(min(last, months.last), 1), months.first) if last else months.first
