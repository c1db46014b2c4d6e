"""A year's avoidable hospitalization rates, and the weight of each: section 2.2.5."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...events.vbp import Hospitalizations, Year
from .facts import Home


class HospitalUse(NamedTuple):
    short_stays: int
    short_days: int
    short_observed: int
    short_adjusted: Fraction  # hospitalized stays, had the residents been of average risk
    long_days: int
    long_observed: int
    long_adjusted: Fraction

    @property
    def short_rate(self) -> Fraction | None:
        return 100 * self.short_adjusted / self.short_stays if self.short_stays else None

    @property
    def long_rate(self) -> Fraction | None:
        return 100 * self.long_adjusted / self.long_days if self.long_days else None

    @property
    def rate(self) -> Fraction | None:
        """Of both kinds in 100 resident days, for the condition on payment."""
        days = self.short_days + self.long_days
        return 100 * (self.short_adjusted + self.long_adjusted) / days if days else None

    @property
    def relative_rate(self) -> Fraction | None:
        """How many times as often a short-stay day ends in hospital as a long-stay day."""
        if not (self.short_observed and self.short_days and self.long_observed):
            return None
        return Fraction(self.short_observed * self.long_days, self.short_days * self.long_observed)

    def short_weight(self, relative_rate: Fraction) -> Fraction:
        """The share of the home's hospitalizations that its short-stay days would account for."""
        if not self.long_days:
            return Fraction(bool(self.short_stays))
        short = self.short_days * relative_rate
        return short / (short + self.long_days)


def hospital_use(homes: Iterable[Home], year: Year) -> HospitalUse:
    totals = [each for home in homes for each in home.of(Hospitalizations, year)]
    short = (_adjusted(t.short_rate, t.short_stays, t.short_hospitalized) for t in totals)
    long = (_adjusted(t.long_rate, t.long_days, t.long_hospitalizations) for t in totals)
    return HospitalUse(
        sum(each.short_stays for each in totals),
        sum(each.short_days for each in totals),
        sum(each.short_hospitalized for each in totals),
        sum(short, Fraction(0)),
        sum(each.long_days for each in totals),
        sum(each.long_hospitalizations for each in totals),
        sum(long, Fraction(0)),
    )


def _adjusted(rate: Decimal | None, among: int, observed: int) -> Fraction:
    return Fraction(observed) if rate is None else Fraction(rate) * among / 100
