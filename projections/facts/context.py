"""What every home shares at a refresh: the rules, and CMS's figures for states."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from ...events.base import AnyEntry, Entry
from ...events.months import Month, refresh_of
from ...events.release import Averages, PublishedCutPoints
from ...events.staffing import Hours
from ..rules import Edition, Rulebook
from .history import History, current, standing
from .intervals import as_stated


class Population(NamedTuple):
    """Figures that the method of 2008 takes from all homes at once."""

    hours: Hours | None  # the national mean of reported hours
    averages: dict[str, dict[str, Decimal]]  # by state and measure
    quintiles: dict[str, dict[str, tuple[Decimal, ...]]]  # likewise, where they were re-set


class Context:
    """Moves through the refreshes in order. `under` pins the rules to those of one month."""

    month: Month
    edition: Edition
    population: Population | None = None
    last_release: Month = "9999-12"  # the ledger's; later months are projections

    def __init__(
        self,
        entries: Sequence[AnyEntry],
        restate: bool = False,
        under: Month | None = None,
        shipped: Mapping[str, str] | None = None,  # rule files, in place of this release's
    ) -> None:
        self._shipped = shipped
        self._entries, self._restate = entries, restate
        self._history = History(entries, restate)
        self._pinned = rulebook_of(entries, shipped).edition(under) if under else None
        self._own: Edition | None = None
        self.earlier: Edition | None = None  # last month's edition
        self._reset()

    def afresh(self) -> "Context":
        """Another like this one, which has not moved yet."""
        other = Context(self._entries, self._restate, shipped=self._shipped)
        other._pinned, other.last_release = self._pinned, self.last_release
        return other

    def advance(self, month: Month) -> bool:
        """Move on to a refresh; False if no edition covers it."""
        news, everything = self._history.until(month)
        if everything is not None:
            self._reset()
        for entry in news if everything is None else everything:
            self._apply(entry)
        self.month = month
        self.earlier = self._own and (self._pinned or self._own)
        self._own = self._book.find(month)
        if self._own and self._intervals:
            self._own = as_stated(self._own, month, tuple(self._intervals))
        if self._own:
            self.edition = self._pinned or self._own
        return self._own is not None

    def published_under(self, domain: str) -> bool:
        """Whether CMS's figures of this month were made under the rules being applied."""
        return not self._pinned or getattr(self._own, domain) is getattr(self._pinned, domain)

    def averages(self, state: str, since: Month = "", until: Month = "") -> Entry[Averages] | None:
        """The latest averages for a state that were known in these months."""
        for entry in reversed(self._averages.get(state, ())):
            if since <= refresh_of(entry.event.known_on) <= (until or self.month):
                return entry
        return None

    def _reset(self) -> None:
        self._averages: dict[str, list[Entry[Averages]]] = {}
        self.cut_points: dict[str, Entry[PublishedCutPoints]] = {}  # the latest, by state
        self._intervals: list[AnyEntry] = []
        self._editions: list[AnyEntry] = []
        self._book = Rulebook(shipped=self._shipped)

    def _apply(self, entry: AnyEntry) -> None:
        event = entry.event
        if event.type == "averages":
            self._averages.setdefault(event.state, []).append(entry)
        elif event.type == "cut_points":
            self.cut_points[event.state] = entry
        elif event.type == "intervals":
            self._intervals.append(entry)
        elif event.type == "edition":
            self._editions.append(entry)
            self._book = Rulebook(sorted(self._editions, key=lambda e: e.seq), self._shipped)


def rulebook_of(entries: Sequence[AnyEntry], shipped: Mapping[str, str] | None = None) -> Rulebook:
    return Rulebook((e for e in standing(current(entries)) if e.event.type == "edition"), shipped)
