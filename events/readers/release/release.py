"""One month's tables, read into its snapshot."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple

from ...base import Draft, Origin
from ...months import Month
from .. import cells
from ..ahead import beside
from ..columns import Columns
from ..sources import hashing
from ..tables import Keep, Progress, Table
from . import measures, provider, states, surveys
from .dating import processing_month
from .layouts import NAMES, PROCESSING_DATE, Layout, Part
from .pages import drop_edges, is_whole
from .snapshot import Snapshot

ROSTERS = ("provider", "mds", "claims")  # these list every open home
NATIONAL_STATES = 50


class Release(NamedTuple):
    month: Month
    parts: list[Part]

    def read(self, progress: Progress, meanwhile: Callable[[], object] = tuple) -> Snapshot:
        """Files are read and hashed on other threads, ahead of the work on their rows."""
        snapshot = Snapshot(self.month)
        order = list(NAMES)  # ProviderInfo first: its names and states rank highest
        parts = sorted(self.parts, key=lambda part: order.index(part.layout))
        with (
            beside(lambda part: _select(part, self.month, progress), parts) as selected,
            hashing(part.table.source for part in parts),
        ):
            meanwhile()
            for layout, same in groupby(parts, key=lambda part: part.layout):
                tables = [part.table for part in same]
                listed = [_add(layout, table, next(selected), snapshot) for table in tables]
                if not is_whole(tables):
                    drop_edges(layout, tables, listed, snapshot)
                elif layout in ROSTERS:
                    _mark_roster(set().union(*listed), snapshot)
        return snapshot


def _select(part: Part, month: Month, progress: Progress) -> Columns:
    layout, table = part
    keep: Keep = None
    required: Iterable[str]
    if layout == "provider":
        wanted, required = provider.COLUMNS, ["ccn"]
    elif layout == "citations":
        wanted, required = surveys.CITATION_COLUMNS, ["ccn", *surveys.CITATIONS_REQUIRED]
        keep = ("prefix", surveys.is_health_prefix)
    elif layout == "survey_dates":
        wanted = required = surveys.DATE_COLUMNS
    elif layout == "averages":
        wanted, required = states.AVERAGE_COLUMNS, ["state"]
    elif layout == "cut_points":
        wanted = required = states.CUT_POINT_COLUMNS
    else:
        wanted, required = measures.measure_columns(layout), ["ccn", "code", "value"]
        keep = ("code", measures.is_rated)
    columns = table.select({**wanted, "processing_date": PROCESSING_DATE}, required, keep, progress)
    if "processing_date" in columns:
        columns.parsed("processing_date", lambda cell: _same_month(cell, month))
    return columns.without("ccn", _is_no_nursing_home) if layout == "qrp" else columns


def _add(layout: Layout, table: Table, columns: Columns, snapshot: Snapshot) -> list[str]:
    """Add a table to the snapshot, and give the CCN of each of its rows."""
    if layout in ("averages", "cut_points"):
        read = states.read_averages if layout == "averages" else states.read_cut_points
        origins = (Origin(table.source.basename, table.source.digest, n) for n in columns.lines)
        snapshot.shared += map(Draft, list(read(columns, snapshot)), origins)
        return []
    homes = columns.parsed("ccn", cells.ccn)
    snapshot.identify(table, columns, homes, layout)
    ccns = homes.by_row()
    if layout == "provider":
        provider.read_provider(columns, ccns, snapshot)
    elif layout == "citations":
        surveys.read_citations(table, columns, ccns, snapshot)
    elif layout == "survey_dates":
        surveys.read_survey_dates(table, columns, ccns, snapshot)
    else:
        measures.read_measures(layout, columns, ccns, snapshot)
    return ccns


def _same_month(cell: str, month: Month) -> None:
    if processing_month(cell) != month:
        raise ValueError(f"{cell.strip()} is not in {month}: a file holds one release")


def _is_no_nursing_home(ccn: str) -> bool:
    """The QRP's national and swing-bed files share the layout of its provider file."""
    return bool(re.fullmatch(r"NATION|\d\d[UWYZ]\d{3}|\d\d[01]\d{3}", ccn.strip().upper()))


def _mark_roster(ccns: set[str], snapshot: Snapshot) -> None:
    national = len({ccn[:2] for ccn in ccns}) >= NATIONAL_STATES
    marks = {"roster": True, "national": True} if national else {"roster": True}
    for ccn in ccns:
        snapshot.homes[ccn].facts.update(marks)
