"""ProviderInfo: who each home is, its staffing figures, and CMS's answers."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from ...errors import quoted
from ...release import Cycle
from ...staffing import Gap, OneStar, StaffingHours, Turnover
from .. import cells
from ..columns import Columns
from ..tables import Wanted
from .hours import HOURS, PER_DAY, hour_figures, read_hours
from .layouts import IDENTITY
from .snapshot import Snapshot
from .titles import since

STARS = {
    "overall": "Overall Rating",
    "inspection": "Health Inspection Rating",
    "staffing": "Staffing Rating",
    "quality": "QM Rating",
    "long_stay": "Long-Stay QM Rating",
    "short_stay": "Short-Stay QM Rating",
    "rn_staffing": "RN Staffing Rating",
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
    "aide": f"Reported Nurse Aide {PER_DAY}",
    "total_turnover": "Total nursing staff turnover",
    "total_turnover_note": "Total nursing staff turnover footnote",
    "rn_turnover": "Registered Nurse turnover",
    "rn_turnover_note": "Registered Nurse turnover footnote",
    "administrators": "Number of administrators who have left the nursing home",
    "administrators_note": "Administrator turnover footnote",
}
# Those that tell of surveys; and CMS's answers that no figure of staffing or quality rests on.
SURVEY_COLUMNS = [f"{name}_{n}" for name in ("date", "revisits") for n in (1, 2, 3)]
CITATION_COUNTS = [f"citations_{n}" for n in (1, 2, 3)]
ANSWER_COLUMNS = [
    *("overall", "inspection", "rn_staffing", "score", "abuse_icon", "inspection_note"),
    *(f"{name}_{n}" for name in ("citations", "complaints", "points", "total") for n in (1, 2, 3)),
]
# The columns that ratings use, and when CMS published each. Of cycle 3 there was a gap to 2019.
_CYCLES = {1: since(""), 2: since(""), 3: since("2019-04", "2025-06")}
NEEDED = {
    **dict.fromkeys(("overall", "inspection", "staffing", "quality"), since("")),
    **dict.fromkeys(("special_focus", "score", "staffing_note", "hours_note"), since("")),
    "abuse_icon": since("2019-10"),
    **{
        f"{name}_{n}": months
        for n, months in _CYCLES.items()
        for name in ("date", "citations", "points", "revisits", "total")
    },
    **{
        f"{kind}_{staff}": since("")
        for kind in ("reported", "case_mix", "adjusted")
        for staff in ("rn", "total")
    },
    "reported_weekend": since("2022-07"),
    "adjusted_weekend": since("2022-08"),
    **{
        f"{name}{note}": since("2022-07")
        for name in ("total_turnover", "rn_turnover", "administrators")
        for note in ("", "_note")
    },
}

# CMS's footnote codes.
TOO_NEW, TOO_LITTLE, UNMET, UNVALIDATED = 1, 2, 6, 20
ONE_STAR: dict[int, OneStar] = {23: "no_submission", 24: "no_rn", 25: "audit", 12: "unstated"}
GAPS: dict[int, Gap] = {26: "invalid", 27: "too_few"}
_IN_FOCUS = ("sff", "y", "yes", "true")
# Until April 2019 a footnote was a sentence.
_WORDED = {
    "too new": TOO_NEW,
    "newly certified": TOO_NEW,
    "not enough data": TOO_LITTLE,
    "without a registered nurse": 12,
    "meet the criteria": UNMET,
}


def read_provider(
    columns: Columns, ccns: list[str], snapshot: Snapshot, outranked: bool, staffing: bool = True
) -> None:
    """If `outranked`, these rows only fill gaps. Without `staffing`, those facts are None."""
    unread = [None] * len(ccns)
    parsers: dict[str, Any] = {
        **dict.fromkeys(STARS, cells.optional(_stars)),
        "chain": cells.name,
        "chain_id": lambda cell: cells.name(cell).removesuffix(".0"),
        "special_focus": _special_focus,
        "abuse_icon": cells.optional(cells.flag),
    }
    facts = {name: columns.parse(name, parse) for name, parse in parsers.items() if name in columns}
    if "quality" in columns:
        notes = columns.parse("quality_note", _footnotes)
        facts["quality_unvalidated"] = [UNVALIDATED in codes for codes in notes]
    if "score" in columns or any(f"{name}_1" in columns for name in _CYCLE):
        facts["score"] = columns.numbers("score")
        facts["cycles"] = list(_cycles(columns, snapshot))
        notes = columns.parse("inspection_note", _footnotes)
        dated = "date_1" in columns and "date_2" in columns
        facts["too_new"] = [
            TOO_NEW in codes or (dated and len(cycles) < 2)
            for codes, cycles in zip(notes, facts["cycles"], strict=False)
        ]
    if has_hours(columns):
        facts["hours"] = list(_hours(columns, ccns, snapshot.day) if staffing else unread)
    if any(name in columns for name in ("total_turnover", "rn_turnover", "administrators")):
        facts["turnover"] = list(_turnover(columns, ccns, snapshot.day) if staffing else unread)
    facts["provider"] = [True] * len(ccns)
    columns.check()

    names = tuple(facts)
    for row, (ccn, values) in enumerate(zip(ccns, zip(*facts.values(), strict=True), strict=True)):
        known, stated = snapshot.homes[ccn].facts, dict(zip(names, values, strict=True))
        if outranked:
            stated |= known
        elif "provider" in known and any(
            known.get(name, value) != value for name, value in stated.items()
        ):
            columns.fault(row, f"home {ccn} is listed twice, with different figures")
        known.update(stated)
    columns.check()


def has_hours(columns: Columns) -> bool:
    return "reported_total" in columns or "adjusted_total" in columns


def _cycles(columns: Columns, snapshot: Snapshot) -> Iterator[tuple[Cycle, ...]]:
    day = cells.optional(columns.dates("date_1", "date_2", "date_3", "processing_date"))
    count = cells.optional(cells.count)
    counts = ("citations", "complaints", "points", "revisits", "total")
    cycles = [
        map(
            Cycle,
            snapshot.survey_days(columns, f"date_{n}", day),
            *(columns.parse(f"{c}_{n}", count) for c in counts),
        )
        for n in (1, 2, 3)
        if any(f"{name}_{n}" in columns for name in _CYCLE)
    ]
    for row in zip(*cycles, strict=False) if cycles else [()] * len(columns):
        yield tuple(c for c in row if c.survey_date or c.points is not None or c.total is not None)


def _hours(columns: Columns, ccns: list[str], day: date) -> Iterator[StaffingHours]:
    reported, case_mix = (read_hours(columns, kind) for kind in ("reported", "case_mix"))
    adjusted = read_hours(columns, "adjusted", reported)
    notes = (columns.parse(name, _footnotes) for name in ("staffing_note", "hours_note"))
    rows = zip(
        ccns, reported, case_mix, adjusted, hour_figures(columns, "aide"), *notes, strict=False
    )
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
    if re.match(r"\s*[A-Za-z]{3}", cell) and not re.fullmatch(r"\D{0,12}[\d, ]+", cell):
        return tuple(code for words, code in _WORDED.items() if words in cell.lower())
    return tuple(int(code) for code in re.findall(r"(?<![.\d])\d{1,3}", cell))


def _stars(cell: str) -> int:
    if (stars := cells.count(cell)) not in range(1, 6):
        raise ValueError(f"{quoted(cell)} is not a rating from 1 to 5")
    return stars


def _special_focus(cell: str) -> bool:
    status = cells.key(cell)
    if status not in (*_IN_FOCUS, "sffcandidate", "n", "no", "false") and not cells.is_blank(cell):
        raise ValueError(f"{quoted(cell)} is neither SFF nor SFF Candidate")
    return status in _IN_FOCUS
