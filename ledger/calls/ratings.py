"""What a rating is, was, should have been and will be."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ...events.errors import Refused
from ...projections.fold.rating import Rating, Worksheet, moved
from ..questions.changes import Changes as Changes
from ..questions.changes import changes, period
from ..questions.explain import Explanation, explain
from ..questions.forecast import forecast
from ..questions.portfolio.selection import Among
from ..questions.reach import in_their_states, with_peers
from .base import Calls, When, month_from

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ...projections.explanation.levers import Lever
    from ...projections.explanation.reconcile import Reconciliation
    from ..questions.what_if import Scenario, WhatIf


class Restatement(NamedTuple):
    ratings: list[Rating]
    moved: list[tuple[Rating, Rating]]  # as known then, and restated


class RatingCalls(Calls):
    def ratings(
        self,
        as_of: When = None,
        *,
        state: str | None = None,
        chain: str | None = None,
        owner: str | None = None,
        watch_list: str | None = None,
    ) -> list[Rating]:
        with self._view(as_of) as view:
            among = Among(state, chain, owner, watch_list)
            return among.of(view.ratings(among.ccns(view)))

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
            return Among(state).of(view.replayed().ratings(view.chosen(homes, state)))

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
            restated = view.restated().ratings(chosen and in_their_states(view, chosen))
            own = [rating for rating in restated if chosen is None or rating.ccn in chosen]
            as_known = view.ratings(chosen and [rating.ccn for rating in restated])
            return Restatement(Among(state).of(own), moved(as_known, restated))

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
            return with_peers(view, view.sheet(view.find(home)))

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
        owner: str | None = None,
        watch_list: str | None = None,
    ) -> "Changes":
        """What changed after one refresh, up to another. By default, the last two releases."""
        with self._view(until) as view:
            start = period(view, month_from(since), bool(until))
            among = Among(state, chain, owner, watch_list)
            ccns = among.ccns(view)
            before, after = (
                among.of([r for r in view.ratings_in(month) if ccns is None or r.ccn in ccns])
                for month in (start, view.month)
            )
            return changes(view, start, before, after)

    def reconcile(self, as_of: When = None, *, state: str | None = None) -> "Reconciliation":
        """Our figures beside CMS's. By default, in the last month that has a release."""
        from ...projections.explanation.reconcile import reconcile

        with self._view(as_of) as view:
            months = view.log.releases()
            if not months or (as_of and view.month not in months):
                has = f"it has those of {', '.join(months)}" if months else "ingest one"
                raise Refused(f"the ledger has no CMS release for {view.month}; {has}")
            view.move_to(view.month if as_of else months[-1])
            ratings, closed = Among(state).of(view.ratings()), view.closed_by_user(state)
            fitted = view.book.edition(view.month).fitted_on(view.month)
            return reconcile(view.month, ratings, closed, fitted)

    def what_if(
        self,
        home: str,
        *paths: "StrPath",
        scenario: "Scenario | None" = None,
        as_of: When = None,
        rules: When = None,
    ) -> "WhatIf":
        """Try event files, or a scenario, and store nothing."""
        from ..questions.what_if import Scenario, what_if

        with self._view(as_of, rules=rules) as view:
            return what_if(view, view.find(home), paths, scenario or Scenario(), bool(as_of))

    def levers(
        self, home: str, as_of: When = None, *, rules: When = None
    ) -> tuple[Worksheet, list["Lever"]]:
        """A rating, and what would raise it."""
        from ..questions.what_if import rank_levers

        with self._view(as_of, rules=rules) as view:
            return rank_levers(view, view.find(home))

    def forecast(self, home: str, months: int = 36) -> Explanation:
        """The coming refreshes if nothing new happens. Its first rating is the current one."""
        with self._view() as view:
            return forecast(view, view.find(home), months)
