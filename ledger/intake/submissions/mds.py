"""MDS records to a census for each quarter. Nothing of a resident leaves this module."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta

from ....events.base import Origin
from ....events.readers.batch import Found
from ....events.readers.mds_records import DEATH, ENTRY, NONE, Record, read_homes
from ....events.readers.mds_records.record import NEW
from ....events.readers.sources import joint_digest
from ....events.submissions import Census, Quarter, days_of, quarter_of
from ....projections.causes import listing
from ....projections.facts.filings import Filings
from ....projections.staffing.census import Assessment, Tally
from ....projections.staffing.filings import census_of
from .drafting import Drafting
from .grouping import ITEMS, Grouping

# The log keeps each event's file name, and those of MDS records often name the resident.
FILE = "MDS records"
ADMISSION = "01"  # A0310A
KINDS = {ENTRY: "entry", DEATH: "death", NONE: "assessment"}  # the rest are discharges

# When a batch is taken for a part of a quarter's records. CMS has no such rule: it has them all.
QUIET = timedelta(14)  # with no record, up to the quarter's end
MOST_UNSEEN = 0.05  # of the resident days
MOST_OVERDUE = 0.2  # of the residents on the last day


def take_records(files: Sequence[Found], drafting: Drafting) -> None:
    sources = list(dict.fromkeys(found.source for found in files))
    homes, notes = read_homes(sources, ("A1700", *ITEMS), drafting.ccn, drafting.progress)
    for note in notes:
        drafting.warn(note)
    origin = Origin(FILE, joint_digest(source.digest for source in sources))
    for ccn, residents in homes.items():
        last = _last_day(residents.values())
        censuses = list(_censuses(ccn, residents.values(), last, drafting))
        doubts: dict[str, list[Quarter]] = defaultdict(list)
        for census, doubt in censuses:
            drafting.add(census, origin)
            if doubt:
                doubts[doubt].append(census.quarter)
        if not censuses:
            drafting.warn(f"The MDS records of home {ccn} are all of a quarter that has not ended.")
        elif days_of(quarter := quarter_of(last))[-1] > date.today():
            drafting.warn(
                f"The MDS records of home {ccn} give no census for {quarter}, which has not ended: "
                "give them again when it has."
            )
        for doubt, quarters in doubts.items():
            drafting.warn(
                f"The census of home {ccn} is provisional for {listing(quarters, most=8)}: {doubt}."
            )


def _last_day(residents: Collection[Sequence[Record]]) -> date:
    latest = max((r for own in residents for r in own), key=lambda record: record.target_date)
    if (last := latest.target_date) > date.today():
        raise latest.refusal(f"{last} is in the future")
    return last


def _censuses(
    ccn: str, residents: Collection[Sequence[Record]], last: date, drafting: Drafting
) -> Iterator[tuple[Census, str]]:
    """Each quarter's, and why it is provisional, if it is."""
    records = [record for own in residents for record in own]
    # A correction is sent long after its record, and says nothing of what else the batch has.
    first = min(r.target_date for r in [r for r in records if r.action == NEW] or records)
    rules = drafting.rules(quarter_of(last))
    grouping = Grouping(records, rules)
    tally = Tally(
        ([_assessment(r, grouping) for r in own] for own in residents), rules.unassessed_days
    )
    for note in grouping.notes(ccn):
        drafting.warn(note)

    filings = drafting.filings([ccn])[ccn]
    dated = {quarter_of(record.target_date) for record in records}
    for quarter in sorted(dated | set(map(quarter_of, tally.residents))):
        dates = days_of(quarter)
        # Past the last record, residents are only assumed; that is worth it if hours await them.
        if dates[-1] > date.today() or (dates[0] > last and not filings.of(quarter, "pbj_payroll")):
            continue
        counts = tuple(tally.residents[day] for day in dates)
        if first > dates[0] - timedelta(rules.unassessed_days) or last < dates[-1] - QUIET:
            doubt = (
                "a quarter needs the MDS records of the five months before it, and up to its end"
            )
        else:
            doubt = _gaps(tally, quarter, counts) or _shrunk(filings, quarter, counts)
        census = Census(
            ccn=ccn,
            date=dates[-1],
            quarter=quarter,
            residents=counts,
            rug_iv=dict(sorted(tally.rug_iv[quarter].items())),
            pdpm=dict(sorted(tally.pdpm[quarter].items())),
            pdpm_from_items=tally.from_items[quarter],
            awaiting_group=tally.awaiting[quarter]
            if tally.rug_iv[quarter] or tally.pdpm[quarter]
            else 0,
            provisional=bool(doubt),
        )
        yield census, doubt


def _assessment(record: Record, grouping: Grouping) -> Assessment:
    groups = grouping.of(record)
    return Assessment(
        day=record.target_date,
        kind=KINDS.get(record.tracking, "discharge"),
        entered=record.day("A1600"),
        admission=record.code("A0310A") == ADMISSION,
        rug_iv=groups.rug_iv,
        pdpm=groups.pdpm,
        from_items=groups.from_items,
    )


def _gaps(tally: Tally, quarter: Quarter, counts: Sequence[int]) -> str:
    """What the body of the records shows to be missing. One resident's lapse shows nothing."""
    unseen, overdue = tally.unseen[quarter], tally.overdue[quarter]
    if len(unseen) > 1 and unseen.total() > MOST_UNSEEN * sum(counts):
        return "several residents were in the home before their records start, or between them"
    if overdue > max(1, MOST_OVERDUE * counts[-1]):
        return "the records of many residents stop early, with no discharge"
    return ""


def _shrunk(filings: Filings, quarter: Quarter, counts: Sequence[int]) -> str:
    """All the records of a few residents look whole by themselves."""
    known = census_of(filings, quarter)
    if known and not known.provisional and 2 * sum(counts) < sum(known.residents):
        return (
            "it has under half the resident days of the census already given, which stays; "
            "if that one is wrong, retract it"
        )
    return ""
