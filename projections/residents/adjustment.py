"""From a home's observed and expected rates to its adjusted one."""

import math
from collections.abc import Mapping


def expected(
    intercept: float, coefficients: Mapping[str, float], covariates: Mapping[str, float]
) -> float:
    """One resident's chance of the outcome, by a logistic model."""
    return _chance(intercept + sum(b * covariates[name] for name, b in coefficients.items()))


def by_ratio(observed: float, expected: float, national: float) -> float:
    """As the claims measures do it, in any unit."""
    return observed / expected * national


def by_logit(observed: float, expected: float, national: float) -> float:
    """As the MDS measures do it, in proportions: the same ratio, but of odds."""
    if observed in (0, 1):
        return observed
    return _chance(_logit(observed) - _logit(expected) + _logit(national))


def _logit(chance: float) -> float:
    return math.log(chance / (1 - chance))


def _chance(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))
