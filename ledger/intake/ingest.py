"""One ingest: files to events, events to the log, and the read tables brought up to date."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from ...events.base import Draft
from ...events.errors import Problem, Refused, refuse_any
from ...events.months import Month, month_of
from ...events.progress import Progress
from ...events.readers.batch import Batch, Found
from ...projections.facts.context import rulebook_of
from ...projections.inspection.inputs import NO_CITATIONS
from ..folding.update import rebuild, update
from ..store.log import Log
from ..store.tables import Tables
from .checks import checked
from .kind import Intake, Kind
from .submissions import intake as submissions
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


class Plan(NamedTuple):
    """An ingest, as far as it can be worked out without the ledger."""

    batch: Batch
    releases: Sequence["Release"] = ()
    intakes: Mapping[Kind, list[Found]] = {}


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
    typed: list[Draft] = []
    if not tables.is_current():
        rebuild(log, tables, progress) if start else tables.publish(None, None)
    before = tables.stars()

    if batch.exports:
        from ..store.export import import_log

        for source in batch.exports:
            import_log(log, source)
        log = Log(db)
        rebuild(log, tables, progress)
    if plan.releases:
        from .releases.append import append_releases

        outcomes = append_releases(log, tables, plan.releases, progress, warnings)
    if batch.drafts or batch.problems:
        typed = checked(log, batch.drafts, date.today(), [*batch.problems, *_premature(batch)])
        log.append(typed)
    if plan.intakes:
        drafts = read_others(plan, Intake(log, progress, warnings, ccn))
        log.append(checked(log, drafts, date.today()))
    if log.unfolded:
        update(log, tables, progress)
        warnings += _uncounted(tables, typed)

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
        warnings,
    )


def _premature(batch: Batch) -> Iterator[Problem]:
    """A reader may know when CMS will first use a quarter; a person cannot know the future."""
    for event, (file, _, line) in batch.drafts:
        if line and event.typed and event.date <= date.today() < event.known_on:
            yield Problem(f"known_on {event.known_on} is in the future", file, line)


def _uncounted(tables: Tables, typed: Sequence[Draft]) -> Iterator[str]:
    """The user's surveys and outcomes need the home's citations to land on."""
    ccns = {getattr(event, "ccn", "") for event, _ in typed if event.domain == "inspection"}
    for rating in tables.ratings(tables.meta("current") or "", ccns):
        if rating.inspection_basis != "computed":
            yield f"The inspection events of {rating.ccn} are not counted: {NO_CITATIONS}."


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
        return Problem(
            "unknown layout: no table with a header, and no events", found.source.name, 1
        )
    titles = ", ".join(title[:30] for title in found.table.titles[:4])
    cause = f"unknown layout: no table that fivestar reads has the columns {titles}"
    return Problem(cause, found.source.name, found.table.header_line)
