"""One ingest: files to events, events to the log, and the read tables brought up to date."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from ...events.base import Draft
from ...events.errors import Problem, Refused, refuse_any
from ...events.months import Month, month_of
from ...events.progress import Progress
from ...events.readers.batch import Batch, Found
from ...events.readers.formats import buried_json
from ...projections.facts.context import rulebook_of
from ...projections.facts.history import target_of
from ..folding.update import rebuild, update
from ..folding.upgrade import upgrade
from ..store.ingests import Ingest, record
from ..store.log import Log
from ..store.tables import Tables
from . import review
from .checks import checked, unreadable
from .kind import Intake, Kind
from .submissions import intake as submissions
from .undo import take_back
from .vbp import intake as vbp

if TYPE_CHECKING:
    from ...events.readers.release.release import Release
    from .releases.append import Outcome

KINDS: tuple[Kind, ...] = (submissions, vbp)  # asked in turn of each file that is left over

Stars = tuple[int | None, int | None, int | None, int | None]


class Move(NamedTuple):
    """A home whose current stars an ingest changed: overall, inspection, staffing, quality."""

    ccn: str
    name: str | None
    before: Stars | None  # None if the home is new
    after: Stars | None  # None if it has closed


class Ingested(NamedTuple):
    appended: int
    by_type: dict[str, int]
    refresh: Month | None
    head: str
    homes: int
    moves: list[Move]
    releases: list["Outcome"]
    skipped: list[str]
    warnings: list[str]
    dry_run: bool = False
    undone: Ingest | None = None  # what an undo took back
    beside_cms: Sequence[review.BesideCms] = ()


class Undoing(NamedTuple):
    event: int | None  # of the ingest to take back; None for the last


class Plan(NamedTuple):
    """An ingest, as far as it can be worked out without the ledger."""

    batch: Batch
    releases: Sequence["Release"] = ()
    intakes: Mapping[Kind, list[Found]] = {}
    undo: Undoing | None = None


def plan(batch: Batch, month: Month | None) -> Plan:
    intakes: dict[Kind, list[Found]] = {}
    unknown = []
    for found in batch.others:
        taker = next((kind for kind in KINDS if kind.recognises(found)), None)
        if taker:
            intakes.setdefault(taker, []).append(found)
            batch.recognised.add(found.source.name)
        else:
            unknown.append(found)
    batch.pass_over(unknown)
    unknown = [found for found in unknown if found.source.name not in batch.recognised]
    refuse_any(
        _unknown(found) for found in unknown if not batch.recognised or _must_be_known(found)
    )
    if not batch.recognised:
        raise Refused("there are no files to ingest there")

    return Plan(batch, _releases(batch, month) if batch.parts else (), intakes)


def _releases(batch: Batch, month: Month | None) -> list["Release"]:
    from ...events.readers.release.dating import by_month
    from ...events.readers.release.release import Release

    releases = [Release(*found) for found in by_month(batch.parts, month).items()]
    if (last := releases[-1]).month > month_of(date.today()):
        raise last.parts[0].table.refusal(f"the release of {last.month} is in the future")
    return releases


def carry_out(
    db: sqlite3.Connection, plan: Plan, progress: Progress, ccn: str | None = None
) -> Ingested:
    log, tables, batch = Log(db), Tables(db), plan.batch
    start, _ = log.head()
    warnings = list(batch.warnings)
    outcomes: list[Outcome] = []
    mended = _mended(log, batch.drafts)
    if not tables.is_current():
        warnings += upgrade(log, tables, progress)
    before = tables.stars()

    if batch.exports:
        from ..store.export import import_log

        for source in batch.exports:
            import_log(log, source)
        rebuild(log, tables, progress)
    first = log.head()[0] + 1
    undone = take_back(log, tables, plan.undo.event, progress, warnings) if plan.undo else None
    if plan.releases:
        from .details import append_details, rated
        from .releases.append import append_releases

        outcomes = append_releases(log, tables, rated(plan.releases), progress, warnings)
        append_details(log, plan.releases, progress, warnings)
    typed = _append_own(plan, Intake(log, progress, warnings, ccn))
    if log.appended:
        record(log, first)
    if mended:
        rebuild(log, tables, progress)
    elif log.unfolded:
        update(log, tables, progress)
    if log.appended:
        released = [outcome.month for outcome in outcomes if outcome.events]
        warnings += review.warnings(log, tables, typed, released, bool(plan.intakes))

    after = tables.stars() if log.appended or batch.exports else before
    moves = [
        Move(ccn, (now or was or (None,))[-1], was and was[:4], now and now[:4])
        for ccn in sorted(before.keys() | after.keys())
        if ((was := before.get(ccn)) or ())[:4] != ((now := after.get(ccn)) or ())[:4]
    ]
    end, head = log.head()
    current = tables.meta("current")
    if current and not rulebook_of(log.shared()).find(current):
        warnings.append(
            f"No edition of the rules covers {current}: ask with --as-of for a month that one does."
        )
    return Ingested(
        end - start,
        dict(log.appended),
        current,
        head,
        len(after),
        moves,
        outcomes,
        batch.skipped,
        list(dict.fromkeys(warnings)),  # a file of several months is read once for each
        undone=undone,
        beside_cms=review.beside_cms(tables, [outcome.month for outcome in outcomes]),
    )


def _mended(log: Log, drafts: Sequence[Draft]) -> bool:
    """Whether these retract an event that cannot be read. It is passed over from here on."""
    head, _ = log.head()
    seqs = [target_of(event) or 0 for event, _ in drafts if event.type == "retraction"]
    rows = log.numbered(seq for seq in seqs if seq <= head).values()
    damaged = {row.seq for row in rows if not row.is_readable}
    log.entries.retracted |= damaged
    return bool(damaged)


def _append_own(plan: Plan, intake: Intake) -> list[Draft]:
    """The user's event files, then their other files. Gives the events of the former."""
    log, batch, today = intake.log, plan.batch, date.today()
    if faults := list(unreadable(batch.drafts)):
        refuse_any([*batch.problems, *faults])
    # The other files may be the first to list a home, and then its events must wait for them.
    unlisted = _unlisted(log, batch.drafts) if plan.intakes else set()
    ready, waiting = list[Draft](), list[Draft]()
    for draft in batch.drafts:
        waits = getattr(draft.event, "ccn", None) in unlisted and draft.event.domain != "vbp"
        (waiting if waits else ready).append(draft)
    typed = []
    if batch.drafts or batch.problems:
        typed = checked(log, ready, today, [*batch.problems, *_premature(batch)])
        log.append(typed)
    if plan.intakes:
        drafts = read_others(plan, intake._replace(waiting=waiting))
        log.append(checked(log, [*drafts, *waiting], today))
    return typed + waiting


