"""The shape of each domain's rules. The TOML files say what each one means."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal, TypeAlias

from attrs import Factory, frozen

from .bands import Bands

Stay: TypeAlias = Literal["long_stay", "short_stay"]
STAYS: tuple[Stay, Stay] = ("long_stay", "short_stay")
LETTERS = "ABCDEFGHIJKL"


class BadRule(ValueError):
    def __init__(self, rule: str, cause: str) -> None:
        super().__init__(cause)
        self.rule = rule


def require(condition: object, rule: str, cause: str) -> None:
    if not condition:
        raise BadRule(rule, cause)


def _rising(values: Iterable[Decimal | Fraction | int]) -> bool:
    listed = list(values)
    return listed == sorted(listed) and all(0 <= value < 10**9 for value in listed)


def _require_stars(rules: object, *names: str) -> None:
    for name in names:
        table = getattr(rules, name)
        awards = [row.award for row in table.rows] if table else None
        require(awards == [1, 2, 3, 4, 5], name, "needs five rows, for one to five stars")


@frozen
class Abuse:
    tags: frozenset[str]
    harm: str
    repeat: str
    cap: int


@frozen(eq=False, kw_only=True)
class InspectionRules:
    points: dict[str, int]
    substandard_points: dict[str, int]
    substandard_tags: frozenset[str]
    past_noncompliance_points: dict[str, int] = Factory(dict)
    unscored_tags: frozenset[str] = frozenset()
    scores_disputed: bool
    scores_infection_control: bool
    frozen_on: date | None = None
    complaints_through: date | None = None
    weights: tuple[tuple[Fraction, ...], ...]
    complaint_cycles: tuple[int, ...]
    duplicate_days: int | None = None
    revisit_points: tuple[int, ...] = ()
    revisit_severity: str | None = None
    revisit_shares: tuple[Fraction, ...] = ()
    percentiles: tuple[Fraction, ...]
    minimum_homes: int
    hold: bool
    survey_ends_hold: bool = False
    abuse: Abuse | None = None
    cut_points: dict[str, tuple[Decimal, ...]] = Factory(dict)

    def __attrs_post_init__(self) -> None:
        require(set(self.points) == set(LETTERS), "points", "needs each letter from A to L")
        require(_rising(map(self.points.__getitem__, LETTERS)), "points", "must not fall")
        require(self.weights, "weights", "needs a row")
        for number, row in enumerate(self.weights, 1):
            require(sum(row) == 1 and min(row) >= 0, "weights", f"row {number} does not sum to 1")
            length = len(self.weights[0]) + number - 1
            require(len(row) == length, "weights", f"row {number} needs {length} weights")
        require(min(self.complaint_cycles, default=0) >= 1, "complaint_cycles", "start at 1")
        require(self.complaints_through != date.max, "complaints_through", "is too late")
        require(_rising(self.revisit_points), "revisit_points", "must not fall")
        require(_rising(self.revisit_shares), "revisit_shares", "must not fall")
        shares = self.percentiles
        in_order = len(shares) == 4 and _rising(shares) and shares[0] > 0 and shares[-1] < 1
        require(in_order, "percentiles", "needs four rising shares between 0 and 1")
        require(self.minimum_homes >= 1, "minimum_homes", "is 1 or more")
        require(not self.abuse or 1 <= self.abuse.cap <= 5, "abuse", "the cap is 1 to 5 stars")
        for state, limits in self.cut_points.items():
            in_order = len(limits) == 4 and _rising(limits)
            require(in_order, "cut_points", f"{state} needs four rising scores")

    @property
    def cycles(self) -> int:
        return len(self.weights[-1])

    def weights_for(self, surveys: int) -> tuple[Fraction, ...]:
        """None at all for a home that is too new."""
        return next((row for row in reversed(self.weights) if len(row) <= surveys), ())


@frozen(cache_hash=True)
class Exclusions:
    total_above: Decimal
    total_below: Decimal | None = None
    aide_above: Decimal | None = None
    weekends: bool = False


STAFFING_MEASURES = {
    "rn_hours": "adjusted RN hours",
    "total_hours": "adjusted total hours",
    "weekend_hours": "adjusted weekend hours",
    "rn_turnover": "RN turnover",
    "total_turnover": "nurse turnover",
    "administrators": "administrators who left",
}


@frozen(eq=False, kw_only=True)
class StaffingRules:
    method: Literal["grid", "points"]
    hours_from: Literal["oscar", "published", "pbj"]
    exclusions: Exclusions
    exceptions: Literal["one_star", "unrated"] | None = None
    audit_months: int = 0
    rn_stars: Bands | None = None
    total_stars: Bands | None = None
    grid: tuple[tuple[int, ...], ...] = ()
    rn_hours: Bands | None = None
    total_hours: Bands | None = None
    weekend_hours: Bands | None = None
    rn_turnover: Bands | None = None
    total_turnover: Bands | None = None
    administrators: Bands | None = None
    invalid_turnover: Literal["rescale", "minimum"] = "rescale"
    stars: Bands | None = None

    def __attrs_post_init__(self) -> None:
        if self.method == "grid":
            _require_stars(self, "rn_stars", "total_stars")
            require(len(self.grid) == 5, "grid", "needs five rows")
            for number, row in enumerate(self.grid, 1):
                sound = len(row) == 5 and _rising(row) and row[0] >= 1 and row[-1] <= 5
                require(sound, "grid", f"row {number} needs five ratings that do not fall")
        else:
            _require_stars(self, "stars")
            for name in STAFFING_MEASURES:
                require(getattr(self, name), name, "is missing")

    @property
    def exception_stars(self) -> int | None:
        return 1 if self.exceptions == "one_star" else None

    def table(self, name: str) -> Bands:
        """One of the tables that this edition's method has."""
        bands: Bands = getattr(self, name)
        return bands


