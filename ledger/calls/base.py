"""What every call starts from: the file, and a view of it or a write to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING

from ...events.errors import Refused
from ...events.months import Month
from ...events.notices import notify
from ...events.paths import path_of
from ...events.progress import Progress, no_progress
from ...events.readers import cells
from ..questions.view import View
from ..store import file as store
from ..store.folds import FOLDS
from ..store.log import Log
from ..store.tables import Tables

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ..intake.ingest import Ingested, Plan

When = str | date | None  # a month, or any date in it


_STALE = (
    "An earlier fivestar made this ledger's stored ratings, and they cannot be made again ({}). "
    "Answers come from its log under today's rules, and may differ from them."
)


class Calls:
    _told_stale = False

    def __init__(self, path: "StrPath" = "fivestar.db") -> None:
        self.path = path_of(path)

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
        self._upgrade()
        with store.reading(self.path) as db:
            view = View(db, restate, log_head, month_from(rules))
            if must_exist:
                view.move_to(month_from(as_of) or view.current)
                if log_head and FOLDS.rows(db, "moved AND head >= ?", [view.log.until]):
                    notify(
                        "The rules are today's, which may give other stars than this log head gave "
                        "before fivestar was upgraded. Only a report's --pin fixes the rules."
                    )
            yield view

    def _upgrade(self, progress: Progress = no_progress) -> None:
        """Fold another version's read tables again. If that cannot be done, the log answers."""
        with store.reading(self.path) as db:
            if Tables(db).is_current():
                return
        from ..folding.upgrade import upgrade

        try:
            with store.writing(self.path) as db:
                notices = [] if Tables(db).is_current() else upgrade(Log(db), Tables(db), progress)
        except Refused as error:
            notices = [] if self._told_stale else [_STALE.format(error.problems[0].cause)]
            self._told_stale = True
        for notice in notices:
            notify(notice)


def month_from(when: When) -> Month | None:
    try:
        return cells.month(str(when)) if when else None
    except ValueError as error:
        raise Refused(str(error)) from None
