"""MDS 2.0 assessments, a row each, under the items' own names."""

import datetime as dt
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from ...errors import quoted
from .. import cells
from ..tables import Table
from .layouts import select


class Assessment(NamedTuple):
    """An item that was not answered is None."""

    ccn: str
    resident: str
    date: dt.date  # A3a
    diagnoses: tuple[str, ...] = ()  # I3a to I3e, without dots
    AA8a: int | None = None  # primary reason
    AA8b: int | None = None  # Medicare reason
    B1: int | None = None  # comatose
    G1aA: int | None = None  # self-performance: bed mobility
    G1bA: int | None = None  # transfer
    G1dA: int | None = None  # walking in the corridor
    G1eA: int | None = None  # locomotion on the unit
    G1gA: int | None = None  # dressing
    G1hA: int | None = None  # eating
    G1iA: int | None = None  # toilet use
    G1jA: int | None = None  # personal hygiene
    H1b: int | None = None  # bladder continence
    H3d: int | None = None  # indwelling catheter
    I1x: int | None = None  # paraplegia
    I1z: int | None = None  # quadriplegia
    J5c: int | None = None  # end-stage disease
    M2a: int | None = None  # pressure ulcer stage
    P1ao: int | None = None  # hospice
    P4c: int | None = None  # restraints: trunk
    P4d: int | None = None  # limb
    P4e: int | None = None  # chair
    # The rest serve only as covariates.
    B2a: int | None = None  # short-term memory
    B4: int | None = None  # decision-making
    C4: int | None = None  # making self understood
    G1aB: int | None = None  # support: bed mobility
    G1bB: int | None = None  # transfer
    G1iB: int | None = None  # toilet use
    H1a: int | None = None  # bowel continence
    I2e: int | None = None  # pneumonia
    I2j: int | None = None  # urinary tract infection
    J4a: int | None = None  # fell in the last 30 days
    J4b: int | None = None  # fell in the last 31 to 180 days
    K5a: int | None = None  # parenteral or IV feeding
    K5b: int | None = None  # feeding tube


ITEMS = Assessment._fields[4:]
NEEDED, COVARIATES = ITEMS[: ITEMS.index("B2a")], ITEMS[ITEMS.index("B2a") :]
DIAGNOSES = ("I3a", "I3b", "I3c", "I3d", "I3e")

_UNANSWERED = ("^", "*")
# By how an item's name begins; any other is a tick box.
_ANSWERS: dict[str, Collection[int]] = {
    **{"AA8a": range(11), "AA8b": range(9), "G1": (0, 1, 2, 3, 4, 8)},
    **{"H1": range(5), "M2a": range(5), "P4": range(3), "B4": range(4), "C4": range(4)},
}


def read_assessments(table: Table, notes: list[str]) -> list[Assessment]:
    wanted = {
        "resident": ("resident_id", "BENE_ID"),
        "date": ("A3a", "assessment_date"),
        **{item: (item,) for item in (*ITEMS, *DIAGNOSES)},
    }
    columns = select(table, wanted, ["resident", "date", *NEEDED])
    who = (columns.parse("ccn", cells.ccn), columns.parse("resident", _resident))
    dates = columns.parse("date", columns.dates("date"))
    codes = [columns.parse(item, _diagnosis) for item in DIAGNOSES]
    answers = [columns.parse(item, _answer(item)) for item in ITEMS]
    columns.check()
    if absent := [item for item in (*COVARIATES, DIAGNOSES[0]) if item not in columns]:
        notes.append(f"{table.source.basename} lacks {', '.join(absent)}, taken as unanswered.")
    diagnoses = [tuple(filter(None, listed)) for listed in zip(*codes, strict=True)]
    return list(map(Assessment._make, zip(*who, dates, diagnoses, *answers, strict=True)))


def _resident(cell: str) -> str:
    value = cell.strip().removesuffix(".0")
    if not value or "E+" in value:
        raise ValueError("a spreadsheet has rounded the ID" if value else "no resident ID")
    return value


def _diagnosis(cell: str) -> str:
    """With the 0 that a spreadsheet takes from 707.0."""
    if cells.is_blank(cell) or cell.strip() in _UNANSWERED:
        return ""
    return re.sub(r"[\s.,]", "", cell.upper()).ljust(4, "0")


def _answer(item: str) -> Callable[[str], int | None]:
    allowed = next((a for start, a in _ANSWERS.items() if item.startswith(start)), (0, 1))

    def parser(cell: str) -> int | None:
        if cells.is_blank(cell) or cell.strip() in _UNANSWERED:
            return None
        if (value := cells.count(cell)) not in allowed:
            raise ValueError(f"{quoted(cell)} is none of {', '.join(map(str, allowed))}")
        return value

    return parser
