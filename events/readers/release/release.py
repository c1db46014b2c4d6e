"""One month's tables, read into its snapshot."""

from collections.abc import Iterator
from typing import NamedTuple

from ...base import Draft, Origin
from ...months import Month
from .. import cells
from ..ahead import beside
from ..columns import Columns
from ..sources import hashing
from ..tables import Progress
from . import intervals, measures, provider, states, surveys
from .dating import processing_month
from .extracts import set_aside_short
from .issues import Issues, latest_first
from .layouts import NAMES, Layout, Part
from .pages import drop_edges, is_whole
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

    def read(self, progress: Progress) -> Snapshot:
        """Files are read and hashed on other threads, ahead of the work on their rows."""
        snapshot = Snapshot(self.month)
        # ProviderInfo first: its names and states rank highest.
        tables = {name: latest_first([p for p in self.parts if p.layout == name]) for name in NAMES}
        parts = [part for issues in tables.values() for issue in issues for part in issue]
        later = Issues() if any(len(issues) > 1 for issues in tables.values()) else None
        with (
            beside(lambda part: select(part, progress), parts) as selected,
            hashing(part.table.source for part in parts),
        ):
            for layout, issues in tables.items():
                _read_table(layout, issues, selected, later, snapshot)
        set_aside_short(snapshot)
        if self.month < MEASURE_CODES_SINCE and (tables["mds"] or tables["claims"]):
            snapshot.warnings.append(
                f"In the release of {self.month}, quality measures that CMS gave other codes "
                "before April 2019 are not read."
            )
        return snapshot


def _read_table(
    layout: Layout,
    issues: list[list[Part]],
    selected: Iterator[Columns],
    later: Issues | None,
    snapshot: Snapshot,
) -> None:
    listed, start = [], len(snapshot.shared)
    for age, issue in enumerate(issues):
        read = [(part, next(selected)) for part in issue]
        for part, columns in read:
            snapshot.warnings += lacking(part, columns, snapshot.month)
            snapshot.warnings += _repeated(layout, columns, snapshot.month)
            if layout in _SHARED:
                at = start if age else len(snapshot.shared)  # the last for a state counts
                snapshot.shared[at:at] = _shared(part, columns, snapshot)
                continue
            if later:
                columns = later.remainder(part, columns, snapshot.warnings)
            listed.append(_add(part, columns, snapshot, outranked=age > 0))
        if later and layout not in _SHARED:
            for part, columns in read:
                later.note(part, columns)
    tables = [part.table for issue in issues for part in issue]
    if listed and not is_whole(tables):
        drop_edges(layout, tables, listed, snapshot)
    elif layout in ROSTERS:
        _mark_roster(set().union(*listed), snapshot)


def _shared(part: Part, columns: Columns, snapshot: Snapshot) -> list[Draft]:
    events = list(_SHARED[part.layout](columns, snapshot))
    file, digest, _ = part.origin
    lines = columns.lines or [part.table.header_line]
    return [Draft(e, Origin(file, digest, line)) for e, line in zip(events, lines, strict=False)]


def _add(part: Part, columns: Columns, snapshot: Snapshot, outranked: bool) -> list[str]:
    """Add a table of homes to the snapshot, and give the CCN of each of its rows."""
    layout, table = part.layout, part.table
    homes = columns.parsed("ccn", cells.ccn)
    snapshot.identify(table, columns, homes, layout)
    ccns = homes.by_row()
    if layout == "provider":
        provider.read_provider(columns, ccns, snapshot, outranked)
    elif layout == "citations":
        surveys.read_citations(table, columns, ccns, snapshot)
    elif layout == "survey_dates":
        surveys.read_survey_dates(table, columns, ccns, snapshot)
    elif layout in ("mds", "claims", "qrp"):
        measures.read_measures(layout, columns, ccns, snapshot)
    return ccns


def _repeated(layout: Layout, columns: Columns, month: Month) -> list[str]:
    if "processing_date" not in columns or not len(columns):
        return []
    own = processing_month(columns.text["processing_date"].at(0))
    return [f"The release of {month} repeats the {NAMES[layout]} of {own}."] if own != month else []


def _mark_roster(ccns: set[str], snapshot: Snapshot) -> None:
    national = len({ccn[:2] for ccn in ccns}) >= NATIONAL_STATES
    marks = {"roster": True, "national": True} if national else {"roster": True}
    for ccn in ccns:
        snapshot.homes[ccn].facts.update(marks)
