"""What a rating is, was, should have been and will be."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from ...events.errors import Refused
from ...events.months import Month, shift
from ...projections.causes import Change
from ...projections.fold.rating import Rating, Worksheet, moved
from ..questions.explain import Explanation, explain
from ..questions.reach import within_reach
from .base import Calls, When, month_from

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath
    from ...projections.explanation.levers import Lever
    from ...projections.explanation.reconcile import Reconciliation
    from ..questions.what_if import Scenario, WhatIf


class Restatement(NamedTuple):
    ratings: list[Rating]
    moved: list[tuple[Rating, Rating]]  # as known then, and restated


class Changes(NamedTuple):
    since: Month
    until: Month
    before: dict[str, Rating]
    after: dict[str, Rating]
    changes: list[Change]


class RatingCalls(Calls):
    def ratings(
        self, as_of: When = None, *, state: str | None = None, chain: str | None = None
    ) -> list[Rating]:
        with self._view(as_of) as view:
            return among(view.ratings(), state, chain)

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
            return among(view.replayed().ratings(view.chosen(homes, state)), state, None)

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
            restated = view.restated().ratings(chosen and within_reach(view, chosen))
            own = [rating for rating in restated if chosen is None or rating.ccn in chosen]
            as_known = view.ratings(chosen and [rating.ccn for rating in restated])
            return Restatement(among(own, state, None), moved(as_known, restated))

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
            start = month_from(since) or shift(view.month, -1)
            if start >= view.month:
                raise Refused(f"{start} is not before {view.month}")
            if view.month > view.current:
                raise Refused(f"the ledger has only reached {view.current}; see `fivestar refresh`")
            start = max(start, view.first)
            months = {m: among(view.ratings_in(m), state, chain) for m in (start, view.month)}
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
        from ...projections.explanation.reconcile import reconcile

        with self._view(as_of) as view:
            months = sorted({row.known_on[:7] for row in view.log.rows("type = 'release_file'")})
            if not months or (as_of and view.month not in months):
                has = f"it has those of {', '.join(months)}" if months else "ingest one"
                raise Refused(f"the ledger has no CMS release for {view.month}; {has}")
            view.move_to(view.month if as_of else months[-1])
            return reconcile(
                view.month, among(view.ratings(), state, None), view.closed_by_user(state)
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
            ccn, now = view.find(home), view.current
            view.sheet(ccn)
            view.move_to(shift(now, months), covered=False)
            trail = view.worked_trail(ccn, now)
            return explain(view, ccn, trail, since=shift(now, 1))


def among(ratings: list[Rating], state: str | None, chain: str | None) -> list[Rating]:
    if state:
        ratings = [rating for rating in ratings if rating.state == state.upper()]
    if chain:
        by_id = [rating for rating in ratings if rating.chain_id == chain]
        return by_id or [r for r in ratings if chain.casefold() in (r.chain or "").casefold()]
    return ratings
