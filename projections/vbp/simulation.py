"""What a pool might come to: the simulation of section 3.3."""

import random
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from ...events.errors import Refused
from ...events.readers.vbp.homes import HomeYear
from ...events.vbp import Expenditures, Year
from .facts import Home
from .hospitalizations import hospital_use
from .money import dollars
from .rules import Rules
from .savings import shared_savings
from .staffing import DAYS_A_YEAR


class Run(NamedTuple):
    reduction: Fraction  # of the hospitalization rate, against the whole sample's
    target: Decimal
    actual: Decimal
    pool: Decimal
    payment: Decimal  # to a qualifying home of average size


class Simulated(NamedTuple):
    homes: int
    sample: int
    seed: int
    runs: list[Run]

    @property
    def mean_reduction(self) -> Fraction:
        return sum((run.reduction for run in self.runs), Fraction(0)) / len(self.runs)

    @property
    def pooled(self) -> list[Run]:
        return [run for run in self.runs if run.pool]

    def mean_when_pooled(self, figure: str) -> Decimal | None:
        amounts = [getattr(run, figure) for run in self.pooled]
        return dollars(Fraction(sum(amounts)) / len(amounts)) if amounts else None


def home_year(home: Home, year: Year) -> HomeYear | None:
    use, spent = hospital_use([home], year), home.of(Expenditures, year)
    if not spent or use.rate is None:
        return None
    cost = sum((each.short_cost + each.long_cost for each in spent), Decimal(0))
    days = use.short_days + use.long_days
    return HomeYear(home.ccn, days, use.short_observed + use.long_observed, cost)


def simulate(homes: Sequence[HomeYear], seed: int, rules: Rules) -> Simulated:
    if len(homes) < 2:
        raise Refused("a simulation needs two or more homes with hospitalizations and expenditures")
    chance, size = random.Random(seed), min(rules.simulation.sample, len(homes))
    samples = (_shuffled(sorted(homes), chance)[:size] for _ in range(rules.simulation.runs))
    runs = [compare(_chosen(sample, rules), sample, rules) for sample in samples]
    return Simulated(len(homes), size, seed, runs)


def compare(group: Sequence[HomeYear], sample: Sequence[HomeYear], rules: Rules) -> Run:
    """The group's target is what its days would cost at the whole sample's cost a day."""
    days = _days(group)
    target = dollars(Fraction(sum(home.expenditures for home in sample)) * days / _days(sample))
    actual = sum((home.expenditures for home in group), Decimal(0))
    pool = shared_savings(target, actual, rules.pool).pool
    a_day = Fraction(pool) / (days * rules.simulation.qualifying_share)
    reduction = 1 - _rate(group) / _rate(sample) if _rate(sample) else Fraction(0)
    payment = dollars(a_day * rules.simulation.census * DAYS_A_YEAR)
    return Run(reduction, target, dollars(actual), pool, payment)


def _chosen(shuffled: Sequence[HomeYear], rules: Rules) -> list[HomeYear]:
    """Half the sample, leaning to the homes that hospitalize least."""
    rates = {home: _rate([home]) for home in shuffled}
    middle, half = median(rates.values()), len(shuffled) // 2
    low = [home for home in shuffled if rates[home] <= middle]
    high = [home for home in shuffled if rates[home] > middle]
    taken = max(min(round(len(low) * rules.simulation.chance), half), half - len(high))
    return low[:taken] + high[: half - taken]


def _shuffled(homes: Iterable[HomeYear], chance: random.Random) -> list[HomeYear]:
    return sorted(homes, key=lambda _: chance.random())


def _days(homes: Iterable[HomeYear]) -> int:
    return sum(home.resident_days for home in homes)


def _rate(homes: Sequence[HomeYear]) -> Fraction:
    return Fraction(sum(home.hospitalizations for home in homes), _days(homes))
