"""A state of invented homes. The first is steady, until one bad complaint."""

from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from ....events.months import Month, first_day, quarter_start

STATE, PREFIX = "WY", "535"
FIRST, LAST = "2024-07", "2026-06"
COMPLAINT, WON = date(2025, 10, 10), date(2026, 1, 20)

_PLACES = ["Example", "Sample", "Specimen", "Fable", "Figment", "Mirage"]
_KINDS = ["Manor", "Court", "Lodge", "Gardens", "House", "Haven"]
_TAGS = [550, 580, 584, 641, 656, 657, 677, 684, 686, 689, 695, 755, 761, 812, 842, 880]
# A usual value of each measure, by CMS's code.
_USUAL = {
    **{"401": 15, "406": 1.5, "407": 2, "410": 3, "434": 1.3, "451": 18, "453": 7, "471": 70},
    **{"479": 5, "481": 13, "521": 20, "522": 9.5, "551": 1.6, "552": 1.1},
    **{"S_005_02_DTC_RS_RATE": 52, "S_038_02_ADJ_RATE": 2.6, "S_042_02_OBS_RATE": 54},
}


class Survey(NamedTuple):
    day: date
    standard: bool
    citations: dict[int, str]
    revisits: int = 1


class Home(NamedTuple):
    ccn: str
    name: str
    surveys: list[Survey]
    steady: bool = False

    def listed(self, month: Month) -> list[Survey]:
        """What CMS's files would show that month: three standard surveys, three years of others."""
        today = first_day(month)
        held = sorted((s for s in self.surveys if s.day < today), reverse=True)
        recent = [s for s in held if not s.standard and s.day >= today.replace(year=today.year - 3)]
        if today > WON:
            recent = [
                s._replace(citations={689: "D"}) if s.day == COMPLAINT and self.steady else s
                for s in recent
            ]
        return [s for s in held if s.standard][:3] + recent

    def figure(self, name: str, usual: float, spread: float, month: Month) -> float:
        """Near the home's own level, and different each quarter."""
        if self.steady:
            return usual
        level, drift = (Random(f"{self.ccn} {name} {when}") for when in ("", quarter_start(month)))
        return usual * (1 + spread * (level.uniform(-1, 1) + drift.uniform(-0.2, 0.2)))

    def measures(self, month: Month) -> dict[str, float]:
        return {code: self.figure(code, usual, 0.35, month) for code, usual in _USUAL.items()}


def invent() -> list[Home]:
    names = [f"{place} {kind}" for kind in _KINDS for place in _PLACES]
    steady = [Survey(date(year, 8, 15), True, {656: "D", 880: "D"}) for year in range(2021, 2026)]
    first = Home(f"{PREFIX}001", names[0], [*steady, Survey(COMPLAINT, False, {689: "J"})], True)
    return [first, *(_home(number, name) for number, name in enumerate(names[1:], 2))]


def _home(number: int, name: str) -> Home:
    dice = Random(number)
    troubles = number % 8

    def survey(day: date, standard: bool) -> Survey:
        count = dice.randint(troubles // 2, troubles + 1) if standard else 1
        citations = {
            tag: dice.choice("DDDDDDEEF" if standard else "DDEG")
            for tag in dice.sample(_TAGS, count)
        }
        return Survey(day, standard, citations, dice.choice([1] * 9 + [2]) if citations else 0)

    start = date(2021, 1, 4) + timedelta(dice.randrange(360))
    surveys = [survey(start + timedelta(385 * year), True) for year in range(6)]
    surveys += [
        survey(start + timedelta(dice.randrange(2000)), False) for _ in range(troubles // 2)
    ]
    return Home(f"{PREFIX}{number:03}", name, surveys)
