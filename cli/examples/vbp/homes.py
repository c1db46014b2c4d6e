"""Invented homes: their applications, staffing extracts and surveys."""

import csv
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ....events.months import first_day, shift
from ....events.vbp import Year

Row: TypeAlias = dict[str, Any]

STATE, HOMES = "WI", 20
ENROLLED = date(2009, 6, 1)
YEARS = (
    Year(date=ENROLLED, year=0, first=date(2008, 7, 1), last=date(2009, 6, 30)),
    Year(date=ENROLLED, year=1, first=date(2009, 7, 1), last=date(2010, 6, 30)),
)
_QUARTERS = [shift("2009-04", 3 * n) for n in range(5)]  # the base quarter, then year 1
_HOURS = {"RN": 0.55, "LPN": 0.75, "CNA": 2.3}  # a resident day
_TAGS = ("F157", "F225", "F241", "F253", "F279", "F281", "F309", "F314", "F323", "F371", "F441")


class Invented(NamedTuple):
    ccn: str
    name: str
    beds: int  # for long stays; short stays come on top
    acuity: float
    quality: tuple[float, float]  # in each year, from about -1 to 1

    def quality_on(self, day: date) -> float:
        return self.quality[day > YEARS[0].last]


def invent(chance: random.Random) -> list[Invented]:
    homes = []
    for number in range(1, HOMES + 1):
        base = chance.uniform(-0.7, 0.7)
        size = (chance.randint(25, 60), chance.uniform(0.85, 1.15))
        quality = (base, base + chance.uniform(-0.3, 0.3))
        homes.append(Invented(f"5264{number:02}", f"Example Home {number}", *size, quality))
    return homes


def write(path: Path, rows: Iterable[Mapping[str, Any]]) -> Path:
    listed = list(rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({name: 0 for row in listed for name in row}))
        writer.writeheader()
        writer.writerows(listed)
    return path


def applicants(homes: Sequence[Invented], chance: random.Random) -> Iterator[Row]:
    for home in homes:
        yield {
            **{"ccn": home.ccn, "name": home.name, "state": STATE, "beds": home.beds + 10},
            "hospital_based": "NY"[chance.random() < 0.1],
            "urban": "NY"[chance.random() < 0.6],
            "ownership": chance.choice(["For profit", "Non profit"]),
        }


def staffing(homes: Sequence[Invented], chance: random.Random) -> dict[str, list[Row]]:
    files: dict[str, list[Row]] = {"payroll": [], "agency": [], "census": []}
    for home in homes:
        residents = home.beds + 6
        files["payroll"] += _payroll(home, residents, chance)
        for month in _QUARTERS:
            end = first_day(shift(month, 3)) - timedelta(1)
            days = residents * ((end - first_day(month)).days + 1)
            head = {"ccn": home.ccn, "period_end": end}
            rn, lpn, aide = (round(hours * home.acuity, 3) for hours in _HOURS.values())
            files["census"].append(
                head
                | {"resident_days": days, "medicare_days": round(days * chance.uniform(0.85, 0.95))}
                | {
                    "expected_rn": rn,
                    "expected_licensed": round(rn + lpn, 3),
                    "expected_aide": aide,
                }
            )
            for job in _HOURS:
                files["agency"].append(
                    head | {"job_category": job, "agency_hours": chance.randint(0, 150)}
                )
    return files


def _payroll(home: Invented, residents: int, chance: random.Random) -> Iterator[Row]:
    """Paid twice a month. Whoever leaves is replaced."""
    months = [shift(_QUARTERS[0], n) for n in range(3 * len(_QUARTERS) + 1)]
    starts = [first_day(month).replace(day=day) for month in months for day in (1, 16)][:-1]
    for job, usual in _HOURS.items():
        daily = residents * usual * home.acuity * chance.uniform(0.9, 1.1)
        staff = dict.fromkeys(range(round(daily / 5)), 0)
        for first, after in pairwise(starts):
            quality = home.quality_on(first)
            share = daily * (1 + 0.2 * quality) * (after - first).days / len(staff)
            for post in staff:
                staff[post] += chance.random() < 0.022 * (1 - 0.6 * quality)
                yield {
                    **{"ccn": home.ccn, "employee_id": f"{job}-{post}-{staff[post]}"},
                    **{
                        "job_category": job,
                        "period_start": first,
                        "period_end": after - timedelta(1),
                    },
                    "hours": round(share * chance.uniform(0.9, 1.1), 2),
                }


def events(homes: Sequence[Invented], chance: random.Random) -> Iterator[Row]:
    """The years, the homes as Five-Star knows them, and their surveys."""
    for year in YEARS:
        span = {"year": year.year, "first": year.first, "last": year.last}
        yield {"type": "vbp_year", "date": year.date, **span}
    for home in homes:
        opening = {"date": YEARS[0].first, "state": STATE, "name": home.name}
        yield {"type": "facility", "ccn": home.ccn, **opening}
        for year in YEARS:
            yield from _surveys(home, year, chance)


def _surveys(home: Invented, year: Year, chance: random.Random) -> Iterator[Row]:
    quality = home.quality_on(year.first)

    def cited(tags: Sequence[str], usual: int) -> list[Row]:
        count = min(round(chance.uniform(0, 2 * usual) * (1 - 0.6 * quality)), len(tags))
        letters = chance.choices("BDEFG", [2, 12, 5, 0.5, 0.6 * max(1 - quality, 0.1)], k=count)
        return [
            {"tag": t, "severity": s}
            for t, s in zip(chance.sample(tags, count), letters, strict=True)
        ]

    day = year.first + timedelta(chance.randint(0, 250))
    head = {"ccn": home.ccn, "date": day}
    yield {"type": "survey", **head, "kind": "standard", "citations": cited(_TAGS, 4)}
    for citation in cited(("K018", "K029", "K062", "K147"), 1) or [{}]:
        yield {"type": "vbp_life_safety", **head, **citation}
    later = {"ccn": home.ccn, "date": day + timedelta(chance.randint(5, 100))}
    if chance.random() < 0.5:
        yield {"type": "survey", **later, "kind": "complaint", "citations": cited(_TAGS, 1)}
    if chance.random() < 0.3:
        yield {"type": "revisit", **later, "survey_date": day, "number": chance.randint(1, 2)}
