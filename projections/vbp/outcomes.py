"""Which MDS measures count for a home, and for how much: sections 2.3.1 and 2.3.3."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...events.vbp import MdsRate, Year
from .facts import Home
from .measures import LONG_STAY_MDS, SHORT_STAY_MDS, Reading
from .ranking import mean
from .rules import Mds, Rules

ALL = LONG_STAY_MDS + SHORT_STAY_MDS


def mds_readings(homes: Sequence[Home], year: Year, rules: Rules) -> dict[str, dict[str, Reading]]:
    """By home and measure. A rate that is reportable but does not count has no points at stake."""
    rates = {home.ccn: _reportable(home, year, rules.mds) for home in homes}
    return shared_out(rates, (LONG_STAY_MDS, SHORT_STAY_MDS), rules.points.mds)


def shared_out(
    rates: Mapping[str, Mapping[str, Fraction]], groups: Sequence[Sequence[str]], points: Fraction
) -> dict[str, dict[str, Reading]]:
    """Evenly, among the measures of each group of which a home has most."""
    means = {code: mean(own.get(code) for own in rates.values()) for code in ALL}
    readings = {}
    for ccn, own in rates.items():
        counted = [
            code
            for group in groups
            if 2 * len(own.keys() & group) > len(group)
            for code in group
            if means[code] is not None
        ]
        readings[ccn] = {
            code: Reading(own.get(code, means[code]), points / len(counted), code not in own)
            if code in counted
            else Reading(own.get(code), Fraction(0))
            for code in ALL
        }
    return readings


def _reportable(home: Home, year: Year, rules: Mds) -> dict[str, Fraction]:
    totals, found = home.of(MdsRate, year), {}
    for code in ALL:
        rates = [rate for rate in totals if rate.measure == code]
        sample = sum(rate.sample for rate in rates)
        least = rules.long_stay_sample if code in LONG_STAY_MDS else rules.short_stay_sample
        if sample and sample >= least:
            found[code] = Fraction(sum(rate.rate * rate.sample for rate in rates)) / sample
    return found
