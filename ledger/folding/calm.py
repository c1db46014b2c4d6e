"""Whether a home that a release leaves as it was keeps its stored results, through a fold."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache

from ...events.months import Month, first_day
from ...projections.facts.context import Context
from ..store.log import Log
from ..store.repeats import Ahead
from .drift import Domains, Drift, Onward


class Calm:
    """The release's month was folded ahead, so only what the release itself shifts can stir it."""

    def __init__(self, released: Drift, opening: Drift, onward: Onward, hold: bool) -> None:
        self._released, self._opening, self._onward = released, opening, onward
        self.repeats = hold and onward.ends_alike  # whether the same scores give the same stars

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
        if ahead.edition.rules != now.edition.rules:
            return None
        return cls(Drift(ahead, now), drifts[month], onward, now.edition.inspection.hold)

    def kept_at_first(self, ahead: Ahead, state: str, covers: tuple[str, ...]) -> Domains:
        """The domains whose stored results, and their causes, stand in the release's month."""
        kept = frozenset() if ahead.quotes_cms else self._released.kept_figures(state, covers)
        # The causes of a new star quote the cut points, which the release may move.
        return _with_inspection(kept, self._opening.scores_alike and not ahead.restarred)

    def kept_later(self, ahead: Ahead, state: str, ageing: Sequence[date]) -> Domains:
        kept = self._onward.kept_figures(state)
        return _with_inspection(kept, self._onward.keeps_score(ahead.abuse_icon, ageing))


@cache
def _with_inspection(figures: Domains, is_kept: bool) -> Domains:
    return figures | {"inspection"} if is_kept else figures
