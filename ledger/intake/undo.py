"""Taking an ingest back, by appending."""

from datetime import date
from typing import Any

import orjson
from attrs import evolve

from ...events.base import Draft, Entry, Origin
from ...events.bookkeeping import Undo
from ...events.errors import Refused
from ...events.facility import Facility
from ...events.progress import Progress
from ...projections.causes import listing
from ...projections.facts.history import current, in_force, standing
from ..store.ingests import REPEATS, Ingest, bounds, described
from ..store.log import Log, undone_by_these
from ..store.sql import OF_RELEASE
from ..store.tables import Tables

ORIGIN = Origin("fivestar undo")


def take_back(
    log: Log, tables: Tables, event: int | None, progress: Progress, warnings: list[str]
) -> Ingest:
    """The last ingest, or the one of this event."""
    ingests = bounds(log)
    events = next((e for e in reversed(ingests) if event is None or event in e), None)
    if events is None:
        raise Refused(f"there is no event {event} in the ledger; see `fivestar log --ingests`")
    if by := log.undone.get(events):
        raise Refused(f"that ingest was undone by event {by}; `fivestar undo {by}` brings it back")

    before, was_kept = set(log.undone), log.undos[-1].event.kept if log.undos else ()
    undo = _undo_of(log, events)
    log.append([Draft(undo, ORIGIN)])
    log.reread()
    # Undoing an undo brings an ingest back.
    turned = [*(before ^ set(log.undone)), *(range(n, n + 1) for n in {*was_kept} ^ {*undo.kept})]
    query = "SELECT DISTINCT type, ccn, known_on FROM events WHERE seq BETWEEN ? AND ? AND "
    query += f"(+type = 'release_file' OR NOT {OF_RELEASE})"
    rows = {row for seqs in turned for row in log.db.execute(query, [seqs[0], seqs[-1]])}
    log.unfolded |= rows
    if months := {known_on[:7] for kind, _, known_on in rows if kind == "release_file"}:
        from .releases.restore import restore

        restore(log, tables, ingests, months, progress)
    if months or any(kind == "facility" for kind, _, _ in rows):
        warnings += _relist(log)
    if kept := [str(seq) for seq in undo.kept if seq in events]:
        warnings.append(f"Kept, as a later ingest gave them too: event {listing(kept, most=8)}.")
    return described(log, events)


def _undo_of(log: Log, events: range) -> Undo:
    undo = Undo(date=date.today(), first=events[0], last=events[-1])
    undone = undone_by_these([*log.undos, Entry(log.head()[0] + 1, undo)])

    def is_undone(seq: int) -> bool:
        return any(seq in seqs for seqs in undone)

    again = (orjson.loads(seqs) for first, seqs in REPEATS.rows(log.db) if not is_undone(first))
    return evolve(undo, kept=tuple(sorted(filter(is_undone, set().union(*again)))))


def _relist(log: Log) -> list[str]:
    """Homes whose listing was undone. Their PBJ files would have listed them; events cannot."""
    query = f"SELECT DISTINCT ccn FROM events WHERE {log.counted} AND NOT {OF_RELEASE}"
    ccns = [ccn for (ccn,) in log.db.execute(query) if ccn]
    unlisted, drafts = [], []
    for ccn, entries in log.entries.fetch(ccns, ""):
        events = [event for _, event in standing(current(entries))]
        if not events or any(event.type == "facility" for _, event in in_force(entries)):
            continue
        if hours := [event for event in events if event.type in ("pbj_quarter", "pbj_payroll")]:
            first = min(hours, key=lambda event: event.known_on)
            old: Any = next(log.written("ccn = ? AND +type = 'facility'", [ccn])).event
            dated = {"ccn": ccn, "date": first.date, "known_on": first.known_on}
            drafts.append(Draft(Facility(**dated, state=old.state, name=old.name), ORIGIN))
        else:
            unlisted.append(ccn)
    log.append(drafts)
    told = "Nothing now lists {}, so your other events there count only once something does."
    return [told.format(listing(unlisted, most=8))] if unlisted else []
