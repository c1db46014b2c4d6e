"""The one way to ask for a fold: it gives what `plain` does, by the least work that will do."""

from collections import deque
from collections.abc import Collection, Sequence
from typing import Any

from ...events.months import Month, shift, span
from ...projections.explanation.changes import explained
from ...projections.facts.context import Context
from ...projections.fold.domain import Domain
from ...projections.fold.home import Home
from ...projections.fold.refresh import Cutter, Refresh, fold
from ...projections.quality.score import QualityScore
from ...projections.staffing.score import StaffingScore
from ..store.log import Log
from ..store.states import sharing_a_state
from ..store.tables import Tables
from .peers import Neighbours, Peers, stored_cuts
from .plain import (
    Request,
    context_of,
    first_month,
    homes_of,
    keeping,
    months_of,
    narrowed,
    needs_all_homes,
    plain,
    registry,
)
from .resume import resume


def refreshes(log: Log, tables: Tables | None, request: Request) -> list[Refresh]:
    """`tables` are this log's own read tables, if they may be relied on."""
    stored = tables.meta("last") if tables else None
    if not stored or request.restate or request.rules:
        tables, start = None, first_month(log, request)
    else:
        start = min(request.first, shift(stored, 1), *months_of(request.tried))
    if needs_all_homes(log, request._replace(first=shift(start, -1))):
        return plain(log, request)

    folder = _Folder(log, tables, request, start)
    tried = {getattr(entry.event, "ccn", None) or "" for entry in request.tried}
    last_cut = request.first if request.kept else request.last  # kept lines need no other home
    if tables and request.ccns is not None and last_cut <= (stored or "") and "" not in tried:
        ccns = {*request.ccns, *tried}
        return folder.fold(ccns, Peers(tables, ccns) if tried else stored_cuts(tables))

    homes = registry(log, request)
    ccns = set(homes if request.ccns is None else request.ccns)
    near = sharing_a_state(homes, ccns)
    neighbours = Neighbours(folder.homes(near - ccns))
    found = folder.fold(ccns, neighbours)
    if neighbours.need_nation and len(near) < len(homes):
        return folder.fold(ccns, Neighbours(folder.homes(homes.keys() - ccns)))
    return found


class _Folder:
    """From `start`: the ledger's first month or, with `tables`, the one after a stored one."""

    def __init__(self, log: Log, tables: Tables | None, request: Request, start: Month) -> None:
        self._log, self._tables, self._request, self._start = log, tables, request, start

    def homes(self, ccns: Collection[str]) -> list[Home]:
        since = shift(self._start, -1) if self._tables else ""
        return homes_of(self._log, self._request, ccns, since)

    def fold(self, ccns: Collection[str], cutter: Cutter) -> list[Refresh]:
        request, before = self._request, shift(self._start, -1)
        homes, context = self.homes(ccns), context_of(self._log, request)
        if self._tables:
            stored = self._tables.ratings(before, ccns)
            resume(homes, context, before, stored, self._tables.cut_points(before))
        cutter = keeping(request, cutter)
        whole_from = max(self._start, shift(request.first, -request.changes))
        _skim(homes, context, span(self._start, shift(whole_from, -1)), cutter)
        deque(fold(homes, context, span(whole_from, shift(request.first, -1)), cutter), 0)

        months = span(max(request.first, self._start), request.last)
        found = fold(homes, context, months, cutter)
        if request.changes:
            found = explained(found, homes, context)
        return [narrowed(refresh, request) for refresh in found]


def _skim(homes: Sequence[Home], context: Context, months: Sequence[Month], cutter: Cutter) -> None:
    """Only the held inspection star outlasts its month, so the other domains can wait."""
    domains = [(home.staffing, home.quality) for home in homes]
    blanks = _blank("staffing", StaffingScore()), _blank("quality", QualityScore())
    for home in homes:
        home.staffing, home.quality = blanks
    deque(fold(homes, context, months, cutter), 0)
    for home, own in zip(homes, domains, strict=True):
        home.staffing, home.quality = own


def _blank(name: str, result: Any) -> Domain[Any]:
    return Domain(name, lambda *_: None, lambda *_: result)
