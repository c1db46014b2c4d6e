"""Staffing levels from a home's PBJ quarter, where that is the rawest input for the refresh."""

from ...events.base import Entry
from ...events.months import first_day, refresh_of
from ...events.staffing import OneStar, StaffingHours
from ...events.submissions import Quarter, days_of
from ..facts.context import Context
from ..facts.filings import Filings
from ..facts.record import Record
from ..rules import Edition
from ..rules.submissions import SubmissionRules
from .case_mix import CaseMix
from .filings import Filed, filed_quarter, uploads_of
from .inputs import NO_HOURS, StaffingInputs
from .own_case_mix import Published, chosen_case_mix
from .schedule import first_refresh, latest_quarter, rated_quarter


def with_own_hours(
    inputs: StaffingInputs,
    filings: Filings,
    record: Record,
    context: Context,
    edition: Edition,
) -> StaffingInputs:
    """`inputs` are ProviderInfo's or the user's typed hours, which stay if they are the later."""
    rules, calendar = edition.submissions, context.edition.submissions
    due, published = rated_quarter(context.month, calendar), _published_quarter(record, calendar)
    for quarter in sorted(filings.quarters, reverse=True):
        if quarter < published or not (filed := filed_quarter(filings, quarter, rules)):
            continue
        if quarter > due:
            if quarter == latest_quarter(context.month, calendar):
                note = f"CMS kept the hours of {due} at this refresh, and did not use {quarter}'s"
                inputs = inputs._replace(notes=(*inputs.notes, note))
        elif filed.missed and quarter < due:
            note = f"the one star for missing {quarter} has ended; this refresh rates {due}"
            inputs = inputs._replace(notes=(*inputs.notes, note))
        elif filed.totals or filed.missed:
            own = _from_quarter(filed, inputs, filings, record, context, edition)
            return _unless_typed(own, inputs, record, calendar)
        elif not inputs.uncounted:
            note = f"{quarter} has hours but no census; MDS records or a census sheet would give it"
            notes = (*(n for n in inputs.notes if n != NO_HOURS), note)
            uploads = tuple(upload.event for upload in uploads_of(filings, quarter, rules))
            inputs = inputs._replace(notes=notes, uncounted=uploads)
    return inputs


def with_unrated_hours(
    inputs: StaffingInputs, filings: Filings, edition: Edition
) -> StaffingInputs:
    """CMS published PBJ hours before it rated them, so the latest are told and not scored."""
    filed = filed_quarter(filings, max(filings.quarters, default=""), edition.submissions)
    if not filed or filed.reported.total is None:
        return inputs
    note = (
        f"PBJ hours were not yet rated; in {filed.quarter} they were {filed.reported.rn:.5f} RN "
        f"and {filed.reported.total:.5f} total nurse hours a resident day"
    )
    return inputs._replace(notes=(*inputs.notes, note))


def _published_quarter(record: Record, calendar: SubmissionRules) -> Quarter:
    """The latest quarter that a release has rated for this home; "" if none has."""
    star = record.last_release.get("staffing")
    month = max(
        record.last_covered("hours"),
        record.last_covered("staffing") if star and star.event.staffing else "",
    )
    return month and rated_quarter(month, calendar)


def _unless_typed(
    own: StaffingInputs, stated: StaffingInputs, record: Record, calendar: SubmissionRules
) -> StaffingInputs:
    """Hours that the user typed, as `what-if` does, win over a quarter that counted by then."""
    typed = record.staffing.hours
    if not (typed and typed.event.origin == "user" and stated.hours and own.filed):
        return own
    since = max(own.filed.known_on, first_day(first_refresh(own.filed.quarter, calendar)))
    if refresh_of(typed.event.known_on) < refresh_of(since):
        return own
    if typed.event.quarter != own.filed.quarter:
        return stated
    return own._replace(hours=typed.event, hours_events=(*own.hours_events, typed.seq))


def _from_quarter(
    filed: Filed,
    stated: StaffingInputs,
    filings: Filings,
    record: Record,
    context: Context,
    edition: Edition,
) -> StaffingInputs:
    calendar, quarter, reported = context.edition.submissions, filed.quarter, filed.reported
    notes = [note for note in stated.notes if note != NO_HOURS]
    if quarter < (due := rated_quarter(context.month, calendar)):
        notes.append(f"this refresh rates {due}; {quarter}, the ledger's latest, stands in for it")
    if reported.total is not None and reported.weekend is None:
        notes.append("no weekend day had residents, so there are no weekend hours to score")
    if filed.provisional:
        notes.append(
            "the census is provisional: the MDS records may not cover all of the quarter, "
            "so the star is an estimate"
        )

    published = _published(record, calendar)
    mix, source = CaseMix(), quarter
    if filed.totals:
        mix, source = chosen_case_mix(filings, filed, published, context, edition)
    hours = StaffingHours(
        ccn=record.ccn,
        date=days_of(quarter)[-1],
        known_on=filed.known_on,
        quarter=quarter,
        reported=reported,
        aide=filed.aide,
        weekend_aide=filed.weekend_aide,
        case_mix=mix.hours,
        adjusted=mix.adjusted,
        excluded=bool(filed.totals) and reported.total is None,
        one_star=_one_star(filed, published.get(quarter), edition.submissions),
    )
    return StaffingInputs(
        hours,
        stated.turnover,
        mix.national,
        hours_events=(*filed.events, *mix.events),
        notes=(*notes, *mix.notes),
        turnover_events=stated.turnover_events,
        filed=filed,
        case_mix_from=mix.how and f"{source}, {mix.how}",
        old_case_mix=source != quarter,
        thin_case_mix=bool(mix.thin),
        uncounted=stated.uncounted,
    )


def _published(record: Record, calendar: SubmissionRules) -> Published:
    if not (entry := record.staffing.published_hours):
        return {}
    month = record.last_stated("hours", entry)
    return {rated_quarter(month, calendar): entry}


def _one_star(
    filed: Filed, published: Entry[StaffingHours] | None, rules: SubmissionRules
) -> OneStar | None:
    if not filed.totals:
        return "no_submission"
    if len(filed.totals.days_without_rn) >= rules.days_without_rn:
        return "no_rn"
    # The hours cannot show that CMS had them late, or that they failed an audit.
    return published.event.one_star if published and published.event.one_star != "no_rn" else None
