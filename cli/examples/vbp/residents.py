"""Invented residents: their stays, enrolment, claims and MDS 2.0 assessments."""

import random
from collections import defaultdict
from datetime import date, timedelta

from ....events.readers.vbp.assessments import DIAGNOSES, ITEMS
from .homes import YEARS, Invented, Row

EFFECT = 0.4  # the share of avoidable hospitalizations that the demonstration prevents

_FIRST, _LAST = YEARS[0].first - timedelta(120), YEARS[-1].last + timedelta(91)
_AVOIDABLE = ("4280", "486", "27651", "0389", "5990", "2859")
_OTHER = ("82021", "43491", "41071", "5789")
_CHRONIC = ("25000", "496", "5859", "2900", "4439")
_ADLS = ("G1aA", "G1bA", "G1dA", "G1eA", "G1gA", "G1hA", "G1iA", "G1jA")
# How often each tick box is ticked, at ordinary frailty and quality.
_TICKS = {
    **{"B2a": 0.5, "H3d": 0.06, "I1x": 0.01, "I2e": 0.05, "I2j": 0.1},
    **{"J4a": 0.15, "J4b": 0.25, "J5c": 0.02, "K5b": 0.05, "P1ao": 0.03},
}


class Population:
    """The rows of each file, by its name."""

    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.files: dict[str, list[Row]] = defaultdict(list)
        self._claims = self._residents = 0

    def fill(self, home: Invented, treated: bool) -> None:
        for _ in range(home.beds):
            day = _FIRST
            while day < YEARS[-1].last:
                day = self._resident(
                    home, treated, day, 100 + int(self.chance.expovariate(1 / 900))
                )
        for _ in range(3 * home.beds):
            entry = YEARS[0].first + timedelta(self.chance.randrange(730))
            self._resident(home, treated, entry, self.chance.randint(8, 50))

    def _resident(self, home: Invented, treated: bool, entry: date, length: int) -> date:
        """One episode. Gives the day that the bed is free again."""
        chance, short = self.chance, length < 90
        self._residents += 1
        who = f"R{self._residents:06}"
        frailty = home.acuity * chance.uniform(0.4, 1.6)
        chronic = [code for code in _CHRONIC if chance.random() < 0.3 * frailty]
        end = min(entry + timedelta(length), _LAST)
        self._enrol(who, entry, end, frailty)
        self._hospital(who, entry - timedelta(4), chance.choice(_OTHER), chronic)
        self._assess(home, who, entry, end, frailty, short)
        if short:
            self._claim("snf", 20, who, entry, end, chance.uniform(6000, 9000))
        for offset in range(0, (end - entry).days, 120):
            day = entry + timedelta(offset)
            self._claim("carrier", 71, who, day, day, chance.uniform(400, 1200))
        day = entry
        while day < end:
            avoidable = (0.006 if short else 0.0015) * frailty * (1 - 0.5 * home.quality_on(day))
            leaves = day + timedelta(2 + int(chance.expovariate(1.6 * avoidable)))
            if leaves >= end:
                break
            is_avoidable = chance.random() < 1 / 1.6
            if is_avoidable and treated and leaves in YEARS[1] and chance.random() < EFFECT:
                day = leaves
                continue
            self._stay(home, who, entry, leaves)
            code = chance.choice(_AVOIDABLE if is_avoidable else _OTHER)
            entry = day = self._hospital(who, leaves, code, chronic)
        if entry < end:
            self._stay(home, who, entry, end if end < _LAST else None)
        return end + timedelta(5)

    def _stay(self, home: Invented, who: str, entry: date, left: date | None) -> None:
        stay = {"ccn": home.ccn, "bene_id": who, "entry_date": entry, "discharge_date": left}
        self.files["stays"].append(stay)

    def _enrol(self, who: str, entry: date, end: date, frailty: float) -> None:
        born = date(round(1940 - 12 * frailty + self.chance.uniform(-6, 3)), 1, 1)
        plan = "C" if self.chance.random() < 0.08 else "0"
        months = {f"MDCR_ENTLMT_BUYIN_IND_{m:02}": "3" for m in range(1, 13)}
        months |= {f"HMO_IND_{m:02}": plan for m in range(1, 13)}
        for year in range(max(entry.year - 1, _FIRST.year), min(end.year + 1, _LAST.year) + 1):
            row = {"BENE_ID": who, "BENE_ENROLLMT_REF_YR": year, "BENE_BIRTH_DT": born}
            self.files["beneficiary"].append(row | months)

    def _hospital(self, who: str, admitted: date, code: str, chronic: list[str]) -> date:
        left = admitted + timedelta(4)
        row = self._claim("inpatient", 60, who, admitted, left, self.chance.uniform(7000, 11000))
        row |= {"PRVDR_NUM": "520001", "PRNCPAL_DGNS_CD": code}
        row |= {f"ICD_DGNS_CD{n}": other for n, other in enumerate(chronic, 1)}
        return left

    def _claim(self, file: str, kind: int, who: str, first: date, last: date, cost: float) -> Row:
        self._claims += 1
        row = {
            **{"BENE_ID": who, "CLM_ID": self._claims, "NCH_CLM_TYPE_CD": kind},
            **{"CLM_FROM_DT": first, "CLM_THRU_DT": last},
            "CLM_PMT_AMT": f"{cost * (1.04 if first > YEARS[0].last else 1):.2f}",
        }
        self.files[file].append(row)
        return row

    def _assess(
        self, home: Invented, who: str, entry: date, end: date, frailty: float, short: bool
    ) -> None:
        chance = self.chance
        later = [(13, 0, 7)] if short else [(n, 5, None) for n in range(95, (end - entry).days, 91)]
        needs = {item: min(int(chance.uniform(0.5, 3.5) * frailty), 4) for item in (*_ADLS, "H1b")}
        for offset, reason, medicare in [(4, 1, 1 if short else None), *later]:
            if (day := entry + timedelta(offset)) > end:
                break
            care = 1 - 0.5 * home.quality_on(day)
            row: Row = {"ccn": home.ccn, "resident_id": who, "A3a": day, **dict.fromkeys(ITEMS, 0)}
            row |= {**needs, "AA8a": reason, "AA8b": medicare, DIAGNOSES[0]: None}
            row |= {item: int(chance.random() < p * frailty * care) for item, p in _TICKS.items()}
            row["B4"] = min(int(chance.uniform(0, 2.5) * frailty), 3)
            row["M2a"] = chance.randint(1, 4) * (chance.random() < 0.1 * frailty * care)
            row["P4e"] = 2 * (chance.random() < 0.04 * care)
            self.files["mds"].append(row)
            step, odds = (-1, 0.13 / care / frailty) if short else (1, 0.12 * care * frailty)
            needs = {
                i: min(max(n + step * (chance.random() < odds), 0), 4) for i, n in needs.items()
            }
