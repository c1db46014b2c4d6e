"""Records as submitted, from submission XML or a table with a column an item."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from ...errors import Refused
from .. import cells, text
from ..formats import format_of, open_tables
from ..sources import Source
from ..tables import Table
from .record import CORE_ITEMS, Record

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_OTHER_TITLES = {
    "A0100B": ("ccn", "C_CCN_NUM"),
    "A2300": ("assessment_date", "target_date", "TRGT_DT"),
    "RSDNT_INTRNL_ID": ("RESIDENT_INTERNAL_ID",),
    "ITM_SBST_CD": ("MDS_ITM_SBST_CD",),
}
# Research extracts (CCW) go on after the item's ID: A0310F_ENTRY_DSCHRG_CD, or G1AA_SELF_BED.
_LONG_TITLE = re.compile(r"([A-Z]{1,2}\d[A-Z\d]*)[_ :]")
_DATES = ("A0900", "A1600", "A1900", "A2000", "A2300", "A2400B", "A2400C")
_DATES_CORRECTED = ("X0400", "X0700A", "X0700B", "X0700C")
_ROOT = re.compile(r"<(\w+:)?ASSESSMENT", re.IGNORECASE)


def item_titles(table: Table, items: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """The titles under which a table may have each item, for `Table.locate` and the like."""
    long: dict[str, list[str]] = {}
    for title in table.titles:
        if found := _LONG_TITLE.match(title.upper()):
            long.setdefault(found[1], []).append(title)
    titles = {}
    for item in items:
        given = long.get(item.upper(), [])
        if len(set(given)) > 1 and not table.has(item):
            raise table.refusal(f'both "{given[0]}" and "{given[1]}" may be item {item}')
        titles[item] = (item, *given, *_OTHER_TITLES.get(item, ()))
    return titles


def is_mds_table(table: Table) -> bool:
    return any(table.has(*titles) for titles in item_titles(table, ("A0310F", "A0310A")).values())


def is_mds_xml(source: Source) -> bool:
    return format_of(source) == "xml" and bool(_ROOT.search(text.preview(source)))


def read_records(source: Source, items: Collection[str] = ()) -> Iterator[Record]:
    """A file's records as submitted, with the core items and `items`. None if it holds no MDS."""
    wanted = _wanted(tuple(items))
    if is_mds_xml(source):
        yield from _from_xml(source, wanted)
    else:
        for table in filter(is_mds_table, open_tables(source)):
            yield from _from_table(table, wanted)


class _Wanted(dict[str, str | None]):
    """An XML tag's item, if that is wanted. A few hundred tags recur in every record."""

    def __init__(self, items: Iterable[str]) -> None:
        self.ids = frozenset(item.upper() for item in items)

    def __missing__(self, tag: str) -> str | None:
        self[tag] = _name(tag) if _name(tag) in self.ids else None
        return self[tag]


@lru_cache(maxsize=4)
def _wanted(items: tuple[str, ...]) -> _Wanted:
    return _Wanted((*CORE_ITEMS, *items))


def _from_table(table: Table, wanted: _Wanted) -> Iterator[Record]:
    found = table.locate(item_titles(table, sorted(wanted.ids)))
    rows = [
        (line, {item: _cell(row[at]) for item, at in found.items()}, hash(tuple(row)))
        for line, row in table.rows()
    ]
    dates = [item for item in (*_DATES, *_DATES_CORRECTED) if item in found]
    day_first = cells.is_day_first({items[item] for _, items, _ in rows for item in dates})
    for line, items, fingerprint in rows:
        if day_first:
            items.update((item, _year_first(items[item])) for item in dates)
        yield Record(items, table.source.name, line, fingerprint)


@lru_cache(maxsize=2**12)
def _cell(cell: str) -> str:
    """MDS's own dash, for not assessed, is kept apart from a spreadsheet's blanks."""
    value = cell.strip()
    return "" if value in (".", "NA", "N/A", "#N/A", "NaN", "nan", "NULL") else value


def _year_first(cell: str) -> str:
    try:
        return f"{cells.day(cell, day_first=True):%Y%m%d}"
    except ValueError:  # told of if the item is used
        return cell


def _from_xml(source: Source, wanted: _Wanted) -> Iterator[Record]:
    document = text.read_text(source).strip()
    root = _parse(document, source.name)
    if _name(root.tag) == "ASSESSMENT":
        yield Record(_items(root, wanted), source.name, 1, hash(document))
        return
    for element in root.iter():
        if _name(element.tag) == "ASSESSMENT":
            fingerprint = hash(tuple((child.tag, child.text) for child in element))
            yield Record(_items(element, wanted), source.name, 1, fingerprint)


def _parse(document: str, file: str) -> "Element":
    from xml.etree.ElementTree import ParseError, fromstring

    # Entities can be declared only in a DTD. Without one, the standard parser is safe, and quick.
    if "<!DOCTYPE" in document:
        raise Refused("XML with a DTD or entities is not read", file, 1)
    try:
        return fromstring(document)
    except ParseError as error:
        cause = f"not well-formed XML, perhaps cut off: {str(error).partition(':')[0]}"
        raise Refused(cause, file, error.position[0]) from None


def _items(element: "Element", wanted: _Wanted) -> dict[str, str]:
    return {item: (child.text or "").strip() for child in element if (item := wanted[child.tag])}


def _name(tag: str) -> str:
    return tag.rpartition("}")[2].upper()
