"""The shape of the demonstration's rules. The TOML files say what each one means."""

import re
from datetime import date
from fractions import Fraction
from typing import NewType, TypeAlias

from attrs import frozen

Share = NewType("Share", Fraction)  # from 0 to 1
Range: TypeAlias = tuple[Fraction, Fraction]


@frozen
class Codes:
    """Prefixes of codes, such as `428`, and ranges of them, such as `480-488`."""

    ranges: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, written: list[str]) -> "Codes":
        ranges = []
        for text in written:
            low, _, high = re.sub(r"[\s.]", "", text.upper()).partition("-")
            high = high or low
            if not low or len(low) != len(high) or high < low:
                raise ValueError(f'"{text}" is neither a code nor a range such as "480-488"')
            ranges.append((low, high))
        return cls(tuple(ranges))

    def __contains__(self, code: str) -> bool:
        return any(len(code) >= len(a) and a <= code[: len(a)] <= b for a, b in self.ranges)


@frozen
class Points:
    rn_hours: Fraction
    licensed_hours: Fraction
    aide_hours: Fraction
    turnover: Fraction
    hospitalizations: Fraction
    mds: Fraction
    surveys: Fraction


@frozen
class Staffing:
    agency_share: Share
    gap_days: int
    jobs: dict[str, tuple[str, ...]]


@frozen
class Verification:
    weekly_hours: int
    error_share: Share
    turnover: Range
    total_hours: Range
    rn_share: Range
    aide_share: Range
    days_unpaid_at_year_end: int


@frozen
class Episodes:
    long_stay_days: int
    community_days: int
    days_after_discharge: int
    readmission_days: int


@frozen
class Hospitalizations:
    full_points_from: Share
    hospitals: tuple[str, ...]
    short_stay: tuple[str, ...]
    long_stay: tuple[str, ...]


@frozen
class Risk:
    lookback_days: int
    fewest_cases: int
    age_bands: tuple[int, ...]
    comorbidity_bands: tuple[int, ...]


@frozen
class Mds:
    long_stay_sample: int
    short_stay_sample: int
    reasons: tuple[int, ...]
    full_reasons: tuple[int, ...]
    prior_days: tuple[int, int]
    five_day_days: tuple[int, int]
    pressure_ulcer_codes: Codes
    malnutrition_codes: Codes


@frozen(eq=False)
class Surveys:
    duplicate_days: int
    revisit_points: tuple[int, ...]
    revisit_severity: str
    standard_months: int
    harm: str
    points: dict[str, int]
    substandard_points: dict[str, int]
    substandard_tags: Codes
    harm_tags: Codes


@frozen
class StandIns:
    lag_months: int
    measures: dict[str, tuple[str, ...]]


@frozen
class Awards:
    qualifying_percentile: Share
    top_percentile: Share
    floor_percentile: Share
    top_bonus: Fraction
    hospitalization_margin: Fraction


@frozen
class Sharing:
    threshold: Share
    share: Share
    cap: Share
    claim_types: tuple[int, ...]
    hospital_claim_types: tuple[int, ...]


@frozen
class Simulation:
    runs: int
    sample: int
    chance: Share
    census: int
    qualifying_share: Share


@frozen
class Assignment:
    bed_bands: tuple[int, ...]


@frozen
class Condition:
    icd9: Codes
    icd10: Codes


@frozen
class Diagnoses:
    icd10_from: date
    lost_zeros: dict[str, str]
    avoidable: dict[str, Condition]
    comorbidities: dict[str, Condition]


@frozen
class Rules:
    points: Points
    staffing: Staffing
    verification: Verification
    episodes: Episodes
    hospitalizations: Hospitalizations
    risk: Risk
    mds: Mds
    surveys: Surveys
    stand_ins: StandIns
    awards: Awards
    pool: Sharing
    simulation: Simulation
    assignment: Assignment
    diagnoses: Diagnoses
