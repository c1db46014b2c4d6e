"""Shortcut: after a back-fill, most homes rejoin their stored ratings at the next release."""

from ...events.months import Month, shift, span
from ...events.progress import Progress
from ...projections.facts.context import Context
from ..store.log import Log
from ..store.states import MANY_HOMES
from ..store.tables import Tables
from .peers import stored_cuts
from .refold import refold, refold_all, refold_among_peers

MOST_APART = 3 * MANY_HOMES  # beyond which all are folded


class Rejoining:
    """Made before the months from the `filled` one to the next release's are folded again."""

    def __init__(self, log: Log, tables: Tables, filled: Month, month: Month, last: Month) -> None:
        self._log, self._tables, self._month, self._last = log, tables, month, last
        self._rows, self._cuts = tables.holds(month), tables.cut_points(month)
        self._is_renewed = _is_renewed(log, filled, month, last)

    def finish(self, apart: set[str], progress: Progress) -> None:
        """The later months. All homes but those `apart` have the events there that they had."""
        log, tables, first, last = self._log, self._tables, shift(self._month, 1), self._last
        was, now = self._rows, tables.holds(self._month)
        alike = {ccn for ccn in was.keys() & now.keys() if was[ccn].rest == now[ccn].rest}
        restarred = (was.keys() | now.keys()) - alike
        if tables.cut_points(self._month) != self._cuts:  # which the next month's causes quote
            restarred |= tables.restarred(first, first, now)
        # The causes of those apart lack the numbers of their new events in this month too.
        if not self._is_renewed or len(apart | restarred) > MOST_APART:
            return refold_all(log, tables, self._month, last, progress)
        tables.redate_holds(self._month, {ccn: (was[ccn].since, now[ccn].since) for ccn in alike})
        if apart:
            restarred -= refold_among_peers(log, tables, apart, self._month, last)
        if restarred:  # their scores are as stored
            refold(log, tables, restarred, first, last, stored_cuts(tables))
        return None


def _is_renewed(log: Log, filled: Month, month: Month, last: Month) -> bool:
    """Whether the next release leaves nothing of the back-filled month's shared events standing."""
    shared, given = log.shared(), log.given(filled)
    new = {entry.seq for entry in given.values()}
    was, now = Context([entry for entry in shared if entry.seq not in new]), Context(shared)
    return given.keys() <= log.given(month).keys() and all(
        was.advance(m) and now.advance(m) and not now.edition.changed_from(was.edition)
        for m in span(month, last)
    )
