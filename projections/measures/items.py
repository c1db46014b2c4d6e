"""Reading an assessment's items as the manuals do."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ...events.readers.mds_records.record import Record
from ..residents.streams import OBRA, Dated

DASH = -1  # not assessed
NOT_ATTEMPTED = (7, 9, 10, 88)
DIAGNOSES = ("I0020B", *(f"I8000{letter}" for letter in "ABCDEFGHIJ"))
_USUAL = {"-": DASH, "^": None, "": None} | {f"{n:0{w}}": n for n in range(100) for w in (1, 2)}


class Case(NamedTuple):
    """A resident's episode, or one Medicare Part A stay, with the assessments selected from it."""

    selected: Mapping[str, Sequence[Dated]]  # "target", "prior" and so on; each oldest first
    start: date
    end: date | None  # None while it goes on
    days: int

    def one(self, name: str) -> Record:
        return self.selected[name][0].record


class Finding(NamedTuple):
    """The items of an assessment that meet a test."""

    assessment: Dated
    items: Sequence[str]


def columns(item: str) -> list[str]:
    """The items that may have to be read for this one."""
    return [item + column for column in "135"] if _lacks_column(item) else [item]


def located(record: Record, item: str) -> str:
    """A GG item in the column that the reason for assessment gives (QM manual, footnote 17)."""
    if not _lacks_column(item):
        return item
    if record.tracking in ("10", "11"):
        return item + "3"
    is_interim = record.code("A0310A") in OBRA[1:] and record.code("A0310B") != "01"
    return item + ("5" if is_interim else "1")


def answer(record: Record, item: str) -> int | None:
    """None if skipped or left out; but a GG item that the manual needs is then not assessed."""
    if _lacks_column(item):
        return answer(record, located(record, item)) or DASH
    value = record.items.get(item, "")
    return _USUAL[value] if value in _USUAL else record.number(item)


def count(record: Record, item: str) -> int:
    return max(answer(record, item) or 0, 0)


def level(record: Record, item: str) -> int | None:
    """From 1, dependent, to 6. An activity that was not attempted counts as dependent."""
    value = count(record, item)
    return 1 if value in NOT_ATTEMPTED else value if 1 <= value <= 6 else None


def diagnoses(record: Record) -> dict[str, str]:
    """ICD-10 codes without their dots, by item."""
    written = ((item, record.items.get(item, "").strip("^ -")) for item in DIAGNOSES)
    return {item: code.replace(".", "").upper() for item, code in written if code}


def age_on(record: Record, day: date) -> int | None:
    """A birth date may lack its day or its month, and is then taken as the first."""
    born = record.get("A0900").replace("-", "")
    if not (born.isdecimal() and len(born) in (4, 6, 8)):
        return None
    return (int(f"{day:%Y%m%d}") - int(born + "0101"[len(born) - 4 :])) // 10_000


def bmi_tenths(record: Record) -> int:
    """0 if unknown. Rounded up only where the next digit is above 5 (QRP manual, footnote 38)."""
    height, weight = count(record, "K0200A"), count(record, "K0200B")
    return (weight * 70_300 // height**2 + 4) // 10 if height else 0


def _lacks_column(item: str) -> bool:
    return len(item) == 7 and item.startswith(("GG0130", "GG0170"))
