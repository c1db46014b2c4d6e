"""MDS records as item ID -> text, from submission XML or a table with a column an item."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from datetime import date
from typing import NamedTuple, TypeAlias

from ..errors import Refused, quoted
from . import cells, text
from .formats import format_of, open_tables
from .sources import Source
from .tables import Table

NO_ANSWER = frozenset({"", "^", "-"})  # left out, skipped, not assessed
NEW, MODIFY, INACTIVATE = "01", "02", "03"  # A0050
ENTRY, DISCHARGES = "01", ("10", "11", "12")  # A0310F; 12 is a death
NONE = "99"

# What a correction calls the items of the record that it corrects.
_EARLIER = {
    **{"A0310A": "X0600A", "A0310B": "X0600B", "A0310F": "X0600F"},
    **{"A2300": "X0700A", "A2000": "X0700B", "A1600": "X0700C"},
    **{"A0500A": "X0200A", "A0500C": "X0200C", "A0900": "X0400", "A0600A": "X0500"},
}
# Ways to tell who a resident is, surest first. BENE_ID is in research extracts only.
_IDENTITIES = (("BENE_ID",), ("A0600A",), ("A0600B",), ("A0500A", "A0500C", "A0900"))
# Always read: they say whose record it is, of what kind, and what it corrects.
CORE_ITEMS = ("A0050", "A0100B", "A0600B", "BENE_ID", "X0800", *_EARLIER, *_EARLIER.values())


def _number(value: str) -> str:
    return re.sub(r"[\s-]|\.0$", "", value)


def _birth_date(value: str) -> str:
    try:
        return f"{cells.day(value):%Y%m%d}"
    except ValueError:  # only the year or month may be known
        return value


# One resident must not become two by how an identifier is spelled, or by a lost zero.
_SPELLINGS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("A0600A", "X0500"), lambda value: _number(value).zfill(9)),
    **dict.fromkeys(("A0900", "X0400"), _birth_date),
    **dict.fromkeys(("A0500A", "A0500C", "X0200A", "X0200C"), cells.text),
    "A0600B": _number,
}

_Occasion: TypeAlias = tuple[str, str, str, date]


class Record(NamedTuple):
    items: Mapping[str, str]  # item IDs in upper case, values as written
    file: str
    line: int

    def get(self, item: str) -> str:
        """An item's answer; "" if it has none."""
        value = self.items.get(item, "")
        if value in NO_ANSWER:
            return ""
        return _SPELLINGS[item](value) if item in _SPELLINGS else value

    def code(self, item: str) -> str:
        """A coded answer in two digits, whether or not a spreadsheet dropped the zero."""
        value = self.get(item).removesuffix(".0")
        return value and value.zfill(2)

    def day(self, item: str) -> date | None:
        try:
            return cells.day(self.get(item)) if self.get(item) else None
        except ValueError as error:
            raise self.refusal(f"{item}: {error}") from None

    @property
    def ccn(self) -> str:
        try:
            return cells.ccn(self.get("A0100B"))
        except ValueError as error:
            raise self.refusal(f"A0100B: {error}") from None

    @property
    def resident(self) -> str:
        """The surest identifier in the record."""
        if known := next(filter(None, _identities(self)), None):
            return known
        raise self.refusal("no resident is named: give A0600A, A0600B, or A0500A, A0500C and A0900")

    @property
    def target_date(self) -> date:
        """The entry date of an entry, the discharge date of a discharge, else the reference."""
        kind = self.code("A0310F")
        item = "A1600" if kind == ENTRY else "A2000" if kind in DISCHARGES else "A2300"
        if day := self.day(item):
            return day
        raise self.refusal(f"{item}: no date")

    def refusal(self, cause: str) -> Refused:
        return Refused(cause, self.file, self.line)


def is_mds_table(table: Table) -> bool:
    return table.has("A0310F", "A0310A")


def is_mds_xml(source: Source) -> bool:
    return format_of(source) == "xml" and "<ASSESSMENT" in text.preview(source).upper()


def read_records(source: Source, items: Collection[str] = ()) -> Iterator[Record]:
    """A file's records as submitted, with the core items and `items`. None if it holds no MDS."""
    wanted = {*CORE_ITEMS, *items}
    if is_mds_xml(source):
        yield from _from_xml(source, wanted)
        return
    for table in filter(is_mds_table, open_tables(source)):
        found = table.locate({item: item for item in wanted} | {"A0100B": ("A0100B", "ccn")})
        for line, row in table.rows():
            yield Record({item: row[at].strip() for item, at in found.items()}, source.name, line)


def standing(records: Iterable[Record]) -> list[Record]:
    """What is left once modifications and inactivations are applied, and repeats dropped.

    Files come in no order, so corrections go last, by their number (X0800). A modification of
    a record that is not there stands by itself, as in an extract of final records.
    """
    kept: dict[tuple[_Occasion, str], list[Record]] = defaultdict(list)
    gone: set[int] = set()
    ordered = sorted(records, key=_correction_order)
    for record in ordered:
        action = _action(record)
        replaced = [] if action == NEW else [_corrected(record)]
        if action != INACTIVATE:
            replaced.append(record)
        for named in replaced:
            occasion = _occasion(named)
            for identity in filter(None, _identities(named)):
                gone.update(id(old) for old in kept[occasion, identity] if _same(named, old))
        if action == INACTIVATE:
            gone.add(id(record))
        else:
            for identity in filter(None, _identities(record)):
                kept[occasion, identity].append(record)
    return [record for record in ordered if id(record) not in gone]


def _action(record: Record) -> str:
    action = record.code("A0050") or NEW
    if action not in (NEW, MODIFY, INACTIVATE):
        raise record.refusal(f"A0050: {quoted(record.get('A0050'))} is not 1, 2 or 3")
    return action


def _correction_order(record: Record) -> tuple[bool, bool, str]:
    action = _action(record)
    return action != NEW, action == INACTIVATE, record.code("X0800")


def _corrected(correction: Record) -> Record:
    """The earlier record as a correction describes it; its own items fill what it leaves out."""
    named = {item: value for item, x in _EARLIER.items() if (value := correction.get(x))}
    return correction._replace(items={**correction.items, **named})


def _occasion(record: Record) -> _Occasion:
    obra, pps, tracking = (record.code(item) or NONE for item in ("A0310A", "A0310B", "A0310F"))
    return obra, pps, tracking, record.target_date


def _identities(record: Record) -> list[str]:
    parts = [[record.get(item).upper() for item in items] for items in _IDENTITIES]
    return ["|".join(part) if all(part) else "" for part in parts]


def _same(one: Record, other: Record) -> bool:
    """One home, if both name it, and one resident by the surest identifier that both have."""
    if one.get("A0100B") and other.get("A0100B") and one.ccn != other.ccn:
        return False
    pairs = zip(_identities(one), _identities(other), strict=True)
    return next((a == b for a, b in pairs if a and b), False)


def _from_xml(source: Source, wanted: Collection[str]) -> Iterator[Record]:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, fromstring

    try:
        root = fromstring(text.read_text(source).lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise Refused("XML with a DTD or entities is not read", source.name, 1) from None
    except ParseError as error:
        cause = f"not well-formed XML, perhaps cut off: {str(error).partition(':')[0]}"
        raise Refused(cause, source.name, error.position[0]) from None
    for element in root.iter():
        if _name(element.tag) == "ASSESSMENT":
            items = {_name(child.tag): (child.text or "").strip() for child in element}
            yield Record({item: items[item] for item in wanted if item in items}, source.name, 1)


def _name(tag: str) -> str:
    return tag.rpartition("}")[2].upper()
