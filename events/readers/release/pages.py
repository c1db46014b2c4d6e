"""Pages of CMS's API, which may be only some of a dataset."""

from collections.abc import Sequence

from ..tables import Table
from .layouts import NAMES, Layout
from .snapshot import Snapshot


def is_whole(tables: Sequence[Table]) -> bool:
    """False for some of the pages of a dataset in CMS's API."""
    totals = [table.total_rows for table in tables if table.total_rows]
    return not totals or sum(_size(table) for table in tables) >= max(totals)


def _size(table: Table) -> int:
    return sum(1 for _ in table.rows())


def cut_off(tables: Sequence[Table], listed: Sequence[list[str]]) -> set[str]:
    """A home at the edge of a page may have more rows on a page that is not here."""
    if is_whole(tables):
        return set()
    starts = {table.offset for table in tables}
    ends = {table.offset + _size(table) for table in tables}
    cut = set()
    for table, ccns in zip(tables, listed, strict=True):
        end = table.offset + _size(table)
        if ccns and table.offset and table.offset not in ends:
            cut.add(ccns[0])
        if ccns and end not in starts and end < (table.total_rows or 0):
            cut.add(ccns[-1])
    return cut


def drop_edges(
    layout: Layout, tables: Sequence[Table], listed: Sequence[list[str]], snapshot: Snapshot
) -> None:
    if layout == "provider":  # one row a home
        return
    fact = {"citations": "citation_rows", "survey_dates": "standard_dates"}.get(layout, layout)
    for ccn in sorted(cut_off(tables, listed)):
        listing = snapshot.homes[ccn]
        del listing.facts[fact], listing.where[layout]
        listing.facts.pop("disputes" if layout == "citations" else "", None)
        if listing.facts.keys() <= {"name", "state"}:
            del snapshot.homes[ccn]
        snapshot.warnings.append(
            f"{NAMES[layout]} of home {ccn} is left out: it runs on to a page that is not here."
        )
