"""Setting evidence against CMS's own files: they are ingested afresh, and must give the same."""

import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from attrs import evolve

from ....events.base import AnyEntry, Draft, Origin
from ....events.months import Month, refresh_of
from ....events.progress import Progress
from ....events.readers.batch import Batch, gather
from ....events.readers.release.dating import Stacked, by_month
from ....events.readers.release.layouts import NAMES, UNRATED, Part
from ....events.readers.release.release import Release
from ....events.readers.sources import StrPath
from ....events.states import NATION, state_of
from ....projections.appeals.evidence import Evidence
from ....projections.appeals.peers import Peers
from ....projections.appeals.replay import months_of
from ....projections.causes import listing
from ....projections.facts.history import current, in_force, standing
from ....projections.inspection.homes import HOMES, is_part
from ...intake.ingest import Plan, carry_out
from ...store.log import Log
from ...store.schema import create_ledger
from .gather import peers


class Confirmation(NamedTuple):
    events: int  # of CMS's that were found in its files
    faults: list[str]
    notes: list[str]


def confirm(evidence: Evidence, paths: Iterable[StrPath], progress: Progress) -> Confirmation:
    batch = gather(paths)
    try:
        return _confirm(evidence, batch, progress)
    except Stacked:
        return _confirm(evidence, batch.unstack(), progress)


def _confirm(evidence: Evidence, batch: Batch, progress: Progress) -> Confirmation:
    ccn = evidence.heading.ccn
    states = {state_of(ccn), *(e.state for _, e in evidence.own if e.type == "facility")}
    claimed = _of_cms([*evidence.own, *evidence.shared], states)
    parts, faults, notes = _chosen(evidence, by_month(batch.parts, None))
    if not evidence.files:
        unfounded = "the evidence marks events as CMS's, and names no file of CMS's"
        return Confirmation(0, [unfounded] * bool(claimed), notes)
    if faults:
        return Confirmation(0, faults, notes)
    with closing(sqlite3.connect("", isolation_level=None)) as db:
        db.execute("BEGIN")
        create_ledger(db)
        # The preparer's editions go in too, as they bear on the other homes' scores.
        shared = standing(current(evidence.shared))
        editions = [Draft(e, Origin("the evidence")) for _, e in shared if e.type == "edition"]
        releases = [Release(*found) for found in parts.items()]
        carry_out(db, Plan(Batch(drafts=editions), releases), progress)
        log = Log(db)
        if not log.has_home(ccn):
            return Confirmation(0, [f"CMS's files do not list home {ccn}"] * bool(claimed), notes)
        real = _of_cms([*log.by_home([ccn])[ccn], *log.shared()], states)
        faults += [
            f"event {seq}, {_name(event)}, is marked as CMS's, but is not so in CMS's files"
            for seq, event in _beyond(claimed, real)
        ]
        faults += [
            f"CMS's files have {_name(event)} that the evidence lacks, or has otherwise"
            for _, event in _beyond(real, claimed)
        ]
        wrong, partial = _doubted_months(evidence, log, max(HOMES.get(s or "", 0) for s in states))
    if wrong:
        faults.append(
            f"the other homes' scores behind the cut points of {listing(wrong, most=6)} are not "
            "those that CMS's files give, nor does the exhibit disclose so many changes"
        )
    if partial:
        notes.append(
            f"The cut points of {listing(partial, most=6)} are estimated from only some of the "
            "homes in your files, and the whole state could give others."
        )
    return Confirmation(len(claimed), faults, notes)


def _chosen(
    evidence: Evidence, given: dict[Month, list[Part]]
) -> tuple[dict[Month, list[Part]], list[str], list[str]]:
    """The tables that the evidence names: the very files, or else others of their month."""
    named: dict[tuple[Month, str], list[Any]] = {}
    for file in (file for file in evidence.files if file.event.table not in UNRATED):
        named.setdefault((refresh_of(file.event.known_on), file.event.table), []).append(file)
    chosen, missing, others = dict[Month, list[Part]](), list[str](), list[str]()
    for (month, table), files in sorted(named.items()):
        parts = [part for part in given.get(month, ()) if part.layout == table]
        same = [part for part in parts if part.origin.digest in {file.digest for file in files}]
        states = {state for file in files for state in file.event.states}
        only = tuple(sorted(states)) if all(file.event.states for file in files) else ()
        chosen.setdefault(month, []).extend(part._replace(states=only) for part in same or parts)
        if not same:
            (others if parts else missing).append(f"{files[-1].file} ({month})")
    unused = [
        f"{NAMES[table]} of {month}"
        for month, parts in given.items()
        for table in sorted({part.layout for part in parts}.difference(UNRATED))
        if (month, table) not in named and month <= evidence.heading.month
    ]
    faults = [f"CMS's events cannot be confirmed without {listing(missing, most=8)}"] * bool(
        missing
    )
    notes = [
        f"The preparer's copy of {listing(others, most=8)} has another digest than yours, so only "
        "the contents were compared."
    ] * bool(others)
    notes += [
        f"The exhibit does not use {listing(unused, most=8)}, which you gave, and which could "
        "change it."
    ] * bool(unused)
    return chosen, faults, notes


def _of_cms(entries: Sequence[AnyEntry], states: Collection[str | None]) -> list[AnyEntry]:
    """Those in force, which are the same in whatever order the releases were ingested."""
    return [
        entry
        for entry in in_force(entries)
        if (event := entry.event).origin == "release" and event.type != "release_file"
        if hasattr(event, "ccn") or getattr(event, "state", NATION) in (NATION, *states)
    ]


def _beyond(entries: Sequence[AnyEntry], others: Sequence[AnyEntry]) -> Iterator[AnyEntry]:
    left = [_comparable(event) for _, event in others]
    for entry in entries:
        if (event := _comparable(entry.event)) in left:
            left.remove(event)
        else:
            yield entry


def _comparable(event: Any) -> Any:
    """Whether a file was a whole state's or the nation's says nothing of the home."""
    if event.type != "published":
        return event
    return evolve(event, covers=event.covers - {"roster", "national"})


def _name(event: Any) -> str:
    what = "a listing" if event.type == "published" else f"a {event.type.replace('_', ' ')} entry"
    return f"{what} of {event.date}"


def _doubted_months(evidence: Evidence, log: Log, whole: int) -> tuple[list[Month], list[Month]]:
    """Those whose peers are not CMS's; and those that have only some, and are marked estimates."""
    ccn, months = evidence.heading.ccn, months_of(evidence.own, evidence.heading.month)
    wrong, partial = set[Month](), set[Month]()
    for restate, around in ((False, evidence.as_known), (True, evidence.restated)):
        found = peers(log, ccn, months, restate)
        for month, claimed in around.peers.items():
            real = found.get(month, Peers())
            added, lacking = _differing(claimed, real)
            if added > claimed.typed or (
                claimed.published and claimed.published_in != real.published_in
            ):
                wrong.add(month)
            elif lacking > claimed.typed:
                (partial if is_part(claimed.homes + 1, whole) else wrong).add(month)
    return sorted(wrong), sorted(partial)


def _differing(claimed: Peers, real: Peers) -> tuple[int, int]:
    """How many homes the evidence has that CMS's files lack, and the reverse."""
    more = claimed.in_release - real.in_release
    added, lacking = [more], [-more]
    for part in ("published", "scores", "elsewhere"):
        ours, theirs = Counter(getattr(claimed, part)), Counter(getattr(real, part))
        added.append((ours - theirs).total())
        lacking.append((theirs - ours).total())
    return max(added), max(lacking)
