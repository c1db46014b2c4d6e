"""Employee detail, XML uploads and employee link files, as events."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from attrs import evolve

from ....events.base import Origin
from ....events.errors import Problem, Refused, quoted, refuse_any
from ....events.progress import no_progress
from ....events.readers.batch import Found
from ....events.readers.sources import Source
from ....events.readers.submissions.edits import EARLIER_DAILY_HOURS, is_current
from ....events.readers.submissions.shifts import Roster, read_shifts
from ....events.readers.submissions.upload import Upload, read_upload
from ....events.states import state_of
from ....events.submissions import EmployeeLinks, FacilityId, Payroll, days_of
from ....projections.causes import listing, plural
from ....projections.staffing.payroll import in_force
from .drafting import Drafting
from .pseudonyms import CARRY_KEY
from .tables import tables_of


def take_detail(files: Sequence[Found], drafting: Drafting) -> None:
    for table in tables_of(files):
        shifts = read_shifts(table, drafting.ccn, drafting.pseudonyms.of, drafting.progress)
        _add_payrolls(shifts.rosters, table.source, "employee_detail", False, drafting)
        for note in shifts.notes:
            drafting.warn(f"{note}.")


def take_uploads(files: Sequence[Found], drafting: Drafting) -> None:
    """In the order given, which is the order in which they merge and replace."""
    homes = _known_facilities(drafting)
    given: list[str] = []
    too_long: list[Problem] = []
    for done, found in enumerate(files, 1):
        source, upload = found.source, read_upload(found.source)
        facility = (upload.state, upload.facility_id.upper())
        if facility not in homes:
            homes[facility] = _introduce(upload, source, drafting, taken=drafting.ccn in given)
        given.append(ccn := homes[facility])
        drafting.states[ccn] = upload.state
        drafting.rejections += map(_rejected, upload.fatal_edits)
        if upload.dropped:
            drafting.warn(
                f"{source.name}, line {upload.dropped[0]}: dropped "
                f"{plural(len(upload.dropped), 'shift')} dated outside {upload.quarter}."
            )
        if upload.links:
            _add_links(upload, source, ccn, drafting)
        if upload.entries:
            most = _most_daily_hours(upload, drafting)
            shifts = read_shifts(upload.entries, ccn, drafting.pseudonyms.of, no_progress, most)
            too_long += map(_rejected, shifts.overwork)
            _add_payrolls(shifts.rosters, source, "xml", upload.merge, drafting)
            for note in shifts.notes:
                drafting.warn(f"{note}.")
        elif not upload.links:
            drafting.warn(f"{source.name} has no hours, and changes none.")
        drafting.progress("Reading PBJ uploads", done, len(files))
    if drafting.ccn and drafting.ccn not in given:
        cause = f"its facility ID is that of home {ccn}, not {drafting.ccn}; if that is wrong, "
        raise Refused(cause + "retract the facility_id event", source.name, upload.line)
    drafting.rejections += too_long
    if too_long and len(set(given)) == 1:  # one home's fault must not hold up another's files
        refuse_any(drafting.rejections)
    for problem in drafting.rejections:
        drafting.warn(f"{problem}.")


def warn_of_lost_keys(drafting: Drafting) -> None:
    events: Iterable[Any] = (draft.event for draft in drafting.drafts)
    ccns = {event.ccn for event in events if getattr(event, "key_id", "")}
    if lost := sorted(filter(drafting.pseudonyms.lacks_key, ccns)):
        drafting.warn(
            f"This ledger lacks the key of the earlier pseudonyms at {listing(lost, most=10)}, as "
            "an export leaves it out. Turnover needs one key for six quarters: "
            f"{CARRY_KEY} and ingest this again, or ingest all six and any link files again."
        )


def _rejected(problem: Problem) -> Problem:
    return problem._replace(cause=f"CMS would reject the file: {problem.cause}")


def _most_daily_hours(upload: Upload, drafting: Drafting) -> Decimal:
    if is_current(upload.version, upload.quarter):
        return drafting.rules(upload.quarter).most_daily_hours
    return EARLIER_DAILY_HOURS


def _add_payrolls(
    rosters: Iterable[Roster],
    file: Source,
    source: Literal["xml", "employee_detail"],
    merge: bool,
    drafting: Drafting,
) -> None:
    for ccn, quarter, line, shifts, staffed in sorted(rosters):
        event = Payroll(**drafting.dated(ccn, quarter), source=source, merge=merge, shifts=shifts)
        event = evolve(event, key_id=drafting.pseudonyms.key_id(ccn, event.workers))
        if merge and event.key_id and _merges_across_keys(event, drafting):
            cause = (
                f"its workers cannot be matched with those of {quarter} in the ledger, whose "
                f"pseudonyms have another key: {CARRY_KEY}, or give all the quarter's uploads again"
            )
            raise Refused(cause, file.name, line)
        drafting.staffed[len(drafting.drafts)] = staffed
        drafting.add(event, Origin(file.basename, file.digest, line))


def _merges_across_keys(merge: Payroll, drafting: Drafting) -> bool:
    earlier = drafting.filings([merge.ccn])[merge.ccn].of(merge.quarter, "pbj_payroll")
    uploads = in_force([*(entry.event for entry in earlier), merge])
    return any(upload.key_id not in ("", merge.key_id) for upload in uploads)


def _add_links(upload: Upload, source: Source, ccn: str, drafting: Drafting) -> None:
    pseudonyms = drafting.pseudonyms
    links = {pseudonyms.of(ccn, old): pseudonyms.of(ccn, new) for old, new in upload.links.items()}
    event = EmployeeLinks(
        ccn=ccn,
        date=_first_day(upload),
        quarter=upload.quarter,
        links=dict(sorted(links.items())),
        key_id=pseudonyms.key_id(ccn, [*links, *links.values()]),
    )
    drafting.add(event, Origin(source.basename, source.digest, upload.line))


def _known_facilities(drafting: Drafting) -> dict[tuple[str, str], str]:
    """The CCN of each state and facility ID."""
    logged = drafting.logged({event.ccn for _, event in drafting.log.of_types("facility_id")})
    events: list[Any] = [event for _, event in sorted(e for own in logged.values() for e in own)]
    events += [draft.event for draft in drafting.waiting]
    return {(e.state, e.facility_id.upper()): e.ccn for e in events if e.type == "facility_id"}


def _introduce(upload: Upload, source: Source, drafting: Drafting, taken: bool) -> str:
    """Take `--ccn` for an ID that is new to the ledger, and remember it."""
    named = f"{upload.state} facility {quoted(upload.facility_id)}"
    if not drafting.ccn or taken:
        cause = (
            f"{named} has no CCN in this ledger: an upload carries the state's ID for a home. "
            "Ingest one home's uploads with --ccn, or add a facility_id event"
        )
        raise Refused(cause, source.name, upload.line)
    if state_of(drafting.ccn) not in (None, upload.state):
        cause = f"{named} cannot be home {drafting.ccn}, which is in {state_of(drafting.ccn)}"
        raise Refused(cause, source.name, upload.line)
    event = FacilityId(
        ccn=drafting.ccn,
        date=_first_day(upload),
        state=upload.state,
        facility_id=upload.facility_id,
    )
    drafting.add(event, Origin(source.basename, source.digest, upload.line))
    return drafting.ccn


def _first_day(upload: Upload) -> date:
    return min(days_of(upload.quarter)[0], date.today())
