"""The specification's figures and covariates, from the two TOML files beside this one."""

from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import cattrs
from attrs import frozen

from ...events.months import first_day, month_of, quarter_start, shift
from ...events.readers.toml import parse

COMATOSE = "B0100"


class Period(NamedTuple):
    """The target period, both days included."""

    first: date
    last: date


@frozen
class Covariate:
    name: str
    category: str  # "claims", or a category of the MDS tables
    measures: tuple[str, ...]
    when: tuple[dict[str, str], ...] = ()
    each: str | None = None


@frozen
class Measure:
    code: str
    name: str
    stay: Literal["short", "long"]
    outcome: Literal["hospitalization", "emergency"]
    covariates: tuple[Covariate, ...]
    hospitals: tuple[str, ...] = ()
    absorbed_by_planned: bool = False

    @property
    def scale(self) -> int:
        """CMS's units: percent of stays, or per 1,000 days."""
        return 100 if self.stay == "short" else 1000


@frozen
class ShortStay:
    entry_days: int
    window_days: int
    assessment_days: int
    index_hospitals: tuple[str, ...]


@frozen
class LongStay:
    after_days: int
    gap_days: int
    assessment_days: int
    assessment_reasons: tuple[int, ...]


@frozen
class Revenue:
    emergency: tuple[int, ...]
    observation: tuple[int, ...]
    intensive_care: tuple[int, ...]


@frozen
class Hospital:
    numbers: tuple[int, int]
    units: str


@frozen
class Planned:
    procedure_ccs: frozenset[int]
    diagnosis_ccs: frozenset[int]
    hospitals: tuple[str, ...]


@frozen
class Stage:
    p: float
    groups: tuple[tuple[str, ...], ...]


@frozen
class Modelling:
    comorbidity_p: float
    fewest_cases: int
    fewest_in_ccs: int
    validation_share: float
    validation_tolerance: float
    stages: tuple[Stage, ...]


@frozen
class NationalRates:
    first: date
    last: date
    source: str
    rates: dict[str, float]


@frozen
class Rules:
    lag_months: int
    national_homes: int
    national_rates: tuple[NationalRates, ...]
    minimum_cases: int
    lookback_days: int
    diagnosis_fields: int
    short_stay: ShortStay
    long_stay: LongStay
    revenue: Revenue
    hospitals: dict[str, Hospital]
    planned: Planned
    model: Modelling
    measures: dict[str, Measure]

    def national_rate(self, code: str, period: Period) -> float | None:
        known = (each for each in self.national_rates if (each.first, each.last) == period)
        return next((each.rates.get(code) for each in known), None)

    def refresh_day(self, period: Period) -> date:
        """The first quarterly refresh that comes a full lag after the period."""
        earliest = shift(month_of(period.last), 1 + self.lag_months)
        return first_day(quarter_start(shift(earliest, 2)))

    @property
    def mds_items(self) -> list[str]:
        covariates = (c for measure in self.measures.values() for c in measure.covariates)
        clauses = (clause for c in covariates if c.category != "claims" for clause in c.when)
        return sorted({COMATOSE, *(item for clause in clauses for item in clause)})


@cache
def load_rules() -> Rules:
    covariates = [
        {"name": name, "category": category, **covariate}
        for category, named in _toml("covariates.toml").items()
        for name, covariate in named.items()
    ]
    data = _toml("measures.toml")
    for code, measure in data["measures"].items():
        measure["code"] = code
        measure["covariates"] = [c for c in covariates if int(code) in c["measures"]]
    converter = cattrs.Converter()
    converter.register_structure_hook(date, lambda day, _: day)
    return converter.structure(data, Rules)


def _toml(name: str) -> dict[str, Any]:
    return parse(files(__package__).joinpath(name).read_text("utf-8"))
