"""The rawest staffing input that the ledger has for a refresh."""

from attrs import evolve

from ...events.months import quarter_start, shift
from ...events.staffing import StaffingHours
from ...events.states import NATION
from ..facts.context import Context
from ..facts.penalties import penalty
from ..facts.record import Record
from ..rules import Edition
from .inputs import NO_HOURS, NO_OSCAR, StaffingInputs


def gather(record: Record, context: Context, edition: Edition) -> StaffingInputs:
    if edition.staffing.hours_from == "oscar":
        return _oscar(record, context)
    inputs = _published(record, context)
    if record.staffing.filings or record.audits:
        inputs = _with_submissions(inputs, record, context, edition)
    if inputs.hours and _never_had_an_rn(inputs.hours, inputs):
        inputs = inputs._replace(hours=evolve(inputs.hours, one_star="no_rn"))
    if record.audits and (
        found := penalty(record.audits, "pbj", context.month, edition.staffing.audit_months)
    ):
        return inputs._replace(audit_lifts=found[1], audit_events=(found[0].seq,))
    return inputs


def _never_had_an_rn(hours: StaffingHours, inputs: StaffingInputs) -> bool:
    """Typed figures list no days without an RN, but RN hours of 0 mean that every day was one."""
    if hours.reported.rn != 0 or hours.origin != "user" or hours.one_star:
        return False
    filed = inputs.filed
    return not (filed and filed.totals and filed.totals.days_without_rn and filed.reported.rn == 0)


def _with_submissions(
    inputs: StaffingInputs, record: Record, context: Context, edition: Edition
) -> StaffingInputs:
    from .own_hours import with_own_hours, with_unrated_hours
    from .own_turnover import with_own_turnover

    filings = record.staffing.filings
    if not (edition.submissions.case_mix and context.edition.submissions.case_mix):
        return with_unrated_hours(inputs, filings, edition) if filings else inputs
    if filings:
        inputs = with_own_hours(inputs, filings, record, context, edition)
    if edition.staffing.method == "points":
        inputs = with_own_turnover(inputs, record, context, edition)
    return inputs


def _published(record: Record, context: Context) -> StaffingInputs:
    facts = record.staffing
    if not facts.hours:
        return StaffingInputs(notes=(NO_HOURS,))
    hours, turnover = facts.hours, facts.turnover
    quarter = quarter_start(record.last_stated("hours", hours))
    # Figures of an earlier quarter are out of date once CMS has rated a later one.
    star = record.last_release.get("staffing")
    if star and star.event.staffing and shift(quarter, 2) < record.last_covered("staffing"):
        return StaffingInputs(notes=(NO_HOURS,))
    averages = context.averages(NATION, quarter, shift(quarter, 2))
    if not averages and hours.event.adjusted.total is None:
        averages = context.averages(NATION)
    stated = record.last_stated("turnover", turnover) if turnover else ""
    return StaffingInputs(
        hours.event,
        turnover.event if turnover else None,
        averages.event.case_mix if averages else None,
        hours_events=(hours.seq,),
        turnover_events=(turnover.seq,) if turnover else (),
        turnover_from=stated if stated < quarter else "",
    )


def _oscar(record: Record, context: Context) -> StaffingInputs:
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
        return StaffingInputs(
            hours, national=averages.event.reported, hours_events=(seq, averages.seq)
        )
    note = "national hours are the mean of the ledger's homes; an averages event would give CMS's"
    national = context.population.hours if context.population else None
    return StaffingInputs(hours, national=national, hours_events=(seq,), notes=(note,))
