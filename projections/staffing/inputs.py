"""The rawest staffing input that the ledger has for a refresh."""

from typing import TYPE_CHECKING, NamedTuple

from ...events.months import Month, quarter_start, refresh_of, shift
from ...events.staffing import Hours, StaffingHours, Turnover
from ...events.states import NATION
from ..context import Context
from ..penalties import penalty
from ..rules import Edition

if TYPE_CHECKING:
    from ..record import Record

NO_HOURS = "no staffing hours for this quarter; CMS's ProviderInfo file would supply them"
NO_OSCAR = "these rules rate OSCAR hours, and the ledger has none for this home"


class StaffingInputs(NamedTuple):
    """Equal inputs give equal scores, so a home is scored again only when these change."""

    hours: StaffingHours | None = None
    turnover: Turnover | None = None
    national: Hours | None = None
    audit_lifts: Month | None = None
    events: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def gather(record: "Record", context: Context, edition: Edition) -> StaffingInputs:
    if edition.staffing.hours_from == "oscar":
        return _oscar(record, context)
    inputs = _published(record, context)
    if record.audits and (
        found := penalty(record.audits, "pbj", context.month, edition.staffing.audit_months)
    ):
        return inputs._replace(audit_lifts=found[1], events=(*inputs.events, found[0].seq))
    return inputs


def _published(record: "Record", context: Context) -> StaffingInputs:
    facts = record.staffing
    if not facts.hours:
        return StaffingInputs(notes=(NO_HOURS,))
    hours, turnover = facts.hours, facts.turnover
    quarter = quarter_start(max(record.last_covered("hours"), refresh_of(hours.event.known_on)))
    # Figures of an earlier quarter are out of date once CMS has rated a later one.
    star = record.said.get("staffing")
    if star and star.event.staffing and shift(quarter, 2) < record.last_covered("staffing"):
        return StaffingInputs(notes=(NO_HOURS,))
    averages = context.averages(NATION, quarter, shift(quarter, 2))
    if not averages and hours.event.adjusted.total is None:
        averages = context.averages(NATION)
    return StaffingInputs(
        hours.event,
        turnover.event if turnover else None,
        averages.event.case_mix if averages else None,
        events=(hours.seq, turnover.seq) if turnover else (hours.seq,),
    )


def _oscar(record: "Record", context: Context) -> StaffingInputs:
    if not (entry := record.staffing.oscar):
        return StaffingInputs(notes=(NO_OSCAR,))
    seq, event = entry
    hours = StaffingHours(
        ccn=event.ccn,
        date=event.date,
        reported=event.reported,
        case_mix=event.expected,
        excluded=event.unreliable,
    )
    averages = context.averages(NATION)
    if averages and averages.event.reported.rn and averages.event.reported.total:
        return StaffingInputs(hours, national=averages.event.reported, events=(seq, averages.seq))
    note = "national hours are the mean of the ledger's homes; an averages event would give CMS's"
    national = context.population.hours if context.population else None
    return StaffingInputs(hours, national=national, events=(seq,), notes=(note,))
