"""After an undo: some months as the issues still in force would have made them, from the log."""

from collections.abc import Collection, Sequence
from typing import Any

from ....events.base import AnyEntry, Draft, Origin
from ....events.months import Month, shift
from ....events.progress import Progress
from ....events.readers.release.snapshot import Listing, Snapshot
from ....projections.facts.history import in_force
from ...store.log import Log, Row
from ...store.tables import Tables
from .reissue import MARKS, of_tables, reissued
from .trace import Trace
from .walk import Walk


def restore(
    log: Log, tables: Tables, ingests: Sequence[range], changed: Collection[Month], told: Progress
) -> None:
    """`changed` are the months that have lost an issue, or got one back."""
    months = sorted(month for month in {*log.releases(), *changed} if month >= min(changed))
    walk = Walk(log, tables, months, told, fresh=None)
    for month in months:
        if month in changed:
            walk.append(_month(log, ingests, month), reissue=None)
        else:
            walk.append(Snapshot(month), reissue=())


def _month(log: Log, ingests: Sequence[range], month: Month) -> Snapshot:
    snapshot = Snapshot(month)
    filed = list(log.rows("type = 'release_file' AND known_on = ?", [str(snapshot.day)]))
    for events in ingests:
        if not (files := [row for row in filed if row.seq in events]):
            continue
        issue = _issue(Log(log.db, events[-1]), events, files, month)
        earlier, later = ({c: x.facts for c, x in s.homes.items()} for s in (snapshot, issue))
        facts, _ = reissued(earlier, later, [getattr(row.event, "table", "") for row in files])
        snapshot.homes = {
            ccn: Listing(found, snapshot.listing(ccn).where | issue.listing(ccn).where)
            for ccn, found in facts.items()
        }
        snapshot.shared += issue.shared
    return snapshot


def _issue(then: Log, events: range, files: Sequence[Row], month: Month) -> Snapshot:
    """What one ingest gave of a month. `then` is the log as that ingest left it."""
    issue = Snapshot(month)
    query = "SELECT DISTINCT substr(ccn, 1, 2) FROM events WHERE seq BETWEEN ? AND ?"
    states = {state for (state,) in then.db.execute(query, [events[0], events[-1]])}
    touched = frozenset(ccn for ccn in then.homes() if ccn[:2] in states)
    listed: dict[str, frozenset[str]] = {}
    for row in files:
        file: Any = row.event
        listed.setdefault(file.table, touched if file.homes is None else file.homes)

    given = {table: ccns for table, ccns in listed.items() if table in MARKS}
    for ccn, entries in then.entries.fetch(set().union(*given.values()), shift(month, -1)):
        trace, tables = Trace(ccn, entries, month), [t for t in given if ccn in given[t]]
        if (recalled := trace.recalled(month)) and (facts := of_tables(recalled, tables)):
            issue.homes[ccn] = Listing(facts, _places(then, trace.logged[month]))
    issue.shared = [
        Draft(event, then.origin(seq))
        for seq, event in in_force(then.shared())
        if event.origin == "release" and event.known_on == issue.day and event.type in listed
    ]
    return issue


def _places(log: Log, entries: Sequence[AnyEntry]) -> dict[Any, Origin]:
    """Where a home's rows were read, as a `Listing` has it."""
    places: dict[Any, int] = {}
    for seq, event in sorted(entries, key=lambda entry: entry.event.type != "published"):
        if event.type == "published":
            places["provider"] = seq
        elif event.type == "survey":
            places[event.date, event.kind] = seq
        elif event.type == "qm_refresh":
            places[event.table] = seq
        elif hasattr(event, "tag"):
            places.setdefault((event.survey_date, event.kind), seq)
    rows = log.numbered(places.values())
    return {at: Origin(rows[n].file, rows[n].digest, rows[n].line) for at, n in places.items()}