def _unlisted(log: Log, drafts: Sequence[Draft]) -> set[str]:
    events: list[Any] = [draft.event for draft in drafts]
    named = {event.ccn for event in events if getattr(event, "ccn", None)}
    opened = {event.ccn for event in events if event.type == "facility"}
    return {ccn for ccn in named - opened if not log.has_home(ccn)}


def _premature(batch: Batch) -> Iterator[Problem]:
    """A reader may know when CMS will first use a quarter; a person cannot know the future."""
    for event, (file, _, line) in batch.drafts:
        if line and event.typed and event.date <= date.today() < event.known_on:
            yield Problem(f"known_on {event.known_on} is in the future", file, line)


def read_others(plan: Plan, intake: Intake) -> list[Draft]:
    return [d for kind, files in plan.intakes.items() for d in kind.drafts(files, intake)]


def _must_be_known(found: Found) -> bool:
    """An archive may hold files that we have never seen, but not a table that is empty."""
    if found.source.name.lower().endswith(".pdf"):
        return False
    return found.source.named or (
        found.table is None and found.source.name.lower().endswith(".csv")
    )


def _unknown(found: Found) -> Problem:
    if found.format == "empty":
        return Problem("the file is empty", found.source.name, 1)
    if found.format == "binary":
        return Problem("unknown layout: it is not text, or holds NUL bytes", found.source.name, 1)
    if not found.table:
        return buried_json(found.source) or Problem(
            "unknown layout: no table with a header, and no events", found.source.name, 1
        )
    titles = ", ".join(title[:30] for title in found.table.titles[:4])
    cause = f"unknown layout: no table that fivestar reads has the columns {titles}"
    return Problem(cause, found.source.name, found.table.header_line)
