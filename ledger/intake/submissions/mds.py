"""MDS records to a census for each quarter. Nothing of a resident leaves this module."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from ....events.base import Origin
from ....events.errors import Refused, quoted
from ....events.readers.batch import Found
from ....events.readers.mds_records import DISCHARGES, ENTRY, NONE, Record, read_records, standing
from ....events.readers.sources import joint_digest
from ....events.readers.submissions.indexes import nursing_group
from ....events.submissions import Census, days_of, quarter_of
from ....projections.causes import listing
from ....projections.rules.submissions import SubmissionRules
from ....projections.staffing.census import Assessment, Tally
from .drafting import Drafting

# The log keeps each event's file name, and those of MDS records often name the resident.
FILE = "MDS records"
DEATH = "12"
HIPPS, MEDICAID_GROUP = "Z0100A", "Z0200A"
RUG_COLUMNS, PDPM_COLUMNS = ("RUG_IV", "RUG"), ("PDPM",)
# Records that stop more than this before a quarter's end may lack its last discharges.
QUIET = timedelta(14)


def take_records(files: Sequence[Found], drafting: Drafting) -> None:
    sources = list(dict.fromkeys(found.source for found in files))
    records: list[Record] = []
    for done, source in enumerate(sources, 1):
        records += read_records(source, (HIPPS, MEDICAID_GROUP, *RUG_COLUMNS, *PDPM_COLUMNS))
        drafting.progress("Reading MDS records", done, len(sources))
    homes: dict[str, list[Record]] = defaultdict(list)
    for record in standing(records):
        if not (ccn := record.ccn if record.get("A0100B") else drafting.ccn):
            raise record.refusal("the record names no home: give A0100B, or --ccn")
        if record.target_date > date.today():
            raise record.refusal(f"{record.target_date} is in the future")
        homes[ccn].append(record)
    if not homes:
        raise Refused("no MDS record is there, or every one is inactivated", sources[0].name)
    origin = Origin(FILE, joint_digest(source.digest for source in sources))
    for ccn, own in sorted(homes.items()):
        censuses = list(_censuses(ccn, own, drafting))
        for census in censuses:
            drafting.add(census, origin)
        if not censuses:
            drafting.warn(f"The MDS records of home {ccn} are all of a quarter that has not ended.")
        elif doubted := [census.quarter for census in censuses if census.provisional]:
            drafting.warn(
                f"The census of home {ccn} is provisional for {listing(doubted, most=8)}: a "
                "quarter needs the MDS records of the five months before it, and up to its end."
            )


def _censuses(ccn: str, records: list[Record], drafting: Drafting) -> Iterator[Census]:
    days = [record.target_date for record in records]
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


def _residents(records: list[Record], rules: SubmissionRules) -> list[list[Assessment]]:
    """A record without a Social Security number joins the one resident of that name and birth."""
    numbers: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for record in records:
        if record.get("A0600A") and all(name := _name(record)):
            numbers[name].add(record.resident)
    # A state's Medicaid groups are RUG-IV's 66 only if none of them is anything else.
    medicaid = {record.get(MEDICAID_GROUP).upper() for record in records} - {"", "AAA"}
    rug_items = (*RUG_COLUMNS, *[MEDICAID_GROUP] * (medicaid <= rules.rug_minutes.keys()))
    residents = defaultdict(list)
    for record in records:
        known = () if record.get("A0600A") else numbers.get(_name(record), ())
        resident = min(known) if len(known) == 1 else record.resident
        groups = _groups(record, rug_items, rules)
        day, entered = record.target_date, record.day("A1600")
        residents[resident].append(Assessment(day, _kind(record), entered, *groups))
    return list(residents.values())


def _name(record: Record) -> tuple[str, ...]:
    return tuple(record.get(item).upper() for item in ("A0500A", "A0500C", "A0900"))


def _kind(record: Record) -> str:
    code = record.code("A0310F") or NONE
    if code not in (ENTRY, *DISCHARGES, NONE):
        raise record.refusal(f"A0310F: {quoted(record.get('A0310F'))} is not 01, 10, 11, 12 or 99")
    return {ENTRY: "entry", DEATH: "death", NONE: "assessment"}.get(code, "discharge")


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
