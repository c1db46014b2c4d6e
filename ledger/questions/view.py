"""The ledger as one question sees it: at a month, perhaps restated, cut short or added to."""

import sqlite3
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy

from ...events.base import AnyEntry, Draft, Entry
from ...events.errors import Refused
from ...events.months import Month, shift
from ...projections.causes import Change
from ...projections.explanation.trail import Trail
from ...projections.facts.context import Context, rulebook_of
from ...projections.fold.home import Home
from ...projections.fold.rating import Rating, Worksheet
from ...projections.fold.refresh import Refresh
from ..folding.plain import Request, context_of, homes_of
from ..folding.shortcuts import refreshes
from ..store.log import Log
from ..store.tables import Tables
from .names import find_home

MAX_PROJECTION = 120  # months past the current refresh


class View:
    def __init__(
        self,
        db: sqlite3.Connection,
        restate: bool = False,
        log_head: str | None = None,
        rules: Month | None = None,
        shipped: Mapping[str, str] | None = None,  # rule files, in place of this release's
    ) -> None:
        self.log, self.tables = Log(db), Tables(db)
        self.restate, self.rules = restate, rules
        if log_head:
            if (seq := self.log.find(log_head)) is None:
                raise Refused(f"no event in this ledger has the hash {log_head}")
            self.log = Log(db, seq)
        self.log.shipped = shipped
        self.book = rulebook_of(self.log.shared(), shipped)
        if not (bounds := self.log.span()):
            raise Refused("the ledger has no homes yet: ingest a release, or facility events")
        self.first, self.current = bounds
        self.month = self.current
        self._last = self.tables.meta("last") or ""
        # Whether the read tables answer this question, as far as they go.
        self._stored = not (restate or log_head or rules or shipped) and self.tables.is_current()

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

    def replayed(self) -> "View":
        """Relying on the log alone."""
        view = copy(self)
        view._stored = False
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
        folded = self.folded(Request(first, self.month, changes=True))
        return [change for refresh in folded for change in refresh.changes]

    def ratings(self, ccns: Collection[str] | None = None) -> list[Rating]:
        if self.stored:
            return self.tables.ratings(self.month, ccns)
        return [sheet.rating for sheet in self.sheets(ccns)]

    def sheets(self, ccns: Collection[str] | None, tried: Sequence[Draft] = ()) -> list[Worksheet]:
        folded = self.folded(Request(self.month, self.month, ccns, self._numbered(tried)))
        return [sheet for refresh in folded for sheet in refresh.sheets]

    def sheet(self, ccn: str, month: Month | None = None) -> Worksheet:
        month = month or self.month
        for refresh in self.folded(Request(month, month, [ccn])):
            for sheet in refresh.sheets:
                return sheet
        raise Refused(f"home {ccn} is not listed in {month}: it had closed, or was not yet known")

    def standing(self, ccn: str, month: Month, tried: Sequence[Draft] = ()) -> tuple[Home, Context]:
        """A home's facts at a month, with any events `tried` as its news."""
        request = Request(month, month, [ccn], self._numbered(tried), self.restate, self.rules)
        (home,), context = homes_of(self.log, request, [ccn]), context_of(self.log, request)
        context.advance(month)
        home.advance(context)
        home.news = list(request.tried)
        return home, context

    def trail(self, ccn: str) -> Trail:
        if not self.stored:
            return self.worked_trail(ccn, self.first)
        ratings = self.tables.history(ccn, self.month)
        cuts = {
            r.refresh: found
            for r in ratings
            if (found := self.tables.cut_points(r.refresh).get(r.state))
        }
        return Trail(ratings, self.tables.changes(self.first, self.month, [ccn]), cuts)

    def worked_trail(self, ccn: str, first: Month) -> Trail:
        """With each month's worksheet."""
        return Trail.of(self.folded(Request(first, self.month, [ccn], changes=True)))

    def folded(self, request: Request) -> list[Refresh]:
        request = request._replace(restate=self.restate, rules=self.rules)
        return refreshes(self.log, self.tables if self._stored else None, request)

    def _numbered(self, drafts: Sequence[Draft]) -> list[AnyEntry]:
        return [Entry(seq, d.event) for seq, d in enumerate(drafts, self.log.head()[0] + 1)]
