"""What every call starts from: the file, and a view of it or a write to it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from ...events.errors import Refused
from ...events.months import Month
from ...events.progress import Progress, no_progress
from ...events.readers import cells
from ..folding.update import rebuild
from ..questions.view import View
from ..store import file as store
from ..store.log import Log
from ..store.tables import Tables

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ..intake.ingest import Ingested, Plan

When = str | date | None  # a month, or any date in it


class Calls:
    def __init__(self, path: "StrPath" = "fivestar.db") -> None:
        self.path = Path(path)

    def _write(
        self,
        plan: "Plan",
        dry_run: bool = False,
        progress: Progress = no_progress,
        ccn: str | None = None,
    ) -> "Ingested":
        from ..intake.ingest import carry_out

        with store.writing(self.path, create=True, keep=not dry_run) as db:
            return carry_out(db, plan, progress, ccn)._replace(dry_run=dry_run)

    @contextmanager
    def _view(
        self,
        as_of: When = None,
        restate: bool = False,
        log_head: str | None = None,
        rules: When = None,
        must_exist: bool = True,
    ) -> Iterator[View]:
        with store.reading(self.path) as db:
            stale = not Tables(db).is_current()
        if stale:  # another version's read tables; if they cannot be redone, the log answers
            with suppress(Refused), store.writing(self.path) as db:
                rebuild(Log(db), Tables(db))
        with store.reading(self.path) as db:
            view = View(db, restate, log_head, month_from(rules))
            if must_exist:
                view.move_to(month_from(as_of) or view.current)
            yield view


def month_from(when: When) -> Month | None:
    try:
        return cells.month(str(when)) if when else None
    except ValueError as error:
        raise Refused(str(error)) from None
