"""One resident's MDS records to stays and episodes: the QM manual's chapter 4.

The measures select among each stay's records, and take the chapter to the letter. stays.py gives
only dates, for a whole extract at once. It lists its departures, any of which would here change
who is in a sample.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from ...events.readers.mds_records.reasons import ADMISSION_DUE, FIVE_DAY_DUE, OTHER_DUE
from ...events.readers.mds_records.record import DISCHARGES, ENTRY, NONE, Record

ITEMS = ("A1700", "ITM_SBST_CD")
RETURN_ANTICIPATED, RETURN_DAYS = "11", 30
OBRA = ("01", "02", "03", "04", "05", "06")  # A0310A
DAY = timedelta(1)

# "Identifiers and Sorting Rules": the order of records that have one target date.
_RECORD_TYPES = {ENTRY: 1, "10": 8, "11": 9, "12": 10}
_SUBSET_TYPES = {"NC": 7, "NQ": 6, "NP": 5}


class Dated(NamedTuple):
    day: date  # the target date
    tracking: str  # A0310F
    record: Record


class Stay(NamedTuple):
    entry: date
    end: date | None  # None while it goes on
    is_reentry: bool
    records: list[Dated]
    is_imputed: bool = False  # its entry record is missing


class Episode(NamedTuple):
    stays: list[Stay]
    end: date  # the period's last day, if it goes on
    days: int  # cumulative days in facility


def in_order(records: Iterable[Record]) -> list[Dated]:
    """Oldest first. The order given stands in for CMS's assessment ID, which breaks ties."""
    dated = [Dated(record.target_date, record.tracking, record) for record in records]
    return sorted(dated, key=lambda each: (each.day, _record_type(each)))


def latest_episode(stream: Iterable[Dated], last: date) -> Episode | None:
    """As it stood on the last day of a period."""
    found = stays([each for each in stream if each.day <= last])
    if not found:
        return None
    admission = max(index for index, stay in enumerate(found) if not stay.is_reentry)
    own = found[admission:]
    days = sum(max(((stay.end or last + DAY) - stay.entry).days, 1) for stay in own)
    return Episode(own, own[-1].end or last, days)


def stays(stream: list[Dated]) -> list[Stay]:
    found: list[Stay] = []
    before: Dated | None = None
    for run in _runs(stream):
        first, last = run[0], run[-1]
        entry = first.day if first.tracking == ENTRY else _imputed_entry(first, before)
        if before is None:
            is_reentry = False
        elif before.tracking in DISCHARGES:
            is_soon = (entry - before.day).days <= RETURN_DAYS
            is_reentry = before.tracking == RETURN_ANTICIPATED and is_soon
        else:  # "Missing Discharge Records"
            found[-1] = found[-1]._replace(end=before.day)
            is_reentry = first.record.number("A1700") == 2
        end = last.day if last.tracking in DISCHARGES else None
        found.append(Stay(entry, end, is_reentry, run, first.tracking != ENTRY))
        before = last
    return found


def _runs(stream: list[Dated]) -> Iterator[list[Dated]]:
    """Each stay's records. Of adjacent entries, or adjacent discharges, the latest is kept."""
    run: list[Dated] = []
    for each in stream:
        if run:
            before = run[-1].tracking
            if before == each.tracking == ENTRY or (
                before in DISCHARGES and each.tracking in DISCHARGES
            ):
                run.pop()
            elif each.tracking == ENTRY or before in DISCHARGES:
                yield run
                run = []
        run.append(each)
    if run:
        yield run


def _imputed_entry(problem: Dated, discharge: Dated | None) -> date:
    """Table 4-1, and the steps under it."""
    record = problem.record
    entry, reason = record.day("A1600"), record.code("A0310A")
    is_five_day = record.code("A0310B") == "01"
    if is_five_day or reason in OBRA:
        latest = record.day("A2300") or problem.day
        due = FIVE_DAY_DUE if is_five_day else ADMISSION_DUE if reason == "01" else OTHER_DUE
        earliest = latest - timedelta(due)
        entry = entry if entry and earliest <= entry <= latest else earliest
    entry = entry or problem.day
    return max(entry, discharge.day + DAY) if discharge else entry


def _record_type(each: Dated) -> int:
    if each.tracking != NONE:
        return _RECORD_TYPES[each.tracking]
    return _SUBSET_TYPES.get(each.record.get("ITM_SBST_CD").upper() or _subset(each.record), 2)


def _subset(record: Record) -> str:
    """The item subset, where an extract leaves it out."""
    if (reason := record.code("A0310A")) in OBRA:
        return "NQ" if reason in ("02", "06") else "NC"
    return "NP" if record.code("A0310B") == "01" else ""
