"""One month's tables, and their scanning."""

from collections.abc import Iterator
from typing import NamedTuple

from ...base import Draft, Origin
from ...months import Month, month_of
from ..ahead import beside
from ..columns import Columns
from ..tables import Progress
from . import intervals, states
from .dating import processing_day
from .held import Held
from .issues import Issues, latest_first
from .layouts import NAMES, Layout, Part
from .pages import cut_off, is_whole, left_out
from .scan import SUBJECTS, Scan
from .selection import lacking, select
from .snapshot import Snapshot

ROSTERS = ("provider", "mds", "claims")  # these list every open home
NATIONAL_STATES = 50
MEASURE_CODES_SINCE = "2019-04"

_SHARED = {
    "averages": states.read_averages,
    "cut_points": states.read_cut_points,
    "intervals": intervals.read_intervals,
}


class Release(NamedTuple):
    month: Month
    parts: list[Part]

    def scan(self, progress: Progress) -> Scan:
        """Files are read on another thread, ahead of the work on their columns."""
        scan = Scan(self.month)
        tables = {name: latest_first([p for p in self.parts if p.layout == name]) for name in NAMES}
        parts = [part for issues in tables.values() for issue in issues for part in issue]
        later = Issues() if any(len(issues) > 1 for issues in tables.values()) else None
        with beside(lambda part: select(part, progress), parts) as selected:
            for layout, issues in tables.items():
                _scan_table(layout, issues, selected, later, scan)
        if self.month < MEASURE_CODES_SINCE and (tables["mds"] or tables["claims"]):
            scan.warnings.append(
                f"In the release of {self.month}, quality measures that CMS gave other codes "
                "before April 2019 are not read."
            )
        return scan


def _scan_table(
    layout: Layout,
    issues: list[list[Part]],
    selected: Iterator[Columns],
    later: Issues | None,
    scan: Scan,
) -> None:
    held, start = [], len(scan.shared)
    for age, issue in enumerate(issues):
        read = [(part, next(selected)) for part in issue]
        for part, columns in read:
            scan.warnings += lacking(part, columns, scan.month)
            scan.warnings += _of_its_date(layout, columns, scan.month)
            if layout in _SHARED:
                at = start if age else len(scan.shared)  # the last for a state counts
                scan.shared[at:at] = _shared(part, columns, scan)
            elif layout in SUBJECTS:
                left = later.remainder(part, columns, scan.warnings) if later else columns
                held.append(Held(part, left, outranked=age > 0))
        if later and layout not in _SHARED:
            for part, columns in read:
                later.note(part, columns)
    for each in held:
        scan.hold(each)
    tables, listed = [each.table for each in held], [each.homes for each in held]
    if is_whole(tables):
        if layout in ROSTERS:
            prefixes = {ccn[:2] for homes in listed for ccn in homes}
            scan.rosters[layout] = len(prefixes) >= NATIONAL_STATES
    elif layout != "provider":  # which has one row a home
        scan.cut[layout] = cut_off(tables, listed)
        scan.warnings += [left_out(layout, ccn) for ccn in sorted(scan.cut[layout])]


def _shared(part: Part, columns: Columns, scan: Scan) -> list[Draft]:
    events = list(_SHARED[part.layout](columns, Snapshot(scan.month, warnings=scan.warnings)))
    file, digest, _ = part.origin
    lines = columns.lines or [part.table.header_line]
    return [Draft(e, Origin(file, digest, line)) for e, line in zip(events, lines, strict=False)]


def _of_its_date(layout: Layout, columns: Columns, month: Month) -> Iterator[str]:
    if "processing_date" not in columns or not len(columns):
        return
    day = processing_day(columns.text["processing_date"].at(0))
    if month_of(day) != month:
        yield f"The release of {month} repeats the {NAMES[layout]} of {month_of(day)}."
    if day.month == 1 and 1 < day.day <= 12:
        yield (
            f"{columns.file} is dated {day}, but CMS dates a release the 1st. If a program took "
            f"{day.day:02}/01/{day.year} to have the day first, its survey dates are wrong too: "
            "`fivestar undo`, and ingest the original file."
        )
