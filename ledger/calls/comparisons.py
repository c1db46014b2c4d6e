"""What a rating is set beside: the home's own past, and its state's averages."""

from ...events.release import Averages
from ...projections.explanation.trail import Trail
from ..folding.plain import Request, context_of
from .base import Calls, When


class ComparisonCalls(Calls):
    def trail(self, home: str, as_of: When = None, *, restate: bool = False) -> Trail:
        """A home's rating in every month, with its changes and its state's cut points."""
        with self._view(as_of, restate) as view:
            return view.trail(view.find(home))

    def averages(self, state: str, as_of: When = None) -> Averages | None:
        """The last averages that the ledger has for a state, or for "NATION"."""
        with self._view(as_of) as view:
            context = context_of(view.log, Request(view.month, view.month))
            context.advance(view.month)
            entry = context.averages(state.upper())
            return entry.event if entry else None
