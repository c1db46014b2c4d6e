"""Tables grouped into monthly releases, and a release read into its snapshot."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ...base import Draft, Origin
from ...errors import Refused
from ...months import Month, month_of
from .. import cells
from ..columns import Columns
from ..tables import Keep, Progress, Table, Wanted
from . import measures, provider, states, surveys
from .layouts import NAMES, PROCESSING_DATE, Layout
from .snapshot import Snapshot

UNDATED = ("qrp", "cut_points")  # CMS gives these no Processing Date
ROSTERS = ("provider", "mds", "claims")  # these list every open home
NATIONAL_STATES = 50


class Part(NamedTuple):
    layout: Layout
    table: Table

    @property
    def origin(self) -> Origin:
        return Origin(self.table.source.basename, self.table.source.digest)


class Release(NamedTuple):
    month: Month
    parts: list[Part]

    def read(self, progress: Progress) -> Snapshot:
        snapshot = Snapshot(self.month)
        for layout in NAMES:  # ProviderInfo first: its names and states rank highest
            tables = [part.table for part in self.parts if part.layout == layout]
            listed = [_read(layout, table, snapshot, progress) for table in tables]
            if _is_whole(tables):
                if layout in ROSTERS:
                    _mark_roster({ccn for ccns in listed for ccn in ccns}, snapshot)
            elif layout != "provider":
                _drop_edges(layout, tables, listed, snapshot)
        return snapshot


def group(parts: Sequence[Part], month: Month | None) -> list[Release]:
    """By month. An undated table takes that of its neighbours, or of its name."""
    dated = {id(part): _processing_month(part, month) for part in parts}
    releases: dict[Month, list[Part]] = defaultdict(list)
    for part in parts:
        source = part.table.source
        near = {dated[id(p)] for p in parts if p.table.source.container == source.container}
        found = (
            dated[id(part)]
            or month
            or _only(near)
            or _month_in(source.basename)
            or _only(dated.values())
        )
        if not found:
            raise Refused(
                f"{NAMES[part.layout]} has no Processing Date, so its month is unknown: ingest "
                "it with the rest of its release, or give --month",
                source.name,
                part.table.header_line,
            )
        releases[found].append(part)
    return [Release(*release) for release in sorted(releases.items())]


def _processing_month(part: Part, given: Month | None) -> Month | None:
    table = part.table
    required = () if given or part.layout in UNDATED else ("date",)
    index = table.locate({"date": PROCESSING_DATE}, required).get("date")
    if index is None:
        return None
    for line, row in islice(table.rows(), 1):
        try:
            return _month(row[index])
        except ValueError as error:
            raise table.refusal(f"{table.titles[index]}: {error}", line) from None
    raise table.refusal("a header, but no rows: is the file cut off?")


def _month(cell: str) -> Month:
    """A release is dated the 1st, which tells 01/06/2026 from 06/01/2026."""
    readings = []
    for day_first in (False, True):
        with suppress(ValueError):
            readings.append(cells.day(cell, day_first))
    firsts = [day for day in readings if day.day == 1]
    return month_of((firsts or readings or [cells.day(cell)])[0])


def _only(months: Iterable[Month | None]) -> Month | None:
    distinct = set(months) - {None}
    return distinct.pop() if len(distinct) == 1 else None


def _month_in(name: str) -> Month | None:
    for text in re.findall(r"(?<![a-z])[a-z]{3,9}_?20\d\d|20\d\d-\d\d", name.lower()):
        with suppress(ValueError):
            return cells.month(text)
    return None


def _read(layout: Layout, table: Table, snapshot: Snapshot, progress: Progress) -> list[str]:
    """Add a table to the snapshot, and give the CCN of each of its rows."""

    def select(wanted: Wanted, required: Iterable[str], keep: Keep = None) -> Columns:
        columns = table.select(
            {**wanted, "processing_date": PROCESSING_DATE}, required, keep, progress
        )
        if "processing_date" in columns:
            columns.parse("processing_date", lambda cell: _same_month(cell, snapshot.month))
        return columns

    if layout in ("averages", "cut_points"):
        if layout == "averages":
            columns = select(states.AVERAGE_COLUMNS, ["state"])
            events = list(states.read_averages(columns, snapshot))
        else:
            columns = select(states.CUT_POINT_COLUMNS, states.CUT_POINT_COLUMNS)
            events = list(states.read_cut_points(columns, snapshot))
        source = table.source
        origins = (Origin(source.basename, source.digest, line) for line in columns.lines)
        snapshot.shared += map(Draft, events, origins)
        return []

    if layout == "provider":
        columns = select(provider.COLUMNS, ["ccn"])
    elif layout == "citations":
        required = ("ccn", *surveys.CITATIONS_REQUIRED)
        columns = select(surveys.CITATION_COLUMNS, required, ("prefix", surveys.is_health_prefix))
    elif layout == "survey_dates":
        columns = select(surveys.DATE_COLUMNS, surveys.DATE_COLUMNS)
    else:
        wanted = measures.measure_columns(layout)
        columns = select(wanted, ["ccn", "code", "value"], ("code", measures.is_rated))
        if layout == "qrp":
            columns = columns.without("ccn", _is_no_nursing_home)
    ccns = columns.parse("ccn", cells.ccn)
    snapshot.identify(table, columns, ccns, layout)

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
    if _month(cell) != month:
        raise ValueError(f"{cell.strip()} is not in {month}: a file holds one release")


def _is_no_nursing_home(ccn: str) -> bool:
    """The QRP's national and swing-bed files share the layout of its provider file."""
    return bool(re.fullmatch(r"NATION|\d\d[UWYZ]\d{3}|\d\d[01]\d{3}", ccn.strip().upper()))


def _mark_roster(ccns: set[str], snapshot: Snapshot) -> None:
    national = len({ccn[:2] for ccn in ccns}) >= NATIONAL_STATES
    marks = {"roster": True, "national": True} if national else {"roster": True}
    for ccn in ccns:
        snapshot.homes[ccn].facts.update(marks)


def _is_whole(tables: Sequence[Table]) -> bool:
    """False for some of the pages of a dataset in CMS's API."""
    totals = [table.total_rows for table in tables if table.total_rows]
    return not totals or sum(_size(table) for table in tables) >= max(totals)


def _size(table: Table) -> int:
    return sum(1 for _ in table.rows())


def _drop_edges(
    layout: Layout, tables: Sequence[Table], listed: Sequence[list[str]], snapshot: Snapshot
) -> None:
    """A home at the edge of a page may have more rows on a page that is not here."""
    starts = {table.offset for table in tables}
    ends = {table.offset + _size(table) for table in tables}
    cut = set()
    for table, ccns in zip(tables, listed, strict=True):
        end = table.offset + _size(table)
        if ccns and table.offset and table.offset not in ends:
            cut.add(ccns[0])
        if ccns and end not in starts and end < (table.total_rows or 0):
            cut.add(ccns[-1])
    fact = {"citations": "citation_rows", "survey_dates": "standard_dates"}.get(layout, layout)
    for ccn in sorted(cut):
        listing = snapshot.homes[ccn]
        del listing.facts[fact], listing.where[layout]
        listing.facts.pop("disputes" if layout == "citations" else "", None)
        if listing.facts.keys() <= {"name", "state"}:
            del snapshot.homes[ccn]
        snapshot.warnings.append(
            f"{NAMES[layout]} of home {ccn} is left out: it runs on to a page that is not here."
        )
