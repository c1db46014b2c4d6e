"""A request for ratings, and its answer by the plain fold, which every shortcut must equal."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ...events.base import AnyEntry
from ...events.months import Month, refresh_of, span
from ...events.states import state_of
from ...projections.explanation.changes import explained
from ...projections.facts.context import Context
from ...projections.fold.home import Home
from ...projections.fold.refresh import Cutter, Refresh, fold
from ...projections.inspection.cut_points import CutPoints, cut_points
from ..store.log import Log
from ..store.states import also_in


class Request(NamedTuple):
    first: Month
    last: Month
    ccns: Collection[str] | None = None  # None for all homes
    tried: Sequence[AnyEntry] = ()  # events that are not in the log
    restate: bool = False
    rules: Month | None = None  # whose edition rates every month
    changes: bool = False  # whether they are wanted too
    kept: CutPoints | None = None  # for a forecast: its home's lines, in the months after `first`


def plain(log: Log, request: Request) -> list[Refresh]:
    """Every home, from the first month."""
    homes, context = homes_of(log, request, registry(log, request)), context_of(log, request)
    months = span(first_month(log, request), request.last)
    cutter = keeping(request, cut_points)
    return [
        narrowed(refresh, request)
        for refresh in explained(fold(homes, context, months, cutter), homes, context)
        if refresh.month >= request.first
    ]


def registry(log: Log, request: Request) -> dict[str, frozenset[str]]:
    """Every home, and each state that it has been in."""
    homes = log.homes()
    for _, event in request.tried:
        if event.type == "facility":
            homes[event.ccn] = also_in(
                homes.get(event.ccn), event.state or state_of(event.ccn) or ""
            )
    return homes


def homes_of(log: Log, request: Request, ccns: Collection[str], since: Month = "") -> list[Home]:
    """With `since`, fit only for a fold that starts there."""
    logged = log.by_home(ccns, "" if request.tried else since)  # a retraction revives old figures
    return [
        Home(ccn, entries + _of(request.tried, ccn), request.restate)
        for ccn, entries in logged.items()
    ]


def context_of(log: Log, request: Request) -> Context:
    context = Context(
        log.shared() + _of(request.tried, None), request.restate, request.rules, log.shipped
    )
    context.last_release = log.last_release() or context.last_release
    return context


def keeping(request: Request, cutter: Cutter) -> Cutter:
    if not (kept := request.kept):
        return cutter
    return lambda scores, context: (
        {kept.state: kept} if context.month > request.first else cutter(scores, context)
    )


def first_month(log: Log, request: Request) -> Month:
    return min([*(log.span() or [request.first]), *months_of(request.tried)])


def months_of(entries: Iterable[AnyEntry]) -> list[Month]:
    return [refresh_of(entry.event.known_on) for entry in entries]


def needs_all_homes(log: Log, request: Request) -> bool:
    """Whether a method of these months averages across homes, which rules out every shortcut."""
    context, months = context_of(log, request), span(request.first, request.last)
    return any(context.advance(month) and context.edition.needs_all_homes for month in months)


def _of(entries: Sequence[AnyEntry], ccn: str | None) -> list[AnyEntry]:
    return [entry for entry in entries if getattr(entry.event, "ccn", None) == ccn]


def narrowed(refresh: Refresh, request: Request) -> Refresh:
    if not request.changes:
        refresh = refresh._replace(changes=())
    if request.ccns is None:
        return refresh
    ccns = set(request.ccns)
    return refresh._replace(
        sheets=[sheet for sheet in refresh.sheets if sheet.rating.ccn in ccns],
        changes=[change for change in refresh.changes if change.ccn in ccns],
    )
