"""MDS records to a census for each quarter. Nothing of a resident leaves this module."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from ....events.base import Origin
from ....events.readers.batch import Found
from ....events.readers.mds_records import DEATH, ENTRY, NONE, Record, read_homes
from ....events.readers.sources import joint_digest
from ....events.readers.submissions.indexes import nursing_group
from ....events.submissions import Census, days_of, quarter_of
from ....projections.causes import listing
from ....projections.rules.submissions import SubmissionRules
from ....projections.staffing.census import Assessment, Tally
from .drafting import Drafting

# The log keeps each event's file name, and those of MDS records often name the resident.
FILE = "MDS records"
HIPPS, MEDICAID_GROUP = "Z0100A", "Z0200A"
RUG_COLUMNS, PDPM_COLUMNS = ("RUG_IV", "RUG"), ("PDPM",)
# Records that stop more than this before a quarter's end may lack its last discharges.
QUIET = timedelta(14)


def take_records(files: Sequence[Found], drafting: Drafting) -> None:
    sources = list(dict.fromkeys(found.source for found in files))
    items = (HIPPS, MEDICAID_GROUP, *RUG_COLUMNS, *PDPM_COLUMNS)
    homes, notes = read_homes(sources, items, drafting.ccn, drafting.progress)
    for note in notes:
        drafting.warn(note)
    origin = Origin(FILE, joint_digest(source.digest for source in sources))
    for ccn, own in homes.items():
        for *_, last in own.values():
            if last.target_date > date.today():
                raise last.refusal(f"{last.target_date} is in the future")
        censuses = list(_censuses(ccn, list(own.values()), drafting))
        for census in censuses:
            drafting.add(census, origin)
        if not censuses:
            drafting.warn(f"The MDS records of home {ccn} are all of a quarter that has not ended.")
        elif doubted := [census.quarter for census in censuses if census.provisional]:
            drafting.warn(
                f"The census of home {ccn} is provisional for {listing(doubted, most=8)}: a "
                "quarter needs the MDS records of the five months before it, and up to its end."
            )


def _censuses(ccn: str, records: list[list[Record]], drafting: Drafting) -> Iterator[Census]:
    days = [record.target_date for own in records for record in own]
    first, last = min(days), max(days)
    rules = drafting.rules(quarter_of(last))
    tally = Tally(_residents(records, rules), rules.unassessed_days)
    events = [e.event for e in drafting.logged([ccn])[ccn]] + [
        draft.event for draft in drafting.drafts
    ]
    paid = {e.quarter for e in events if e.type == "pbj_payroll" and e.ccn == ccn}
    for quarter in sorted({quarter_of(day) for day in (*days, *tally.residents)}):
        dates = days_of(quarter)
        # Past the last record, residents are only assumed; that is worth it if hours await them.
        if dates[-1] > date.today() or (dates[0] > last and quarter not in paid):
            continue
        starts_late = first > dates[0] - timedelta(rules.unassessed_days)
        yield Census(
            ccn=ccn,
            date=dates[-1],
            quarter=quarter,
            residents=tuple(tally.residents[day] for day in dates),
            rug_iv=dict(sorted(tally.rug_iv[quarter].items())),
            pdpm=dict(sorted(tally.pdpm[quarter].items())),
            provisional=starts_late or last < dates[-1] - QUIET,
        )


def _residents(records: list[list[Record]], rules: SubmissionRules) -> list[list[Assessment]]:
    # A state's Medicaid groups are RUG-IV's 66 only if none of them is anything else.
    medicaid = {r.get(MEDICAID_GROUP).upper() for own in records for r in own} - {"", "AAA"}
    rug_items = (*RUG_COLUMNS, *[MEDICAID_GROUP] * (medicaid <= rules.rug_minutes.keys()))
    return [
        [
            Assessment(r.target_date, _kind(r), r.day("A1600"), *_groups(r, rug_items, rules))
            for r in own
        ]
        for own in records
    ]


def _kind(record: Record) -> str:
    return {ENTRY: "entry", DEATH: "death", NONE: "assessment"}.get(record.tracking, "discharge")


def _groups(
    record: Record, rug_items: Sequence[str], rules: SubmissionRules
) -> tuple[str | None, str | None]:
    """The RUG-IV and PDPM groups: None if the record gives none, "" if not a valid one."""
    hipps = record.get(HIPPS).upper()
    # PDPM's HIPPS codes are four letters and a digit; before them, the RUG group came first.
    is_pdpm = bool(re.fullmatch(r"[A-Z]{4}[01Z]", hipps))
    rug = next(filter(None, map(record.get, rug_items)), "" if is_pdpm else hipps[:3]).upper()
    pdpm = next(filter(None, map(record.get, PDPM_COLUMNS)), hipps[2] if is_pdpm else "")
    return (
        (rug if rug in rules.rug_minutes else "") if rug else None,
        (nursing_group(pdpm, rules.nursing_groups) or "") if pdpm else None,
    )
