"""What a home's records lack: time that a sample looks at, or items that a measure reads."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from ...events.readers.mds_records.record import ENTRY, NONE
from ..residents.streams import Dated, stays
from .items import columns
from .outcomes import Quarter
from .specifications import Test

Streams = Sequence[Sequence[Dated]]  # a home's residents' records, each in order
QUIET = timedelta(31)  # a home that has no record for so long has not given them all
PART_A = timedelta(100)  # the most that Medicare covers


def gaps(streams: Streams, quarter: Quarter) -> dict[str, str]:
    """For each sample that the records do not cover, why."""
    first, last = min(s[0].day for s in streams), max(s[-1].day for s in streams)
    found: dict[str, str] = {}
    # A resident who came before the first record shows that the home is older than the records.
    if any(s[0].tracking != ENTRY and _entered(s[0]) < first for s in streams):
        needed = _needed(quarter)
        why = f"the records start on {first}, and the measures look back to {min(needed.values())}"
        found = {sample: why for sample, day in needed.items() if first > day + QUIET}
    if all(each.tracking == NONE for stream in streams for each in stream):
        found = dict.fromkeys(quarter.firsts, "no record is an entry or a discharge (A0310F)")
    # A quiet month means little in a very small home.
    is_busy = len({stream[-1].day for stream in streams}) >= 20
    if last < (quarter.last - QUIET if is_busy else quarter.firsts["long_stay"]):
        found = dict.fromkeys(quarter.firsts, f"the records end on {last}, before {quarter.last}")
    return found


def lacking(streams: Streams, items: Iterable[str]) -> list[str]:
    """Those that no record has, even as skipped."""
    return [item for item in dict.fromkeys(items) if not _has(streams, columns(item))]


def unknown(streams: Streams, covariates: Mapping[str, Test]) -> list[str]:
    """Those of which no record has any item."""
    read = {name: list(test.items()) for name, test in covariates.items()}
    return [name for name, items in read.items() if items and not _has(streams, items)]


def _has(streams: Streams, names: Sequence[str]) -> bool:
    return any(name in e.record.items for stream in streams for e in stream for name in names)


def _entered(first: Dated) -> date:
    return first.record.day("A1600") or stays([first])[0].entry


def _needed(quarter: Quarter) -> dict[str, date]:
    """The day of the earliest assessment that each sample is likely to select."""
    windows, firsts = quarter.windows, quarter.firsts
    return {
        "long_stay": quarter.last - timedelta(windows.target + windows.look_back),
        "short_stay": firsts["short_stay"] - timedelta(windows.initial),
        "part_a": firsts["part_a"] - PART_A,
    }
