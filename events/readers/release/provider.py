"""ProviderInfo: who each home is, its staffing figures, and CMS's answers."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from ...errors import quoted
from ...release import Cycle
from ...staffing import Gap, Hours, OneStar, StaffingHours, Turnover
from .. import cells
from ..columns import Columns
from ..tables import Wanted
from .layouts import IDENTITY
from .snapshot import Snapshot

_DAY = "Staffing Hours per Resident per Day"
STARS = {
    "overall": "Overall Rating",
    "inspection": "Health Inspection Rating",
    "staffing": "Staffing Rating",
    "quality": "QM Rating",
    "long_stay": "Long-Stay QM Rating",
    "short_stay": "Short-Stay QM Rating",
    "rn_staffing": "RN Staffing Rating",
}
HOURS = {
    "reported_rn": f"Reported RN {_DAY}",
    "reported_total": f"Reported Total Nurse {_DAY}",
    "reported_weekend": "Total number of nurse staff hours per resident per day on the weekend",
    "case_mix_rn": f"Case-Mix RN {_DAY}",
    "case_mix_total": f"Case-Mix Total Nurse {_DAY}",
    "case_mix_weekend": f"Case-Mix Weekend Total Nurse {_DAY}",
    "adjusted_rn": f"Adjusted RN {_DAY}",
    "adjusted_total": f"Adjusted Total Nurse {_DAY}",
    "adjusted_weekend": f"Adjusted Weekend Total Nurse {_DAY}",
}
_CYCLE = {
    "citations": "Total Number of Health Deficiencies",
    "complaints": "Number of Complaint Health Deficiencies",
    "points": "Health Deficiency Score",
    "revisits": "Number of Health Revisits",
    "total": "Total Health Score",
    "date": "Standard Health Survey Date",
}
COLUMNS: Wanted = {
    **IDENTITY,
    **STARS,
    **HOURS,
    **{
        f"{name}_{n}": (f"Rating Cycle {n} {title}", f"Rating Cycle {n}/3 {title}")
        for name, title in _CYCLE.items()
        for n in (1, 2, 3)
    },
    "date_1": ("Rating Cycle 1 Standard Survey Health Date", f"Rating Cycle 1 {_CYCLE['date']}"),
    "score": "Total Weighted Health Survey Score",
    "chain": ("Chain Name", "Affiliated Entity Name"),
    "chain_id": ("Chain ID", "Affiliated Entity ID"),
    "special_focus": "Special Focus Status",
    "abuse_icon": "Abuse Icon",
    "inspection_note": "Health Inspection Rating Footnote",
    "quality_note": "QM Rating Footnote",
    "staffing_note": "Staffing Rating Footnote",
    "hours_note": "Reported Staffing Footnote",
    "aide": f"Reported Nurse Aide {_DAY}",
    "total_turnover": "Total nursing staff turnover",
    "total_turnover_note": "Total nursing staff turnover footnote",
    "rn_turnover": "Registered Nurse turnover",
    "rn_turnover_note": "Registered Nurse turnover footnote",
    "administrators": "Number of administrators who have left the nursing home",
    "administrators_note": "Administrator turnover footnote",
}

# CMS's footnote codes.
TOO_NEW, TOO_LITTLE, UNMET, UNVALIDATED = 1, 2, 6, 20
ONE_STAR: dict[int, OneStar] = {23: "no_submission", 24: "no_rn", 25: "audit", 12: "unstated"}
GAPS: dict[int, Gap] = {26: "invalid", 27: "too_few"}


def read_provider(columns: Columns, ccns: list[str], snapshot: Snapshot) -> None:
    parsers: dict[str, Any] = {
        **dict.fromkeys(STARS, cells.optional(_stars)),
        "chain": cells.text,
        "chain_id": lambda cell: cells.text(cell).removesuffix(".0"),
        "special_focus": _special_focus,
        "abuse_icon": cells.optional(cells.flag),
    }
    facts = {name: columns.parse(name, parse) for name, parse in parsers.items() if name in columns}
    if "quality" in columns:
        notes = columns.parse("quality_note", _footnotes)
        facts["quality_unvalidated"] = [UNVALIDATED in codes for codes in notes]
    if "score" in columns or any(f"{name}_1" in columns for name in _CYCLE):
        facts["score"] = columns.numbers("score")
        facts["cycles"] = list(_cycles(columns))
        notes = columns.parse("inspection_note", _footnotes)
        dated = "date_1" in columns and "date_2" in columns
        facts["too_new"] = [
            TOO_NEW in codes or (dated and len(cycles) < 2)
            for codes, cycles in zip(notes, facts["cycles"], strict=False)
        ]
    if any(name in columns for name in ("reported_total", "adjusted_total")):
        facts["hours"] = list(_hours(columns, ccns, snapshot.day))
    if any(name in columns for name in ("total_turnover", "rn_turnover", "administrators")):
        facts["turnover"] = list(_turnover(columns, ccns, snapshot.day))
    facts["provider"] = [True] * len(ccns)
    columns.check()

    names = tuple(facts)
    for row, (ccn, values) in enumerate(zip(ccns, zip(*facts.values(), strict=True), strict=True)):
        known, stated = snapshot.homes[ccn].facts, dict(zip(names, values, strict=True))
        if "provider" in known and any(
            known.get(name, value) != value for name, value in stated.items()
        ):
            columns.fault(row, f"home {ccn} is listed twice, with different figures")
        known.update(stated)
    columns.check()


def _cycles(columns: Columns) -> Iterator[tuple[Cycle, ...]]:
    day = cells.optional(columns.dates("date_1", "date_2", "date_3", "processing_date"))
    count = cells.optional(cells.count)
    counts = ("citations", "complaints", "points", "revisits", "total")
    cycles = [
        map(
            Cycle,
            columns.parse(f"date_{n}", day),
            *(columns.parse(f"{c}_{n}", count) for c in counts),
        )
        for n in (1, 2, 3)
        if any(f"{name}_{n}" in columns for name in _CYCLE)
    ]
    for row in zip(*cycles, strict=False) if cycles else [()] * len(columns):
        yield tuple(c for c in row if c.survey_date or c.points is not None or c.total is not None)


def _hours(columns: Columns, ccns: list[str], day: date) -> Iterator[StaffingHours]:
    reported, case_mix, adjusted = (
        map(Hours, *(columns.numbers(f"{kind}_{staff}") for staff in ("rn", "total", "weekend")))
        for kind in ("reported", "case_mix", "adjusted")
    )
    notes = (columns.parse(name, _footnotes) for name in ("staffing_note", "hours_note"))
    rows = zip(ccns, reported, case_mix, adjusted, columns.numbers("aide"), *notes, strict=False)
    for ccn, worked, expected, published, aide, on_rating, on_hours in rows:
        codes = on_rating + on_hours
        yield StaffingHours(
            ccn=ccn,
            date=day,
            origin="release",
            reported=worked,
            aide=aide,
            case_mix=expected,
            adjusted=published,
            excluded=TOO_LITTLE in on_rating or UNMET in on_hours,
            one_star=next((ONE_STAR[c] for c in codes if c in ONE_STAR), None) if codes else None,
        )


def _turnover(columns: Columns, ccns: list[str], day: date) -> Iterator[Turnover]:
    def gaps(name: str, values: list[Decimal | None] | list[int | None]) -> list[Gap | None]:
        notes = columns.parse(f"{name}_note", _gap)
        missing = (value is None and name in columns for value in values)
        return [gap if absent else None for gap, absent in zip(notes, missing, strict=False)]

    total, rn = (columns.numbers(name, most=100) for name in ("total_turnover", "rn_turnover"))
    left = columns.parse("administrators", cells.optional(cells.count))
    why = (gaps("total_turnover", total), gaps("rn_turnover", rn), gaps("administrators", left))
    for ccn, nurses, rns, administrators, *gap in zip(ccns, total, rn, left, *why, strict=False):
        yield Turnover(
            ccn=ccn,
            date=day,
            origin="release",
            total=nurses,
            rn=rns,
            administrators=administrators,
            total_gap=gap[0],
            rn_gap=gap[1],
            administrators_gap=gap[2],
        )


def _gap(cell: str) -> Gap:
    return next((GAPS[code] for code in _footnotes(cell) if code in GAPS), "unstated")


def _footnotes(cell: str) -> tuple[int, ...]:
    return tuple(int(code) for code in re.findall(r"(?<![.\d])\d{1,3}", cell))


def _stars(cell: str) -> int:
    if (stars := cells.count(cell)) not in range(1, 6):
        raise ValueError(f"{quoted(cell)} is not a rating from 1 to 5")
    return stars


def _special_focus(cell: str) -> bool:
    status = cells.key(cell)
    if status not in ("sff", "y", "sffcandidate", "n") and not cells.is_blank(cell):
        raise ValueError(f"{quoted(cell)} is neither SFF nor SFF Candidate")
    return status in ("sff", "y")
