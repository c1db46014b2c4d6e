"""Whether a home that a release leaves as it was keeps its stored results, through a fold."""

from collections.abc import Sequence
from datetime import date

from ...events.months import Month, first_day
from ...projections.facts.context import Context
from ..store.log import Log
from ..store.repeats import Ahead
from .drift import Drift
from .refold import drifts_of


class Calm:
    """The release's month was folded ahead, so only what the release itself shifts can stir it."""

    def __init__(self, released: Drift, drifts: list[Drift]) -> None:
        self._released, (self._opening, *self._later) = released, drifts
        self.ends_alike = all(drift.ends_alike for drift in self._later)

    @classmethod
    def of(cls, log: Log, months: Sequence[Month]) -> "Calm | None":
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
        return cls(Drift(ahead, now), drifts) if same_rules else None

    def keeps_surveys(self, ahead: Ahead, ageing: Sequence[date]) -> bool:
        """The causes of a new star quote the cut points, which the release may move."""
        if ahead.restarred or not self._opening.scores_alike:
            return False
        stirs = Drift.stirs_surveys if ahead.abuse_icon else Drift.stirs_score
        return not any(stirs(drift, ageing) for drift in self._later)

    def keeps_figures(self, state: str, covers: tuple[str, ...]) -> bool:
        return not self._released.stirs_figures(state, covers) and not any(
            drift.stirs_figures(state, None) for drift in self._later
        )
