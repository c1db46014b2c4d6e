"""Taking an ingest back, by appending."""

from datetime import date

from ...events.base import Draft, Origin
from ...events.bookkeeping import Undo
from ...events.errors import Refused
from ...events.progress import Progress
from ..store.ingests import Ingest, bounds, described
from ..store.log import Log
from ..store.sql import OF_RELEASE
from ..store.tables import Tables


def take_back(log: Log, tables: Tables, event: int | None, progress: Progress) -> Ingest:
    """The last ingest, or the one of this event."""
    ingests = bounds(log)
    events = next((e for e in reversed(ingests) if event is None or event in e), None)
    if events is None:
        raise Refused(f"there is no event {event} in the ledger; see `fivestar log --ingests`")
    if by := log.undone.get(events):
        raise Refused(f"that ingest was undone by event {by}; `fivestar undo {by}` brings it back")

    before = set(log.undone)
    undo = Undo(date=date.today(), first=events[0], last=events[-1])
    log.append([Draft(undo, Origin("fivestar undo"))])
    log.reread()
    months = set()
    for turned in before ^ set(log.undone):  # undoing an undo brings an ingest back
        rows = log.db.execute(
            "SELECT DISTINCT type, ccn, known_on FROM events WHERE seq BETWEEN ? AND ? "
            f"AND (+type = 'release_file' OR NOT {OF_RELEASE})",
            [turned[0], turned[-1]],
        ).fetchall()
        log.unfolded.update(rows)
        months |= {known_on[:7] for kind, _, known_on in rows if kind == "release_file"}
    if months:
        from .releases.restore import restore

        restore(log, tables, ingests, months, progress)
    return described(log, events)
