"""Telling a change of tables from bad luck."""

from collections.abc import Iterable
from math import exp, lgamma, log

from ..explanation.reconcile import Tally
from ..rules import Edition

FEWEST_HOMES = 300  # with fewer, whole runs of scores have no home on them
USUAL_MISSES = 0.015  # CMS sets about one star in a hundred for reasons that its files omit


def drifted(tallies: Iterable[Tally], edition: Edition) -> list[Tally]:
    """The ratings that miss CMS's more often than chance allows, and that a fit could mend."""
    figures = ["staffing"] if edition.staffing.method == "points" else []
    if edition.quality.method == "points":
        figures += ["quality", "long_stay", "short_stay"]
    return [
        tally
        for tally in tallies
        if tally.figure in figures
        and tally.basis == "computed"
        and at_least(tally.compared - tally.agree, tally.compared, USUAL_MISSES) < 0.001
    ]


def is_real_gain(mended: int, broken: int) -> bool:
    """A sign test, on the homes that one set of tables gets right and the other wrong."""
    return at_least(mended, mended + broken, 0.5) < 0.01


def at_least(count: int, trials: int, chance: float) -> float:
    """The probability of so many or more, by the binomial distribution."""
    return sum(
        exp(
            lgamma(trials + 1)
            - lgamma(hits + 1)
            - lgamma(trials - hits + 1)
            + hits * log(chance)
            + (trials - hits) * log(1 - chance)
        )
        for hits in range(count, trials + 1)
    )
