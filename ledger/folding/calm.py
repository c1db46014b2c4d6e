"""Whether a home that a release leaves as it was keeps its stored results, through a fold."""

from collections.abc import Mapping, Sequence
from datetime import date

from ...events.months import Month, first_day
from ...projections.facts.context import Context
from ..store.log import Log
from ..store.repeats import Ahead
from .drift import Drift, Onward


class Calm:
    """The release's month was folded ahead, so only what the release itself shifts can stir it."""

    def __init__(self, released: Drift, opening: Drift, onward: Onward) -> None:
        self._released, self._opening, self._onward = released, opening, onward
        self.ends_alike = onward.ends_alike

    @classmethod
    def of(cls, log: Log, months: Sequence[Month], drifts: Mapping[Month, Drift]) -> "Calm | None":
        """None unless every month has rules, and the first has those that it was folded under."""
        (month, *later), shared = months, log.shared()
        own = ("release", first_day(month))
        ahead = Context(
            [entry for entry in shared if (entry.event.origin, entry.event.date) != own]
        )
        now, onward = Context(shared), Onward.of(drifts, later)
        if not (onward and month in drifts and ahead.advance(month) and now.advance(month)):
            return None
        same_rules = ahead.edition.rules == now.edition.rules
        return cls(Drift(ahead, now), drifts[month], onward) if same_rules else None

    def keeps_surveys(self, ahead: Ahead, ageing: Sequence[date]) -> bool:
        """The causes of a new star quote the cut points, which the release may move."""
        if ahead.restarred or not self._opening.scores_alike:
            return False
        return self._onward.keeps_score(ahead.abuse_icon, ageing)

    def keeps_figures(self, state: str, covers: tuple[str, ...]) -> bool:
        return not self._released.stirs_figures(state, covers) and self._onward.keeps_figures(state)