@frozen
class Measure:
    title: str
    points: Bands
    codes: tuple[str, ...] = ()
    per_1000_days: bool = False
    states: dict[str, tuple[Decimal, ...]] = Factory(dict)  # quintiles that replace the bands'

    def __attrs_post_init__(self) -> None:
        for state, limits in self.states.items():
            if len(limits) != len(self.points.rows) - 1 or not _rising(limits):
                raise ValueError(f"{state} needs a rising limit for each band but the last")

    def as_scored(self, published: Decimal) -> Decimal:
        """CMS publishes percentages, and scores proportions rounded to the table's decimals."""
        return self.points.rounded(published if self.per_1000_days else published.scaleb(-2))


@frozen
class QualityAudit:
    rating_months: int
    measure_months: int
    measure: str


@frozen(eq=False, kw_only=True)
class QualityRules:
    method: Literal["quintiles", "published", "points"]
    long_stay: tuple[str, ...] = ()
    short_stay: tuple[str, ...] = ()
    quarters: int = 0
    minimum_cases: dict[Stay, int] = Factory(dict)
    minimum_measures: dict[Stay, int] = Factory(dict)
    state_minimum_homes: int = 1
    resets_quintiles: bool = False
    audit: QualityAudit | None = None
    long_stay_stars: Bands | None = None
    short_stay_stars: Bands | None = None
    stars: Bands | None = None
    measures: dict[str, Measure]

    def __attrs_post_init__(self) -> None:
        if self.method == "published":  # there are no tables, and CMS's star is carried over
            return
        require(self.quarters >= 1, "quarters", "is 1 or more")
        for stay in STAYS:
            require(self.names(stay), stay, "needs a measure")
            for name in self.names(stay):
                require(name in self.measures, stay, f"{name} has no table under [measures]")
            for rule in ("minimum_cases", "minimum_measures"):
                require(getattr(self, rule).get(stay, 0) >= 1, rule, f"needs a figure for {stay}")
        _require_stars(self, "stars")
        if self.method == "points":
            _require_stars(self, "long_stay_stars", "short_stay_stars")

    def names(self, stay: Stay) -> tuple[str, ...]:
        return self.long_stay if stay == "long_stay" else self.short_stay

    def most(self, stay: Stay) -> int:
        return sum(self.measures[name].points.most for name in self.names(stay))

    def stars_for(self, stay: Stay | None = None) -> Bands:
        """The thresholds of one kind of stay, or of both together."""
        bands: Bands = getattr(self, f"{stay}_stars" if stay else "stars")
        return bands


@frozen(eq=False, kw_only=True)
class OverallRules:
    staffing_bonus: tuple[int, ...]
    bonus_needs_more_than_inspection: bool
    one_star_limit: int | None = None
    special_focus_cap: int | None = None

    def __attrs_post_init__(self) -> None:
        for rule in ("one_star_limit", "special_focus_cap"):
            require(getattr(self, rule) in (None, 1, 2, 3, 4, 5), rule, "is 1 to 5 stars")
