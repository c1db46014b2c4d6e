"""Appending to the log, and reading and checking it."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING

from ...events.base import Draft, Origin
from ...events.errors import Refused
from ...events.months import Month, first_day, month_of
from ...events.notices import notify
from ...events.progress import Progress, no_progress
from ...projections.facts.context import rulebook_of
from ...projections.rules import Rulebook
from ..folding.update import rebuild
from ..questions.names import find_home
from ..store import file as store
from ..store.guards import restore_guards
from ..store.lapses import lapses
from ..store.log import Log, Row
from ..store.tables import Tables
from .base import Calls, When, month_from

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ..intake.ingest import Ingested
    from ..questions.verify import Verdict
    from ..store.ingests import Ingest

PAGE = 20_000  # events


class RecordCalls(Calls):
    def ingest(
        self,
        *paths: "StrPath",
        month: When = None,
        ccn: str | None = None,
        dry_run: bool = False,
        progress: Progress = no_progress,
    ) -> "Ingested":
        """Append what is new in these files, folders and zips: all of it, or none."""
        from ...events.readers.batch import gather
        from ...events.readers.release.dating import Stacked
        from ..intake.ingest import plan

        batch = gather(paths)
        try:
            return self._write(plan(batch, month_from(month)), dry_run, progress, ccn)
        except Stacked:  # rare, so not looked for beforehand
            return self._write(plan(batch.unstack(), month_from(month)), dry_run, progress, ccn)

    def append(self, drafts: Iterable[Draft], dry_run: bool = False) -> "Ingested":
        """Append events made in Python, checked as those of a file are."""
        from ..intake.ingest import Plan
        from ..intake.made import batch_of

        return self._write(Plan(batch_of(drafts)), dry_run)

    def undo(
        self, event: int | None = None, *, dry_run: bool = False, progress: Progress = no_progress
    ) -> "Ingested":
        """Take back the last ingest, or the one of this event. An undo is an ingest too."""
        from ...events.readers.batch import Batch
        from ..intake.ingest import Plan, Undoing

        self.head()  # refuses where there is no ledger
        return self._write(Plan(Batch(), undo=Undoing(event)), dry_run, progress)

    def ingests(self) -> list["Ingest"]:
        """Each ingest that appended anything, in order."""
        from ..store.ingests import bounds, described

        with store.reading(self.path) as db:
            log = Log(db)
            return [described(log, events) for events in bounds(log)]

    def refresh(self, month: When = None, progress: Progress = no_progress) -> "Ingested":
        """Move on to a month, by default this one, so that complaints age."""
        from ...events.bookkeeping import Refresh
        from ...events.readers.batch import Batch
        from ..intake.ingest import Plan

        target = month_from(month) or month_of(date.today())
        if target > month_of(date.today()):
            raise Refused(f"{target} is in the future; `fivestar forecast` looks ahead")
        with self._view(must_exist=False) as view:
            view.book.edition(target)
            passed = [Draft(Refresh(date=first_day(target)), Origin("fivestar refresh"))]
            drafts = passed if target > view.current else []
        return self._write(Plan(Batch(drafts=drafts)), progress=progress)

    def rebuild(self, progress: Progress = no_progress) -> None:
        """Make the read tables, the indexes and the guards of the log again."""
        from ..folding.upgrade import upgrade

        notices = []
        with store.writing(self.path) as db:
            db.execute("REINDEX events")
            if Tables(db).is_current():
                rebuild(Log(db), Tables(db), progress)
            else:
                notices = upgrade(Log(db), Tables(db), progress)
            restore_guards(db)
        for notice in notices:
            notify(notice)

    def verify(self, head: str | None = None, progress: Progress = no_progress) -> "Verdict":
        """Check the hash chain, that an earlier `head` is still in it, and the read tables."""
        from ..questions.verify import verify

        with store.reading(self.path) as db:
            verdict, stale = verify(db, head, progress), not Tables(db).is_current()
        if not (stale and verdict.ok):
            return verdict
        self._upgrade(progress)  # the log is sound, and its tables are an earlier release's
        with store.reading(self.path) as db:
            return verdict._replace(tables_checked=Tables(db).is_current())

    def head(self) -> str:
        """The hash of the last event."""
        with store.reading(self.path) as db:
            return Log(db).head()[1]

    def current(self, log_head: str | None = None) -> Month:
        """The first refresh in which every event counts."""
        with self._view(log_head=log_head, must_exist=False) as view:
            return view.current

    def homes(self) -> list[str]:
        """The CCN of every home that the log names."""
        if not self.path.exists():
            return []
        with store.reading(self.path) as db:
            return sorted(Log(db).homes())

    def events(self, home: str | None = None, type: str | None = None) -> Iterator[Row]:
        """The log as it is now, in order. Read in pieces, so that a slow caller holds no lock."""
        with store.reading(self.path) as db:
            filters = {"ccn": home and find_home(Log(db), home), "+type": type}
            given = {column: value for column, value in filters.items() if value}
            head, _ = Log(db).head()
        where = "".join(f"{column} = ? AND " for column in given) + "seq > ? AND seq <= ?"
        step = head if home else PAGE
        for start in range(0, head, step):
            with store.reading(self.path) as db:
                values = [*given.values(), start, min(start + step, head)]
                rows = list(Log(db).written(where, values))
            yield from rows

    def lapsed(self, rows: Iterable[Row]) -> dict[int, str]:
        """For each of these events that counts no more, why."""
        rows = list(rows)
        with store.reading(self.path) as db:
            return lapses(Log(db), rows)

    def rulebook(self) -> Rulebook:
        """The shipped editions, under any that this ledger holds."""
        if not self.path.exists():
            return Rulebook()
        with store.reading(self.path) as db:
            return rulebook_of(Log(db).shared())
