"""The fifteen performance measures, and the four domains that they fall in."""

from fractions import Fraction
from typing import NamedTuple

DOMAINS = ("staffing", "hospitalizations", "mds", "surveys")


class Measure(NamedTuple):
    domain: str
    name: str
    higher_is_better: bool = False


MEASURES = {
    "rn_hours": Measure("staffing", "RN/DON hours a day", True),
    "licensed_hours": Measure("staffing", "Licensed hours a day", True),
    "aide_hours": Measure("staffing", "Aide hours a day", True),
    "turnover": Measure("staffing", "Turnover, % a year"),
    "short_stay_rate": Measure("hospitalizations", "Short stays hospitalized, %"),
    "long_stay_rate": Measure("hospitalizations", "Long-stay admissions/100 days"),
    "adl_decline": Measure("mds", "Need more help with ADLs, %"),
    "mobility_decline": Measure("mds", "Move about less, %"),
    "pressure_ulcers": Measure("mds", "High-risk pressure ulcers, %"),
    "catheter": Measure("mds", "Catheter left in, %"),
    "restraints": Measure("mds", "Restrained daily, %"),
    "adl_improvement": Measure("mds", "ADLs improved, %", True),
    "mid_loss_adl": Measure("mds", "Mid-loss ADLs improved, %", True),
    "bladder": Measure("mds", "Incontinence not improved, %"),
    "survey_value": Measure("surveys", "Citations and revisits"),
}
HOURS = ("rn_hours", "licensed_hours", "aide_hours")
HOSPITAL_RATES = ("long_stay_rate", "short_stay_rate")
LONG_STAY_MDS = ("adl_decline", "mobility_decline", "pressure_ulcers", "catheter", "restraints")
SHORT_STAY_MDS = ("adl_improvement", "mid_loss_adl", "bladder")


class Figure(NamedTuple):
    """A value that stands in for the report's own measure."""

    value: Fraction
    source: str
    events: tuple[int, ...]


class Reading(NamedTuple):
    """A home's value on a measure, and the points at stake on it."""

    value: Fraction | None
    available: Fraction
    imputed: bool = False
    stand_in: Figure | None = None
