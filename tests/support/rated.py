"""A release of invented homes, whose stars follow from tables that the caller chooses.

The stars are worked out here in plain arithmetic, apart from fivestar's own scoring.
"""

import math
import random
from bisect import bisect_right
from fractions import Fraction
from string import ascii_uppercase

from fivestar.projections.rules import Rulebook

from .releases import CCN, PER_DAY, table

MONTH = "2026-10"
RULES = Rulebook().edition(MONTH)
STAYS = {stay: RULES.quality.names(stay) for stay in ("long_stay", "short_stay")}
STAFFING = {
    "rn_hours": f"Adjusted RN {PER_DAY}",
    "total_hours": f"Adjusted Total Nurse {PER_DAY}",
    "weekend_hours": f"Adjusted Weekend Total Nurse {PER_DAY}",
    "rn_turnover": "Registered Nurse turnover",
    "total_turnover": "Total nursing staff turnover",
    "administrators": "Number of administrators who have left the nursing home",
}
STARS = {
    "long_stay": "Long-Stay QM Rating",
    "short_stay": "Short-Stay QM Rating",
    "quality": "QM Rating",
    "staffing": "Staffing Rating",
}
BANDS = {
    **{name: measure.points for name, measure in RULES.quality.measures.items()},
    **{name: RULES.staffing.table(name) for name in STAFFING},
    **{stay: RULES.quality.stars_for(stay) for stay in STAYS},
    "quality": RULES.quality.stars,
    "staffing": RULES.staffing.stars,
}
# Where each band but the first starts, in units of the table's last decimal.
SHIPPED = {name: [int(row.low / b.step) for row in b.rows[1:]] for name, b in BANDS.items()}
QRP_CODES = {
    "S_005": "S_005_02_DTC_RS_RATE",
    "S_038": "S_038_02_ADJ_RATE",
    "S_042": "S_042_03_OBS_RATE",
}


def moved(**changes):
    """The shipped tables, with thresholds moved by some points and measures' cuts by a factor."""
    cuts = dict(SHIPPED)
    for name, by in changes.items():
        if name in STARS:
            cuts[name] = [
                cut + by + shift for cut, shift in zip(cuts[name], (-3, 2, 0, 4), strict=True)
            ]
        else:
            cuts[name] = [round(cut * by) for cut in cuts[name]]
    return cuts


def invented(count, cuts, seed=0, wrong=0.0):
    """Homes' values and stars by CCN. A share `wrong` of the stars is set at random."""
    dice = random.Random(seed)
    homes = {}
    for number in range(count):
        home = {name: _value(name, dice) for name in BANDS if name not in STARS}
        home["rn_hours"] = min(home["rn_hours"], home["total_hours"])
        for name, stars in stars_of(home, cuts).items():
            others = [star for star in range(1, 6) if star != stars]
            home[name] = dice.choice(others) if dice.random() < wrong else stars
        homes[f"53{ascii_uppercase[number // 1000]}{number % 1000:03}"] = home
    return homes


def stars_of(home, cuts):
    def award(name, value):
        return BANDS[name].rows[bisect_right(cuts[name], value)].award

    long, short, staffing = (
        sum(award(name, home[name]) for name in names) for names in (*STAYS.values(), STAFFING)
    )
    short = math.floor(Fraction(short * 1150, 800) + Fraction(1, 2))
    scores = {"long_stay": long, "short_stay": short, "quality": long + short, "staffing": staffing}
    return {name: award(name, score) for name, score in scores.items()}


def _value(name, dice):
    """About as many homes in each of the shipped bands."""
    if name == "administrators":
        return dice.choice([0, 0, 0, 1, 1, 2])
    cuts = SHIPPED[name]
    edges = [cuts[0] // 2, *cuts, round(cuts[-1] * 1.2)]
    band = dice.randrange(len(cuts) + 1)
    return dice.randrange(edges[band], edges[band + 1])


def write_release(folder, homes, month=MONTH):
    def shown(name, home):
        return home[name] * BANDS[name].step

    identity = [CCN, "Provider Name", "State", "Processing Date"]
    who = {ccn: [ccn, f"Home {ccn}", "WY", f"{month}-01"] for ccn in homes}
    table(
        folder / "provider.csv",
        [*identity, *STARS.values(), *STAFFING.values()],
        [
            [*who[ccn], *(home[n] for n in STARS), *(shown(n, home) for n in STAFFING)]
            for ccn, home in homes.items()
        ],
    )
    rows = {"Four Quarter Average Score": [], "Adjusted Score": [], "Score": []}
    for name, measure in RULES.quality.measures.items():
        code = measure.codes[-1]
        title = list(rows)[2 if code in QRP_CODES else code.startswith("5")]
        unit = 1 if measure.per_1000_days else 100
        rows[title] += [
            [*who[ccn], QRP_CODES.get(code, code), shown(name, home) * unit]
            for ccn, home in homes.items()
        ]
    for number, (title, own) in enumerate(rows.items()):
        table(folder / f"measures-{number}.csv", [*identity, "Measure Code", title], own)
    return folder
