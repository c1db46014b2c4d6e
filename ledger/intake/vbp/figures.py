"""Five-Star's figures in the log, gathered for each year of the demonstration."""

from collections.abc import Callable, Sequence
from functools import cache

from ....events.base import AnyEntry
from ....events.months import Month, refresh_of
from ....projections.facts.context import Context
from ....projections.facts.record import Record
from ....projections.vbp.facts import State
from ....projections.vbp.figures import (
    hours_figures,
    quality_figures,
    refreshes_of,
    staffing_of,
    turnover_figures,
)
from ....projections.vbp.measures import Figure
from ....projections.vbp.rules import StandIns
from ...store.log import Log
from .known import known_by


def add_figures(log: Log, state: State, as_of: Month | None, rules: StandIns) -> None:
    shared, entries = log.shared(), log.by_home([home.ccn for home in state.homes])

    @cache
    def context(month: Month) -> Context | None:
        moved = Context(shared)
        return moved if moved.advance(month) else None

    for number, year in state.years.items():
        months = [month for month in refreshes_of(year, rules) if month <= (as_of or month)]
        for home in state.homes if months else ():
            home.figures[number] = _figures(home.ccn, entries[home.ccn], months, context, rules)


def _figures(
    ccn: str,
    entries: Sequence[AnyEntry],
    months: Sequence[Month],
    context_of: Callable[[Month], Context | None],
    rules: StandIns,
) -> dict[str, Figure]:
    """The latest of each kind in these refreshes."""
    recent = {seq for seq, event in entries if refresh_of(event.known_on) >= months[0]}
    found: dict[str, Figure] = {}
    for month in reversed(months):
        record = Record(ccn)
        record.apply(known_by(entries, month))
        if month == months[-1]:
            found.update(quality_figures(record, months[0], rules))
        inputs = staffing_of(record, context_of(month) if record.staffing.filings else None)
        if "rn_hours" not in found and (inputs.filed or recent & {*inputs.hours_events}):
            found.update(hours_figures(inputs))
        if "turnover" not in found and (inputs.counted or recent & {*inputs.turnover_events}):
            found.update(turnover_figures(inputs))
        # A home's own submissions serve only the refreshes that they are due for.
        if not record.staffing.filings or found.keys() >= {"rn_hours", "turnover"}:
            break
    return found
