"""Pages of CMS's API, which may be only some of a dataset."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from .. import cells
from ..tables import Table
from .layouts import CCN, NAMES, Layout
from .snapshot import Snapshot

_FACTS = {"citations": ("citation_rows", "disputes"), "survey_dates": ("standard_dates",)}


class _Record(NamedTuple):
    total: int  # of its dataset, which tells one state's pages from another's
    place: int
    row: tuple[str, ...]


def _records(table: Table) -> list[_Record]:
    if not table.total_rows:
        return []
    rows = enumerate(table.rows(), table.offset)
    return [_Record(table.total_rows, place, tuple(row)) for place, (_, row) in rows]


def is_whole(tables: Sequence[Table]) -> bool:
    """False for some of the pages of a dataset. A record that is given twice counts once."""
    if not (records := {record for table in tables for record in _records(table)}):
        return True
    unpaged = sum(1 for table in tables if not table.total_rows for _ in table.rows())
    held = Counter(record.total for record in records)
    return all(count + unpaged >= total for total, count in held.items())


def cut_off(tables: Sequence[Table], listed: Sequence[Iterable[str]]) -> set[str]:
    """Of the homes `listed`, those at the edge of a page, which may go on where no page is."""
    if is_whole(tables):
        return set()
    held = {(total, place) for table in tables for total, place, _ in _records(table)}
    cut = set()
    for table in tables:
        at = table.locate({"ccn": CCN})["ccn"]
        for total, place, row in _records(table):
            if any(0 <= n < total and (total, n) not in held for n in (place - 1, place + 1)):
                with suppress(ValueError):  # the row of no home, such as the nation's
                    cut.add(cells.ccn(row[at]))
    return cut & set().union(*listed)


def drop_edges(layout: Layout, ccns: Iterable[str], snapshot: Snapshot) -> None:
    for ccn in ccns:
        listing = snapshot.homes[ccn]
        del listing.where[layout]
        for fact in _FACTS.get(layout, (layout,)):
            listing.facts.pop(fact, None)
        if listing.facts.keys() <= {"name", "state"}:
            del snapshot.homes[ccn]


def left_out(layout: Layout, ccn: str) -> str:
    return f"{NAMES[layout]} of home {ccn} is left out: it runs on to a page that is not here."
