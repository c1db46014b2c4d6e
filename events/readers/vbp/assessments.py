"""MDS 2.0 assessments, a row each, under the items' own names."""

import datetime as dt
from collections.abc import Callable, Collection
from typing import NamedTuple

import polars as pl

from ...errors import quoted
from .. import cells
from ..claims.frames import diagnosis
from ..claims.mds import Mds, due_days
from ..claims.untidy import set_aside
from ..mds_records import item_titles
from ..release.layouts import CCN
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

_DATES = ("A3a", "AB1", "A4a", "R4")  # of assessment, admission, re-entry and discharge
_DISCHARGES, _REENTRY = (6, 7, 8), 9  # AA8a
_RECORDS = pl.Schema(
    {"ccn": pl.String, "bene_id": pl.String, "AA8a": pl.Int8, "line": pl.Int64}
    | dict.fromkeys(_DATES, pl.Date)
)
_UNANSWERED = ("^", "*")
# By how an item's name begins; any other is a tick box.
_ANSWERS: dict[str, Collection[int]] = {
    **{"AA8a": range(11), "AA8b": range(9), "G1": (0, 1, 2, 3, 4, 8)},
    **{"H1": range(5), "M2a": range(5), "P4": range(3), "B4": range(4), "C4": range(4)},
}


def read_assessments(table: Table, notes: list[str]) -> tuple[list[Assessment], Mds]:
    """The assessments; and every record, tracking forms too, as stays are derived from them."""
    titles = item_titles(table, (*ITEMS, *DIAGNOSES, *_DATES, "AA6b", "AA5b"))
    wanted = {
        **titles,
        "ccn": ("ccn", *CCN, *titles["AA6b"]),
        "resident": ("resident_id", "BENE_ID", *titles["AA5b"]),
        "A3a": (*titles["A3a"], "assessment_date"),
    }
    columns = select(table, wanted, ["resident", "A3a", *NEEDED])
    homes = columns.parse("ccn", cells.optional(cells.ccn))
    residents, day = columns.parse("resident", _resident), columns.dates(*_DATES)
    assessed, *others = (columns.parse(item, _unless_blank(day)) for item in _DATES)
    codes = [columns.parse(item, _diagnosis) for item in DIAGNOSES]
    answers = [columns.parse(item, _answer(item)) for item in ITEMS]
    columns.check()
    if absent := [item for item in (*COVARIATES, DIAGNOSES[0]) if item not in columns]:
        notes.append(f"{table.source.basename} lacks {', '.join(absent)}, taken as unanswered.")
    diagnoses = [tuple(filter(None, listed)) for listed in zip(*codes, strict=True)]
    rows = zip(homes, residents, assessed, diagnoses, *answers, strict=True)
    records = pl.DataFrame(
        [homes, residents, answers[0], columns.lines, assessed, *others], _RECORDS, orient="col"
    )
    tracked = _tracked(records.with_columns(file=pl.lit(table.source.name)))
    return [Assessment._make(row) for row in rows if all(row[:3])], tracked


def _tracked(records: pl.DataFrame) -> Mds:
    """AB1 stays the day of admission; A4a is that of the latest return."""
    reason = pl.col("AA8a")
    is_entry, is_discharge = reason.eq_missing(_REENTRY), reason.is_in(_DISCHARGES)
    records = records.with_columns(
        date=pl.when(is_entry).then("A4a").when(is_discharge).then("R4").otherwise("A3a"),
        entry=pl.max_horizontal("AB1", "A4a"),
        discharge=pl.when(is_discharge).then("R4"),
        is_entry=is_entry,
        due_days=due_days(reason.replace(0, 99)),
    )
    found: list[pl.DataFrame] = []
    for column, fault in (("date", "date (A3a, A4a or R4)"), ("ccn", "CCN"), ("bene_id", "ID")):
        records = set_aside(records, pl.col(column).is_null(), f"no {fault}", found)
    return Mds(records, pl.concat(found))


def _unless_blank(parser: Callable[[str], dt.date]) -> Callable[[str], dt.date | None]:
    return lambda cell: None if _is_unanswered(cell) else parser(cell)


def _is_unanswered(cell: str) -> bool:
    return cells.is_blank(cell) or cell.strip() in _UNANSWERED


def _resident(cell: str) -> str | None:
    if "E+" in cell:
        raise ValueError("a spreadsheet has rounded the ID")
    return None if _is_unanswered(cell) else cell.strip().removesuffix(".0")


def _diagnosis(cell: str) -> str:
    """With the 0 that a spreadsheet takes from 707.0."""
    return "" if _is_unanswered(cell) else diagnosis(cell.replace(",", ".")).ljust(4, "0")


def _answer(item: str) -> Callable[[str], int | None]:
    allowed = next((a for start, a in _ANSWERS.items() if item.startswith(start)), (0, 1))

    def parser(cell: str) -> int | None:
        if _is_unanswered(cell):
            return None
        if (value := cells.count(cell)) not in allowed:
            raise ValueError(f"{quoted(cell)} is none of {', '.join(map(str, allowed))}")
        return value

    return parser
