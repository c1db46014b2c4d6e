"""Staffing levels from a home's PBJ quarter, where that is the rawest input for the refresh."""

from functools import cache

from ...events.base import Entry
from ...events.months import first_day, refresh_of
from ...events.staffing import Hours, OneStar, StaffingHours
from ...events.states import NATION
from ...events.submissions import Quarter, days_of
from ..facts.context import Context
from ..facts.filings import Filings
from ..facts.record import Record
from ..rules.submissions import SubmissionRules
from .case_mix import CaseMix, national_averages, own_case_mix, published_case_mix, rug_iv_case_mix
from .filings import Filed, filed_quarter, uploads_of
from .inputs import NO_HOURS, StaffingInputs
from .schedule import first_refresh, latest_quarter, quarters_to, rated_quarter

STAND_IN_QUARTERS = 4  # how far back a case mix or turnover may be taken from, as an estimate


def with_own_hours(
    inputs: StaffingInputs,
    filings: Filings,
    record: Record,
    context: Context,
    rules: SubmissionRules,
) -> StaffingInputs:
    """`inputs` are ProviderInfo's or the user's typed hours, which stay if they are the later."""
    calendar = context.edition.submissions
    due, published = rated_quarter(context.month, calendar), _published_quarter(record, calendar)
    for quarter in sorted(filings.quarters, reverse=True):
        if quarter < published or not (filed := filed_quarter(filings, quarter, rules)):
            continue
        if quarter > due:
            if quarter == latest_quarter(context.month, calendar):
                note = f"CMS kept the hours of {due} at this refresh, and did not use {quarter}'s"
                inputs = inputs._replace(notes=(*inputs.notes, note))
        elif filed.totals or filed.missed:
            own = _from(filed, inputs, filings, record, context, rules)
            return _unless_typed(own, inputs, record, calendar)
        elif not inputs.uncounted:
            note = f"{quarter} has hours but no census; MDS records or a census sheet would give it"
            notes = (*(n for n in inputs.notes if n != NO_HOURS), note)
            uploads = tuple(upload.event for upload in uploads_of(filings, quarter, rules))
            inputs = inputs._replace(notes=notes, uncounted=uploads)
    return inputs


def _published_quarter(record: Record, calendar: SubmissionRules) -> Quarter:
    """The latest quarter that a release has rated for this home; "" if none has."""
    star = record.last_release.get("staffing")
    month = max(
        record.last_covered("hours"),
        record.last_covered("staffing") if star and star.event.staffing else "",
    )
    return month and rated_quarter(month, calendar)


def _unless_typed(
    own: StaffingInputs, other: StaffingInputs, record: Record, calendar: SubmissionRules
) -> StaffingInputs:
    """Hours that the user typed, as `what-if` does, win over a quarter that counted by then."""
    typed = record.staffing.hours
    if not (typed and typed.event.origin == "user" and other.hours and own.filed):
        return own
    since = max(own.filed.known_on, first_day(first_refresh(own.filed.quarter, calendar)))
    if refresh_of(typed.event.known_on) < refresh_of(since):
        return own
    if typed.event.quarter != own.filed.quarter:
        return other
    return own._replace(hours=typed.event, hours_events=(*own.hours_events, typed.seq))


def _from(
    filed: Filed,
    other: StaffingInputs,
    filings: Filings,
    record: Record,
    context: Context,
    rules: SubmissionRules,
) -> StaffingInputs:
    calendar, quarter, reported = context.edition.submissions, filed.quarter, filed.reported
    notes = [note for note in other.notes if note != NO_HOURS]
    if quarter < (due := rated_quarter(context.month, calendar)):
        notes.append(f"this refresh rates {due}; {quarter}, the ledger's latest, stands in for it")
    if reported.total is not None and reported.weekend is None:
        notes.append("no weekend day had residents, so there are no weekend hours to score")
    if filed.provisional:
        notes.append("the census is provisional: the MDS records may not cover all of the quarter")

    cms = record.staffing.published_hours
    lent = ""
    if cms:
        month = max(record.last_covered("hours"), refresh_of(cms.event.known_on))
        lent = rated_quarter(month, calendar)
    mix, source = CaseMix(), quarter
    if filed.totals:
        mix, source = _case_mix(filings, quarter, reported, cms, lent, context, rules, notes)
    aide, weekend_aide = filed.aides
    hours = StaffingHours(
        ccn=record.ccn,
        date=days_of(quarter)[-1],
        known_on=filed.known_on,
        quarter=quarter,
        reported=reported,
        aide=aide,
        weekend_aide=weekend_aide,
        case_mix=mix.hours,
        adjusted=mix.adjusted,
        excluded=bool(filed.totals) and reported.total is None,
        one_star=_one_star(filed, cms.event if cms and lent == quarter else None, rules),
    )
    return StaffingInputs(
        hours,
        other.turnover,
        mix.national,
        hours_events=(*filed.events, *mix.events),
        notes=tuple(notes),
        turnover_events=other.turnover_events,
        filed=filed,
        case_mix_from=mix.how and f"{source}, {mix.how}",
        old_case_mix=source != quarter,
        uncounted=other.uncounted,
    )


def _one_star(filed: Filed, cms: StaffingHours | None, rules: SubmissionRules) -> OneStar | None:
    if not filed.totals:
        return "no_submission"
    if len(filed.totals.days_without_rn) >= rules.days_without_rn:
        return "no_rn"
    # The hours cannot show that CMS had them late, or that they failed an audit.
    return cms.one_star if cms and cms.one_star != "no_rn" else None


def _case_mix(
    filings: Filings,
    quarter: Quarter,
    reported: Hours,
    cms: Entry[StaffingHours] | None,
    lent: Quarter,
    context: Context,
    rules: SubmissionRules,
    notes: list[str],
) -> tuple[CaseMix, Quarter]:
    """The quarter's own, else ProviderInfo's for it, else the same of a recent quarter."""
    lacking, due = None, rated_quarter(context.month, context.edition.submissions)
    for source in reversed(quarters_to(quarter, STAND_IN_QUARTERS + 1)):
        if source != lent and source not in filings.quarters:
            continue
        its_own = national_averages(quarter, context)
        nation = its_own or context.averages(NATION)
        found = own_case_mix(filings, source, nation, rules)
        if its_own and source == quarter < due and (not found or found.lacking):
            # A quarter that outlasts RUG-IV keeps the case mix that it was rated with.
            found = rug_iv_case_mix(filings, quarter, its_own, rules) or found
        if found and found.lacking:
            lacking, found = lacking or found, None
        elif found and nation and not its_own:
            month = refresh_of(nation.event.known_on)
            notes.append(f"the national figures are those of {month}, the latest in the ledger")
        if not found and cms and source == lent:
            found = published_case_mix(cms, reported, national_averages(lent, context))
        if found:
            if source != quarter:
                why = lacking.lacking if lacking else f"the ledger has no case mix for {quarter}"
                notes.append(f"{why}; that of {source} stands in, so the star is an estimate")
            return found, source
    if lacking and lacking.lacking:
        notes.append(lacking.lacking)
        return lacking, quarter
    notes.append(_no_case_mix(quarter, rules))
    return CaseMix(), quarter


@cache
def _no_case_mix(quarter: Quarter, rules: SubmissionRules) -> str:
    own = "RUG-IV groups" if rules.case_mix == "rug_iv" else "PDPM groups, a case_mix_index event"
    return (
        f"the hours cannot be adjusted without the case mix of {quarter}; MDS records with {own} "
        f"or CMS's ProviderInfo of {first_refresh(quarter, rules)} would supply it"
    )
