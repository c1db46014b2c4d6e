"""A state's target and actual expenditures, year on year: sections 3.2.5 to 3.2.8."""

from fractions import Fraction
from typing import NamedTuple

from ...events.errors import Refused
from ...events.vbp import BASE_YEAR, Expenditures, Group, Year
from .facts import State
from .money import NOTHING, dollars
from .rules import Sharing
from .savings import Savings, shared_savings

UNITS = {"short": "short_episodes", "long": "long_days"}


class Trend(NamedTuple):
    """Risk-adjusted dollars a short-stay episode, or a long-stay day."""

    stay: str
    units: int  # the comparison group's, as section 3.2.7 has it
    comparison_base: Fraction
    comparison: Fraction
    base: Fraction
    actual: Fraction

    @property
    def target(self) -> Fraction:
        return self.base * self.comparison / self.comparison_base


class Pool(NamedTuple):
    trends: list[Trend]
    savings: Savings


def pool_of(state: State, year: Year, rules: Sharing) -> Pool:
    if year.year == BASE_YEAR:
        raise Refused(f"{state.code} has no pool in its base year; the first is in year 1")
    if not state.group("comparison"):
        raise Refused(f"the comparison group of {state.code} is empty, so there is no target")
    losses = NOTHING
    if year.year > BASE_YEAR + 1:
        losses = pool_of(state, state.year(year.year - 1), rules).savings.losses_carried_forward
    trends = [trend for stay in UNITS if (trend := _trend(state, year, stay))]
    if not trends:
        raise _absent(state, "comparison", year, "expenditures")
    target = sum((trend.target * trend.units for trend in trends), Fraction(0))
    actual = sum((trend.actual * trend.units for trend in trends), Fraction(0))
    return Pool(trends, shared_savings(dollars(target), dollars(actual), rules, losses))


def _trend(state: State, year: Year, stay: str) -> Trend | None:
    def totals(group: Group, when: Year) -> list[Expenditures]:
        return [each for home in state.group(group) for each in home.of(Expenditures, when)]

    def per_unit(group: Group, when: Year) -> Fraction:
        found = totals(group, when)
        cost = sum(getattr(each, f"{stay}_cost") for each in found)
        if not cost:
            raise _absent(state, group, when, f"{stay}-stay expenditures")
        weighted = sum(getattr(e, UNITS[stay]) * getattr(e, f"{stay}_risk") for e in found)
        return Fraction(cost) / Fraction(weighted)

    units = sum(getattr(each, UNITS[stay]) for each in totals("comparison", year))
    if not units:
        return None
    base = state.year(BASE_YEAR)
    comparison = (per_unit("comparison", base), per_unit("comparison", year))
    demonstration = (per_unit("demonstration", base), per_unit("demonstration", year))
    return Trend(stay, units, *comparison, *demonstration)


def _absent(state: State, group: Group, year: Year, what: str) -> Refused:
    return Refused(
        f"the {group} group of {state.code} has no {what} for {year.name}; "
        "`fivestar vbp measure` works them out from claims"
    )
