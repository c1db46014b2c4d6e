"""Employee detail and XML uploads as events, each quarter checked to be whole."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any, Literal

from ....events.base import AnyEntry, Entry, Origin
from ....events.errors import Problem, Refused, quoted, refuse_any
from ....events.progress import no_progress
from ....events.readers.batch import Found
from ....events.readers.columns import MAX_PROBLEMS
from ....events.readers.sources import Source
from ....events.readers.submissions.shifts import read_shifts
from ....events.readers.submissions.upload import Upload, read_upload
from ....events.readers.tables import Table
from ....events.states import state_of
from ....events.submissions import FacilityId, Payroll, Quarter, days_of
from ....projections.causes import listing, plural
from ....projections.facts.filings import Filings
from ....projections.staffing.filings import census_of
from ....projections.staffing.payroll import merged
from .drafting import Drafting
from .tables import tables_of

# With this many days in a row on which nobody worked, a payroll is a part of a quarter.
UNSTAFFED_DAYS = 7


def take_detail(files: Sequence[Found], drafting: Drafting) -> None:
    for table in tables_of(files):
        _take(table, drafting.ccn, "employee_detail", False, drafting)


def take_uploads(files: Sequence[Found], drafting: Drafting) -> None:
    """In the order given, which is the order in which they merge and replace."""
    logged = drafting.logged({event.ccn for _, event in drafting.log.of_types("facility_id")})
    ids = sorted(e for entries in logged.values() for e in entries if e.event.type == "facility_id")
    homes = {(event.state, event.facility_id.upper()): event.ccn for _, event in ids}
    mine = []
    for done, found in enumerate(files, 1):
        source, upload = found.source, read_upload(found.source)
        key = (upload.state, upload.facility_id.upper())
        if key not in homes:
            homes[key] = _introduce(upload, source, drafting, taken=drafting.ccn in mine)
        mine.append(homes[key])
        drafting.states[homes[key]] = upload.state
        if upload.dropped:
            drafting.warn(
                f"{source.name}, line {upload.dropped[0]}: dropped "
                f"{plural(len(upload.dropped), 'shift')} dated outside {upload.quarter}."
            )
        if upload.entries:
            _take(upload.entries, homes[key], "xml", upload.merge, drafting)
        else:
            drafting.warn(f"{source.name} has no hours, and changes nothing.")
        drafting.progress("Reading PBJ uploads", done, len(files))
    if drafting.ccn and drafting.ccn not in mine:
        cause = (
            f"its facility ID is that of home {mine[-1]}, not {drafting.ccn}; if that is wrong, "
        )
        raise Refused(cause + "retract the facility_id event", source.name, upload.line)


def check_whole_quarters(drafting: Drafting) -> None:
    """A file may be a part, as a pay period's merge is, if the ledger has the rest."""
    new: dict[tuple[str, Quarter], list[int]] = defaultdict(list)
    for place in drafting.staffed:
        event: Any = drafting.drafts[place].event
        new[event.ccn, event.quarter].append(place)
    if not new:
        return
    entries = drafting.logged({ccn for ccn, _ in new})
    for seq, (draft, _) in enumerate(drafting.drafts, drafting.log.head()[0] + 1):
        if draft.type in ("pbj_payroll", "pbj_quarter", "census"):
            known = entries.get(getattr(draft, "ccn", ""))
            if known is not None and all(draft != logged for _, logged in known):
                known.append(Entry(seq, draft))

    homes: dict[tuple[str, Quarter], int] = defaultdict(int)
    parts: dict[tuple[str, Quarter], list[tuple[str, Problem]]] = defaultdict(list)
    for (ccn, quarter), places in new.items():
        file, _, line = drafting.drafts[places[-1]].origin
        homes[file, quarter] += 1
        if gap := _longest_gap(entries[ccn], quarter, places[-1], drafting):
            cause = (
                f"only a part of a quarter: home {ccn} has no hours at all "
                f"from {gap[0]} to {gap[-1]}, in {quarter}"
            )
            parts[file, quarter].append((ccn, Problem(cause, file, line)))
    for key, found in parts.items():
        # Among many homes a few open or close in a quarter, and must not hold up the rest.
        if 2 * len(found) >= homes[key]:
            refuse_any(problem for _, problem in found[:MAX_PROBLEMS])
        drafting.warn(
            f"{key[0]}: a week or more of {key[1]} has no hours at "
            f"{listing([ccn for ccn, _ in found], most=10)}; is the file cut off?"
        )


def _take(
    table: Table,
    ccn: str | None,
    source: Literal["xml", "employee_detail"],
    merge: bool,
    drafting: Drafting,
) -> None:
    progress = no_progress if source == "xml" else drafting.progress  # uploads are small and many
    rosters = read_shifts(table, ccn, lambda q: drafting.rules(q).most_daily_hours, progress)
    for home, quarter, line, shifts, staffed in sorted(rosters):
        drafting.staffed[len(drafting.drafts)] = staffed
        event = Payroll(**drafting.dated(home, quarter), source=source, merge=merge, shifts=shifts)
        drafting.add(event, Origin(table.source.basename, table.source.digest, line))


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
    if upload.entries:
        day = min(days_of(upload.quarter)[0], date.today())
        event = FacilityId(
            ccn=drafting.ccn, date=day, state=upload.state, facility_id=upload.facility_id
        )
        drafting.add(event, Origin(source.basename, source.digest, upload.line))
    return drafting.ccn


def _longest_gap(
    entries: list[AnyEntry], quarter: Quarter, last: int, drafting: Drafting
) -> list[date]:
    """The longest run of days with no hours, bar those known to have had no residents."""
    filings = Filings()
    for entry in entries:
        if getattr(entry.event, "quarter", "") == quarter:
            filings.apply(entry)
    explained = set(drafting.staffed[last])
    if getattr(drafting.drafts[last].event, "merge", False):
        explained = set(_workdays([upload.event for upload in filings.of(quarter, "pbj_payroll")]))
    if census := census_of(filings, quarter):
        explained.update(day for day, residents in enumerate(census[1]) if not residents)
    runs = groupby(enumerate(days_of(quarter)), key=lambda day: day[0] in explained)
    gap = max(([day for _, day in run] for known, run in runs if not known), key=len, default=[])
    return gap if len(gap) >= UNSTAFFED_DAYS else []


def _workdays(uploads: Sequence[Payroll]) -> Iterator[int]:
    for days in merged(uploads).values():
        yield from (day for day, jobs in days.items() if any(jobs.values()))
