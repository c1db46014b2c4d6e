"""From files to each home's residents, with their standing records in order of date."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ...errors import Refused
from ...progress import Progress, no_progress
from ..sources import Source
from .corrections import standing
from .files import read_records
from .identity import identify
from .record import Record


class Homes(NamedTuple):
    residents: dict[str, dict[str, list[Record]]]  # by CCN, then by the surest identifier
    notes: list[str]  # of what was left out; they name no resident


def read_homes(
    sources: Sequence[Source],
    items: Collection[str] = (),
    ccn: str | None = None,
    progress: Progress = no_progress,
) -> Homes:
    """`ccn` is the home of records that name none."""
    records: list[Record] = []
    for done, source in enumerate(sources, 1):
        records += read_records(source, items)
        progress("Reading MDS records", done, len(sources))
    tests = sum(record.is_test for record in records)
    if not (kept := standing(records)):
        cause = "no MDS record is there, or every one is inactivated or marked as a test"
        raise Refused(cause, sources[0].name if sources else "MDS records")
    notes = [f"MDS records marked as tests (PRODN_TEST_CD) were left out: {tests:,}."]
    homes = _by_home(kept, ccn)
    return Homes({ccn: _by_resident(homes[ccn]) for ccn in sorted(homes)}, notes if tests else [])


def _by_home(records: Sequence[Record], default: str | None) -> dict[str, list[Record]]:
    homes: dict[str, list[Record]] = defaultdict(list)
    unnamed: list[Record] = []
    for record in records:
        (homes[record.ccn] if record.get("A0100B") else unnamed).append(record)
    named = ((ccn, record) for ccn, own in homes.items() for record in own if unnamed)
    ccns = {_facility(record): ccn for ccn, record in named if record.get("FAC_ID")}
    for record in unnamed:
        if not (ccn := ccns.get(_facility(record), default)):
            raise record.refusal("the record names no home: give A0100B, or --ccn")
        homes[ccn].append(record)
    return homes


def _facility(record: Record) -> tuple[str, str]:
    return record.get("STATE_CD").upper(), record.get("FAC_ID").upper()


def _by_resident(records: Iterable[Record]) -> dict[str, list[Record]]:
    ordered = sorted(records, key=lambda record: record.target_date)
    residents = defaultdict(list)
    for record, resident in zip(ordered, identify(ordered), strict=True):
        residents[resident or record.resident].append(record)  # which refuses a nameless one
    return dict(residents)
