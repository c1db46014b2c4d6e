"""Whether a home that a release leaves as it was keeps its stored results, through a fold."""

from collections.abc import Sequence
from datetime import date

from ...events.months import Month, first_day
from ...projections.facts.context import Context
from ..store.log import Log
from ..store.repeats import repeatable
from ..store.tables import Tables
from .drift import Drift
from .refold import drifts_of


class Calm:
    """The release's month was folded ahead, so only what the release itself shifts can stir it."""

    def __init__(self, tables: Tables, month: Month, released: Drift, drifts: list[Drift]) -> None:
        self._released, (self._opening, *self._later) = released, drifts
        self._icons = tables.scored(month)
        self._restarred = tables.restarred(month, month, self._icons)  # whose causes quote lines
        alike = all(drift.ends_alike for drift in drifts)
        self._held = repeatable(tables.db, month) if alike else set()

    @classmethod
    def of(cls, log: Log, tables: Tables, months: Sequence[Month]) -> "Calm | None":
        """None unless every month has rules, and the first has those that it was folded under."""
        month, shared = months[0], log.shared()
        drifts = list(drifts_of(log, month, months[-1]).values())
        own = ("release", first_day(month))
        ahead = Context(
            [entry for entry in shared if (entry.event.origin, entry.event.date) != own]
        )
        now = Context(shared)
        if len(drifts) < len(months) or not (ahead.advance(month) and now.advance(month)):
            return None
        same_rules = ahead.edition.rules == now.edition.rules
        return cls(tables, month, Drift(ahead, now), drifts) if same_rules else None

    def keeps_surveys(self, ccn: str, ageing: Sequence[date]) -> bool:
        if ccn not in self._icons or ccn in self._restarred or not self._opening.scores_alike:
            return False
        stirs = Drift.stirs_surveys if self._icons[ccn] else Drift.stirs_score
        return not any(stirs(drift, ageing) for drift in self._later)

    def keeps_figures(self, ccn: str, state: str, covers: frozenset[str]) -> bool:
        return (
            ccn in self._icons
            and not self._released.stirs_figures(state, covers)
            and not any(drift.stirs_figures(state, None) for drift in self._later)
        )

    def repeats(self, ccn: str, state: str, covers: frozenset[str]) -> bool:
        """For a home that keeps both: whether the month is also as the one before it."""
        return ccn in self._held and not self._opening.stirs_figures(state, covers)
