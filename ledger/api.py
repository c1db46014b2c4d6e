"""`Ledger`: the Python API, which the command line itself uses.

Modules that only some calls need are imported there, so that `show` and `explain` start quickly.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..events.base import Draft, Origin
from ..events.errors import Refused
from ..events.months import Month, first_day, month_of, shift
from ..events.progress import Progress, no_progress
from ..events.readers import cells
from ..projections.causes import Change
from ..projections.context import rulebook_of
from ..projections.rating import Rating, Worksheet, moved
from ..projections.rules import Rulebook
from . import store
from .explain import Explanation, explain
from .log import Log, Row
from .names import find_home
from .tables import Tables
from .update import rebuild
from .view import View, trail_of

if TYPE_CHECKING:
    from ..events.readers.sources import StrPath
    from ..projections.levers import Lever
    from ..projections.reconcile import Reconciliation
    from .ingest import Ingested, Plan
    from .packet import Packet
    from .scenarios import Scenario, WhatIf
    from .verify import Verdict

When = str | date | None  # a month, or any date in it


class Restatement(NamedTuple):
    ratings: list[Rating]
    moved: list[tuple[Rating, Rating]]  # as known then, and restated


class Changes(NamedTuple):
    since: Month
    until: Month
    before: dict[str, Rating]
    after: dict[str, Rating]
    changes: list[Change]


class Ledger:
    """A ledger file. Each call is one transaction; only `ingest` and `append` create the file.

    `home` is a CCN or a unique part of a name. Whatever cannot be done raises `Refused`.
    """

    def __init__(self, path: "StrPath" = "fivestar.db") -> None:
        self.path = Path(path)

    def ingest(
        self,
        *paths: "StrPath",
        month: When = None,
        ccn: str | None = None,
        dry_run: bool = False,
        progress: Progress = no_progress,
    ) -> "Ingested":
        """Append what is new in these files, folders and zips: all of it, or none."""
        from ..events.readers.batch import gather
        from .ingest import plan

        return self._write(plan(gather(paths), _month(month)), dry_run, progress, ccn)

    def append(self, drafts: Iterable[Draft], dry_run: bool = False) -> "Ingested":
        """Append events made in Python, checked as those of a file are."""
        from ..events.readers.batch import Batch
        from .ingest import Plan

        return self._write(Plan(Batch(drafts=list(drafts))), dry_run)

    def refresh(self, month: When = None, progress: Progress = no_progress) -> "Ingested":
        """Move on to a month, by default this one, so that complaints age."""
        from ..events.bookkeeping import Refresh
        from ..events.readers.batch import Batch
        from .ingest import Plan

        target = _month(month) or month_of(date.today())
        if target > month_of(date.today()):
            raise Refused(f"{target} is in the future; `fivestar forecast` looks ahead")
        with self._view(must_exist=False) as view:
            view.book.edition(target)
            passed = [Draft(Refresh(date=first_day(target)), Origin("fivestar refresh"))]
            drafts = passed if target > view.current else []
        return self._write(Plan(Batch(drafts=drafts)), progress=progress)

    def rebuild(self, progress: Progress = no_progress) -> None:
        """Fold the read tables again from the log."""
        with store.writing(self.path) as db:
            rebuild(Log(db), Tables(db), progress)

    def verify(self, head: str | None = None, progress: Progress = no_progress) -> "Verdict":
        """Check the hash chain, that an earlier `head` is still in it, and the read tables."""
        from .verify import verify

        with store.reading(self.path) as db:
            return verify(db, head, progress)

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
        """The log, in order."""
        with store.reading(self.path) as db:
            filters = {"ccn": home and find_home(Log(db), home), "type": type}
            given = {column: value for column, value in filters.items() if value}
            yield from Log(db).rows(
                " AND ".join(f"{c} = ?" for c in given) or "1", list(given.values())
            )

    def rulebook(self) -> Rulebook:
        """The shipped editions, under any that this ledger holds."""
        if not self.path.exists():
            return Rulebook()
        with store.reading(self.path) as db:
            return rulebook_of(Log(db).shared())

    def ratings(
        self, as_of: When = None, *, state: str | None = None, chain: str | None = None
    ) -> list[Rating]:
        with self._view(as_of) as view:
            return _among(view.ratings(), state, chain)

    def replay(
        self,
        as_of: When = None,
        homes: Iterable[str] = (),
        *,
        state: str | None = None,
        restate: bool = False,
        log_head: str | None = None,
        rules: When = None,
    ) -> list[Rating]:
        """The ratings, folded again from the log itself."""
        with self._view(as_of, restate, log_head, rules) as view:
            return _among(view.ratings(view.chosen(homes, state), replay=True), state, None)

    def restatement(
        self,
        as_of: When = None,
        homes: Iterable[str] = (),
        *,
        state: str | None = None,
        log_head: str | None = None,
        rules: When = None,
    ) -> "Restatement":
        """These homes restated, and every home in their states whose stars that moves."""
        with self._view(as_of, False, log_head, rules) as view:
            chosen = view.chosen(homes, state)
            refreshes = view.restated().folded(
                chosen, first=view.month, neighbours=True, explain=False
            )
            restated = [sheet.rating for refresh in refreshes for sheet in refresh.sheets]
            own = [rating for rating in restated if chosen is None or rating.ccn in chosen]
            as_known = view.ratings(chosen and [rating.ccn for rating in restated])
            return Restatement(_among(own, state, None), moved(as_known, restated))

    def show(
        self,
        home: str,
        as_of: When = None,
        *,
        restate: bool = False,
        log_head: str | None = None,
        rules: When = None,
    ) -> Worksheet:
        """One rating, with all its arithmetic."""
        with self._view(as_of, restate, log_head, rules) as view:
            return view.sheet(view.find(home))

    def explain(
        self, home: str, as_of: When = None, *, restate: bool = False, log_head: str | None = None
    ) -> Explanation:
        """Every change in a home's rating, with its causes."""
        with self._view(as_of, restate, log_head) as view:
            return explain(view, view.find(home))

    def changes(
        self,
        since: When = None,
        until: When = None,
        *,
        state: str | None = None,
        chain: str | None = None,
    ) -> "Changes":
        """What changed after one refresh, up to another. By default, in the current one."""
        with self._view(until) as view:
            start = _month(since) or shift(view.month, -1)
            if start >= view.month:
                raise Refused(f"{start} is not before {view.month}")
            if view.month > view.current:
                raise Refused(f"the ledger has only reached {view.current}; see `fivestar refresh`")
            start = max(start, view.first)
            months = {m: _among(view.ratings_in(m), state, chain) for m in (start, view.month)}
            before, after = (
                {rating.ccn: rating for rating in months[m]} for m in (start, view.month)
            )
            found = view.changes(shift(start, 1))
            return Changes(
                start,
                view.month,
                before,
                after,
                [c for c in found if c.ccn in before or c.ccn in after],
            )

    def reconcile(self, as_of: When = None, *, state: str | None = None) -> "Reconciliation":
        """Our figures beside CMS's. By default, in the last month that has a release."""
        from ..projections.reconcile import reconcile

        with self._view(as_of) as view:
            months = sorted({row.known_on[:7] for row in view.log.rows("type = 'release_file'")})
            if not months or (as_of and view.month not in months):
                has = f"it has those of {', '.join(months)}" if months else "ingest one"
                raise Refused(f"the ledger has no CMS release for {view.month}; {has}")
            view.move_to(view.month if as_of else months[-1])
            return reconcile(
                view.month, _among(view.ratings(), state, None), view.closed_by_user(state)
            )

    def what_if(
        self,
        home: str,
        *paths: "StrPath",
        scenario: "Scenario | None" = None,
        as_of: When = None,
        rules: When = None,
    ) -> "WhatIf":
        """Try event files, or a scenario, and store nothing."""
        from .scenarios import Scenario, what_if

        with self._view(as_of, rules=rules) as view:
            return what_if(view, view.find(home), paths, scenario or Scenario(), bool(as_of))

    def levers(
        self, home: str, as_of: When = None, *, rules: When = None
    ) -> tuple[Worksheet, list["Lever"]]:
        """A rating, and what would raise it."""
        from .scenarios import rank_levers

        with self._view(as_of, rules=rules) as view:
            return rank_levers(view, view.find(home))

    def forecast(self, home: str, months: int = 36) -> Explanation:
        """The coming refreshes if nothing new happens. Its first rating is the current one."""
        with self._view() as view:
            ccn, now = view.find(home), view.current
            view.sheet(ccn)
            view.move_to(shift(now, months), covered=False)
            trail = trail_of(view.folded([ccn], first=now), ccn)
            return explain(view, ccn, trail, since=shift(now, 1))

    def report(self, home: str, as_of: When = None, *, log_head: str | None = None) -> "Packet":
        """What an appeal packet states."""
        from .packet import packet

        with self._view(as_of, log_head=log_head) as view:
            return packet(view, view.find(home))

    def _write(
        self,
        plan: "Plan",
        dry_run: bool = False,
        progress: Progress = no_progress,
        ccn: str | None = None,
    ) -> "Ingested":
        from .ingest import carry_out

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
            with suppress(Refused):
                self.rebuild()
        with store.reading(self.path) as db:
            view = View(db, restate, log_head, _month(rules))
            if must_exist:
                view.move_to(_month(as_of) or view.current)
            yield view


def _month(when: When) -> Month | None:
    try:
        return cells.month(str(when)) if when else None
    except ValueError as error:
        raise Refused(str(error)) from None


def _among(ratings: list[Rating], state: str | None, chain: str | None) -> list[Rating]:
    if state:
        ratings = [rating for rating in ratings if rating.state == state.upper()]
    if chain:
        by_id = [rating for rating in ratings if rating.chain_id == chain]
        return by_id or [r for r in ratings if chain.casefold() in (r.chain or "").casefold()]
    return ratings
