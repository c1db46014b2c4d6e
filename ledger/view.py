"""The ledger as one question sees it: at a month, perhaps restated, cut short or added to."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy

from ..events.base import AnyEntry, Draft, Entry
from ..events.errors import Refused
from ..events.months import Month, refresh_of, shift, span
from ..projections.causes import Change
from ..projections.context import Context, rulebook_of
from ..projections.fold import Refresh, fold
from ..projections.home import Home
from ..projections.rating import Rating, Worksheet
from ..projections.trail import Trail
from .log import Log
from .names import find_home
from .refold import needs_all_homes, resumed, stored_cuts
from .states import also_in
from .tables import Tables

MAX_PROJECTION = 120  # months past the current refresh


class View:
    def __init__(
        self,
        db: sqlite3.Connection,
        restate: bool = False,
        log_head: str | None = None,
        rules: Month | None = None,
    ) -> None:
        self.log, self.tables = Log(db), Tables(db)
        self.restate, self.rules = restate, rules
        if log_head:
            if (seq := self.log.find(log_head)) is None:
                raise Refused(f"no event in this ledger has the hash {log_head}")
            self.log = Log(db, seq)
        self.book = rulebook_of(self.log.shared())
        if not (bounds := self.log.span()):
            raise Refused("the ledger has no homes yet: ingest a release, or facility events")
        self.first, self.current = bounds
        self.month = self.current
        self._last = self.tables.meta("last") or ""
        # Whether the read tables answer this question, as far as they go.
        self._stored = not (restate or log_head or rules) and self.tables.is_current()

    def move_to(self, month: Month, covered: bool = True) -> None:
        if covered:
            self.book.edition(month)
        if month < self.first:
            raise Refused(f"the ledger starts at {self.first}, and knows nothing of {month}")
        if month > shift(self.current, MAX_PROJECTION):
            raise Refused(f"{month} is more than {MAX_PROJECTION} months past the ledger")
        self.month = month

    def restated(self) -> "View":
        view = copy(self)
        view.restate, view._stored = True, False
        return view

    @property
    def stored(self) -> bool:
        return self._stored and self.month <= self._last

    def find(self, home: str) -> str:
        return find_home(self.log, home)

    def chosen(self, homes: Iterable[str], state: str | None) -> list[str] | None:
        """The CCNs of these homes, or else of a state's; None for all."""
        if ccns := [self.find(home) for home in ([homes] if isinstance(homes, str) else homes)]:
            return ccns
        return (
            [c for c, been in self.log.homes().items() if state.upper() in been] if state else None
        )

    def ratings_in(self, month: Month) -> list[Rating]:
        view = copy(self)
        view.move_to(month)
        return view.ratings()

    def closed_by_user(self, state: str | None) -> list[str]:
        """Homes that this month's release lists, though the user has entered their closure."""
        closed = {
            row.ccn or "" for row in self.log.rows("type = 'closure'") if row.event.origin == "user"
        }
        closed -= {rating.ccn for rating in self.ratings(closed)} if closed else set()
        listed = "ccn = ? AND +type = 'published' AND known_on = ?"
        there = self.chosen((), state)
        return [
            ccn
            for ccn in sorted(closed)
            if (there is None or ccn in there)
            and any(self.log.rows(listed, [ccn, f"{self.month}-01"]))
        ]

    def changes(self, first: Month) -> list[Change]:
        if self.stored:
            return self.tables.changes(first, self.month)
        return [change for refresh in self.folded(None, first) for change in refresh.changes]

    def ratings(self, ccns: Collection[str] | None = None, replay: bool = False) -> list[Rating]:
        if self.stored and not replay:
            return self.tables.ratings(self.month, ccns)
        last = self.folded(ccns, first=self.month, replay=replay, explain=False)
        return [sheet.rating for refresh in last for sheet in refresh.sheets]

    def sheet(self, ccn: str, month: Month | None = None) -> Worksheet:
        month = month or self.month
        if self.stored:
            refreshes = self._worked(ccn, month, month)
        else:
            refreshes = iter(self.folded([ccn], first=month, last=month, explain=False))
        for refresh in refreshes:
            for sheet in refresh.sheets:
                return sheet
        raise Refused(f"home {ccn} is not listed in {month}: it had closed, or was not yet known")

    def standing(self, ccn: str, month: Month, extra: Sequence[Draft] = ()) -> tuple[Home, Context]:
        """A home's facts at a month, with any `extra` events as its news."""
        tried = self._numbered(extra)
        (home,), context = self._unfolded([ccn], tried)
        context.advance(month)
        home.advance(context)
        home.news = tried
        return home, context

    def trail(self, ccn: str, worked: bool = False) -> Trail:
        """With `worked`, it has each month's worksheet."""
        if not self.stored:
            return trail_of(self.folded([ccn]), ccn)
        if worked:
            return trail_of(list(self._worked(ccn, self.first, self.month)), ccn)
        ratings = self.tables.history(ccn, self.month)
        cuts = {
            r.refresh: found
            for r in ratings
            if (found := self.tables.cut_points(r.refresh).get(r.state))
        }
        return Trail(ratings, self.tables.changes(self.first, self.month, [ccn]), cuts)

    def folded(
        self,
        ccns: Collection[str] | None,
        first: Month | None = None,
        last: Month | None = None,
        extra: Sequence[Draft] = (),
        neighbours: bool = False,
        replay: bool = True,
        explain: bool = True,
    ) -> list[Refresh]:
        """The refreshes from `first`, folded from the log with any `extra` events.

        Only the states of these homes are folded, unless one is too small to have cut points of
        its own. The other homes there are rated too if `neighbours` is set.
        """
        first, last = first or self.first, last or self.month
        tried = self._numbered(extra)
        if self._stored and not replay and not tried and ccns is None:
            start = shift(self._last, 1)
            return [
                r for r in resumed(self.log, self.tables, None, start, last) if r.month >= first
            ]

        homes = self.log.homes()
        for _, event in tried:
            if event.type == "facility":
                homes[event.ccn] = also_in(homes.get(event.ccn), event.state or "")
        pool = None
        if ccns is not None:
            states = {state for ccn in ccns for state in homes.get(ccn, ())}
            pool = [ccn for ccn, been in homes.items() if been & states]
        wanted = pool if neighbours else ccns
        if neighbours and pool and tried and (quick := self._tried(pool, tried, first, last)):
            return quick
        if pool is not None and len(pool) < len(homes):
            refreshes = []
            for refresh, context in self._fold(pool, wanted, tried, first, last, explain):
                if context.edition.needs_all_homes or refresh.leans_on_nation:
                    break
                refreshes += [refresh] if refresh.month >= first else []
            else:
                return refreshes
        whole = self._fold(list(homes), wanted, tried, first, last, explain)
        return [refresh for refresh, _ in whole if refresh.month >= first]

    def _tried(
        self, pool: Collection[str], tried: Sequence[AnyEntry], first: Month, last: Month
    ) -> list[Refresh] | None:
        """Folded only from where the stored ratings stop holding, if these homes can be alone."""
        start = min(first, shift(self._last or first, 1), *_months_of(tried))
        if not self._stored or needs_all_homes(self.log, shift(start, -1), last):
            return None
        homes, context = self._unfolded(pool, tried)
        months = span(shift(start, -1), last)
        resume = {rating.ccn: rating for rating in self.tables.ratings(months[0], pool)}
        refreshes = list(fold(homes, context, months, resume=resume))
        if any(refresh.leans_on_nation for refresh in refreshes):
            return None
        return [refresh for refresh in refreshes if refresh.month >= first]

    def _worked(self, ccn: str, first: Month, last: Month) -> Iterator[Refresh]:
        """One home folded alone, against the stored cut points."""
        cuts = stored_cuts(self.tables)
        return resumed(self.log, self.tables, [ccn], first, last, cuts, outlined=False)

    def _numbered(self, drafts: Sequence[Draft]) -> list[AnyEntry]:
        return [Entry(seq, d.event) for seq, d in enumerate(drafts, self.log.head()[0] + 1)]

    def _fold(
        self,
        pool: Collection[str],
        wanted: Collection[str] | None,
        tried: Sequence[AnyEntry],
        first: Month,
        last: Month,
        explain: bool,
    ) -> Iterator[tuple[Refresh, Context]]:
        homes, context = self._unfolded(pool, tried)
        start = min([self.first, *_months_of(tried)])
        chosen = None if wanted is None else set(wanted)
        months, whole_from = span(start, last), shift(first, -1) if explain else first
        for refresh in fold(homes, context, months, wanted=chosen, whole_from=whole_from):
            yield refresh, context

    def _unfolded(
        self, ccns: Collection[str], tried: Sequence[AnyEntry]
    ) -> tuple[list[Home], Context]:
        """These homes and what they share, with the events tried, before their first refresh."""
        homes = [
            Home(ccn, entries + _of(tried, ccn), self.restate)
            for ccn, entries in self.log.by_home(ccns).items()
        ]
        return homes, Context(self.log.shared() + _of(tried, None), self.restate, self.rules)


def trail_of(refreshes: Sequence[Refresh], ccn: str) -> Trail:
    sheets = [sheet for r in refreshes for sheet in r.sheets if sheet.rating.ccn == ccn]
    return Trail(
        [sheet.rating for sheet in sheets],
        [change for refresh in refreshes for change in refresh.changes if change.ccn == ccn],
        {sheet.rating.refresh: sheet.cut_points for sheet in sheets if sheet.cut_points},
        {sheet.rating.refresh: sheet for sheet in sheets},
    )


def _months_of(entries: Sequence[AnyEntry]) -> list[Month]:
    return [refresh_of(entry.event.known_on) for entry in entries]


def _of(entries: Sequence[AnyEntry], ccn: str | None) -> list[AnyEntry]:
    return [entry for entry in entries if getattr(entry.event, "ccn", None) == ccn]
