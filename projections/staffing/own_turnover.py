"""Which turnover a refresh scores: the home's own six quarters, or the published figures."""

from ...events.staffing import Turnover
from ...events.submissions import Quarter, days_of, shift_quarter
from ..causes import listing
from ..facts.context import Context
from ..facts.filings import Filings
from ..facts.record import Record
from ..rules import Edition
from ..rules.schema import Exclusions
from ..rules.submissions import SubmissionRules
from .filings import filed_quarter, uploads_of
from .inputs import Counted, StaffingInputs
from .own_case_mix import STAND_IN_QUARTERS
from .payroll import latest_ids, linked, merged
from .schedule import latest_quarter, quarters_to
from .turnover import Count, Counts, count_turnover

OTHER_KEY = (
    "turnover cannot be counted: the six quarters' pseudonyms were made with different keys, as "
    "after an import; use `fivestar workers --key-from` and ingest the latest again, or else "
    "ingest all six and any link files"
)


def with_own_turnover(
    inputs: StaffingInputs, record: Record, context: Context, edition: Edition
) -> StaffingInputs:
    calendar, facts = context.edition.submissions, record.staffing
    due = latest_quarter(context.month, calendar)
    for seq, audit in record.audits:
        if audit.kind == "pbj" and audit.outcome != "passed" and audit.quarter in quarters_to(due):
            counts = _invalid(f"the PBJ data of {audit.quarter} did not pass an audit")
            return _using(inputs, record.ccn, Counted(due, counts, (seq,)))
    if not (filings := facts.filings):
        return inputs

    # Figures from CMS or the user, and the last of their six quarters; "" sorts before any.
    stated, stated_to = facts.turnover, ""
    if stated:
        stated_to = latest_quarter(record.last_stated("turnover", stated), calendar)
    hours_quarter = inputs.filed.quarter if inputs.filed else stated_to
    oldest = hours_quarter and shift_quarter(hours_quarter, -STAND_IN_QUARTERS)
    typed = bool(stated and stated.event.origin == "user")
    lacking: tuple[str, ...] = ()
    for last in sorted(filings.quarters, reverse=True):
        if last < max(oldest, stated_to) or (typed and last == stated_to):
            break
        if last > due or not filed_quarter(filings, last, edition.submissions):
            continue
        counted = filings.once(_count, last, edition.submissions, edition.staffing.exclusions)
        # An exclusion of an earlier year says nothing of this one.
        if counted.counts and (last >= hours_quarter or counted.counts.total.gap != "invalid"):
            return _dated(_using(inputs, record.ccn, counted), last, hours_quarter, lacking)
        lacking = lacking or counted.notes
    if stated and stated_to >= oldest:
        inputs = inputs._replace(turnover=stated.event, turnover_events=(stated.seq,))
        return _dated(inputs, stated_to, hours_quarter, lacking)
    return inputs._replace(turnover=None, turnover_events=(), notes=inputs.notes + lacking)


def _count(
    filings: Filings, last: Quarter, rules: SubmissionRules, exclusions: Exclusions
) -> Counted:
    quarters = quarters_to(last)
    filed = [found for quarter in quarters if (found := filed_quarter(filings, quarter, rules))]
    for found in reversed(filed):
        if why := found.invalid(exclusions):
            return Counted(last, _invalid(f"in {found.quarter}, {why}"), found.events)
    uploads = {found.quarter: uploads_of(filings, found.quarter, rules) for found in filed}
    if missing := [quarter for quarter in quarters if not uploads.get(quarter)]:
        named = f"{missing[0]} to {last}" if len(missing) == len(quarters) else listing(missing)
        return Counted(last, notes=(f"turnover needs PBJ XML or employee detail for {named}",))

    payroll_events = [upload for quarter in quarters for upload in uploads[quarter]]
    if len({upload.event.key_id for upload in payroll_events} - {""}) > 1:
        return Counted(last, notes=(OTHER_KEY,))

    payrolls = [merged([upload.event for upload in uploads[quarter]]) for quarter in quarters]
    sources = [uploads[quarter][0].event.source for quarter in quarters]
    for n in range(1, len(quarters)):
        if sources[n] != sources[n - 1] and payrolls[n].keys().isdisjoint(payrolls[n - 1]):
            note = (
                f"turnover cannot be counted from {quarters[n - 1]} into {quarters[n]}: XML and "
                "CMS's employee detail give workers different IDs, so use one for all six quarters"
            )
            return Counted(last, notes=(note,))
    if links := filings.links:
        ids = latest_ids(pair for entry in links for pair in entry.event.links.items())
        payrolls = [
            linked(payroll, ids)
            if source == "xml"
            else payroll  # CMS's files have IDs of their own
            for payroll, source in zip(payrolls, sources, strict=True)
        ]
    notes = []
    if unchecked := [found.quarter for found in filed if not found.totals or found.provisional]:
        notes.append(
            f"turnover takes the hours of {listing(unchecked)} to be valid; "
            "it needs a whole census to check that"
        )
    events = tuple(entry.seq for entry in (*payroll_events, *links))
    return Counted(last, count_turnover(quarters, payrolls, rules), events, tuple(notes))


def _invalid(why: str) -> Counts:
    excluded = Count(gap="invalid", why=why)
    return Counts(rn=excluded, total=excluded, administrators=excluded)


def _using(inputs: StaffingInputs, ccn: str, counted: Counted) -> StaffingInputs:
    assert counted.counts
    rn, total, administrators = counted.counts
    turnover = Turnover(
        ccn=ccn,
        date=days_of(counted.last)[-1],
        rn=rn.percentage,
        total=total.percentage,
        administrators=administrators.left,
        rn_gap=rn.gap,
        total_gap=total.gap,
        administrators_gap=administrators.gap,
    )
    notes = inputs.notes + counted.notes
    return inputs._replace(
        turnover=turnover, turnover_events=counted.events, counted=counted, notes=notes
    )


def _dated(
    inputs: StaffingInputs, last: Quarter, hours_quarter: Quarter, lacking: tuple[str, ...]
) -> StaffingInputs:
    """Turnover that is older than the hours is an estimate."""
    if last >= hours_quarter:
        return inputs
    note = f"the turnover of the year to {shift_quarter(last, -1)} stands in for a later year's"
    return inputs._replace(old_turnover=True, notes=(*inputs.notes, *lacking, note))
