"""Who qualifies for a payment, and for how much of the pool: section 3.1."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from ...events.errors import Refused
from ...events.vbp import BASE_YEAR, Census, Year
from ..causes import listing
from .facts import Home, State
from .hospitalizations import hospital_use
from .measures import HOSPITAL_RATES
from .money import share_out
from .ranking import Ranking
from .rules import Awards, Rules
from .scores import Scorecard, scorecards
from .stand_ins import resident_days


class Tier(IntEnum):
    none = 0
    second = 1  # the second decile, as the design has it
    top = 2


class Condition(NamedTuple):
    """A paid home's hospitalization rate must be within one of two limits."""

    rate: Fraction | None
    base_limit: Fraction | None
    comparison_median: Fraction | None
    stand_in: str | None = None  # the measure whose stand-in these are

    @property
    def met(self) -> bool:
        limits = [limit for limit in (self.base_limit, self.comparison_median) if limit is not None]
        return self.rate is not None and any(self.rate <= limit for limit in limits)


class Award(NamedTuple):
    card: Scorecard
    percentile: Fraction
    level: Tier
    base_score: Fraction | None  # None where the base year lacks figures that this year has
    improvement: Fraction | None
    improvement_percentile: Fraction | None
    improved: Tier
    withheld: str | None  # why a high rank in improvement earns nothing
    condition: Condition
    medicare_days: int | None
    days_stand_in: bool = False  # all residents' days, for want of a census

    @property
    def ineligible(self) -> str | None:
        if self.card.survey.bars:
            return "citation"
        return None if self.condition.met else "hospitalizations"

    @property
    def tier(self) -> Tier:
        return Tier.none if self.ineligible else max(self.level, self.improved)

    @property
    def basis(self) -> str | None:
        """What the higher tier is for, whether or not the home is eligible."""
        if self.improved > self.level:
            return "improvement"
        return "level" if self.level else None

    def weight(self, rules: Awards) -> Fraction:
        factor = {Tier.none: Fraction(0), Tier.second: Fraction(1), Tier.top: 1 + rules.top_bonus}
        return factor[self.tier] * (self.medicare_days or 0)


def awards_of(state: State, year: Year, rules: Rules) -> list[Award]:
    """Best first. An ineligible home keeps its place, so its award passes to no other."""
    numbers = {year.year, BASE_YEAR, max(year.year - 1, BASE_YEAR)}
    scored = {number: scorecards(state, state.year(number), rules) for number in numbers}
    cards = scored[year.year]
    base = {} if year.year == BASE_YEAR else scored[BASE_YEAR]
    before = scored.get(year.year - 1, {})
    starts = {
        ccn: card.score
        for ccn, card in base.items()
        if card.gaps <= cards[ccn].gaps and card.stood_in == cards[ccn].stood_in
    }
    gains = {ccn: cards[ccn].score - start for ccn, start in starts.items()}
    levels, improvements = Ranking(card.score for card in cards.values()), Ranking(gains.values())
    rates = [hospital_use([home], year).rate for home in state.group("comparison")]
    middle = _median(rates)

    found = []
    for ccn, card in cards.items():
        percentile, gain = levels.percentile(card.score), gains.get(ccn)
        rank = None if gain is None else improvements.percentile(gain)
        improved, withheld = _tier(rank, rules.awards), None
        if improved and gain is not None:
            withheld = _withheld(gain, card.score - before[ccn].score, percentile, rules.awards)
        was = base[ccn].hospital.rate if base else None
        condition = Condition(card.hospital.rate, _limit(was, rules.awards), middle)
        if code := next(filter(card.stand_ins.__contains__, HOSPITAL_RATES), None):
            condition = _standing_in(code, card.home, state, year, rules.awards)
        census = card.home.of(Census, year)
        days = sum(each.medicare_days for each in census) if census else None
        if state.stand_ins and not census:
            days = resident_days(state, card.home, year)
        award = Award(
            card=card,
            percentile=percentile,
            level=_tier(percentile, rules.awards),
            base_score=starts.get(ccn),
            improvement=gain,
            improvement_percentile=rank,
            improved=Tier.none if withheld else improved,
            withheld=withheld,
            condition=condition,
            medicare_days=days,
            days_stand_in=days is not None and not census,
        )
        found.append(award)
    return sorted(found, key=lambda award: -award.card.score)


def payments(pool: Decimal, awards: Sequence[Award], rules: Awards) -> Mapping[str, Decimal]:
    """By CCN. They sum to the pool, unless no home qualifies."""
    unweighed = [a.card.home.ccn for a in awards if a.tier and a.medicare_days is None]
    if pool and unweighed:
        raise Refused(f"payment goes by Medicare days, and {listing(unweighed, 8)} sent no census")
    return share_out(pool, {award.card.home.ccn: award.weight(rules) for award in awards})


def _standing_in(code: str, home: Home, state: State, year: Year, rules: Awards) -> Condition:
    def rate(of: Home, number: int) -> Fraction | None:
        figure = of.figures.get(number, {}).get(code)
        return figure.value if figure else None

    was = None if year.year == BASE_YEAR else rate(home, BASE_YEAR)
    middle = _median([rate(other, year.year) for other in state.group("comparison")])
    return Condition(rate(home, year.year), _limit(was, rules), middle, code)


def _limit(base_rate: Fraction | None, rules: Awards) -> Fraction | None:
    return None if base_rate is None else base_rate * (1 + rules.hospitalization_margin)


def _median(rates: Sequence[Fraction | None]) -> Fraction | None:
    known = [rate for rate in rates if rate is not None]
    return median(known) if known else None


def _tier(percentile: Fraction | None, rules: Awards) -> Tier:
    if percentile is None or percentile < rules.qualifying_percentile:
        return Tier.none
    return Tier.top if percentile >= rules.top_percentile else Tier.second


def _withheld(gain: Fraction, step: Fraction, level: Fraction, rules: Awards) -> str | None:
    if gain <= 0:
        return "the score did not rise from the base year"
    if step < 0:
        return "the score fell from the year before"
    if level < rules.floor_percentile:
        return f"the score is below percentile {float(rules.floor_percentile * 100):g}"
    return None
