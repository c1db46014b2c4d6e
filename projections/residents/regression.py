"""Logistic and negative binomial regression on a frame of named columns.

Only fitting needs statsmodels, which comes with the `claims` extra.
"""

import math
import warnings
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

import polars as pl
from attrs import frozen

Family: TypeAlias = Literal["logistic", "negative_binomial"]

INTERCEPT = "intercept"
MAX_STEPS = 50
_ALPHA_RANGE = (1e-6, 1e3)  # at the low end, the model is Poisson
_RUNAWAY = 100  # a standard error, per standard deviation, that only separation gives


class NotConverged(Exception):
    """The data do not settle the coefficients. The message says why."""


class Estimate(NamedTuple):
    value: float
    error: float
    p: float


@frozen
class Fit:
    estimates: dict[str, Estimate]  # with the intercept
    left_out: dict[str, str]  # a column that could not be estimated: why
    alpha: float | None = None  # a count's variance is mean + alpha * mean^2

    @property
    def coefficients(self) -> dict[str, float]:
        return {name: estimate.value for name, estimate in self.estimates.items()}


def fit(family: Family, outcome: pl.Series, design: pl.DataFrame, fewest_cases: int = 1) -> Fit:
    """Fit by maximum likelihood, leaving out columns that are too rare or say nothing new."""
    import numpy as np

    y = outcome.cast(pl.Float64).to_numpy()
    if not y.any() or (family == "logistic" and y.all()):
        raise NotConverged("every case has the same outcome")
    left_out = _too_rare(family, outcome, design, fewest_cases)
    names = [INTERCEPT, *(name for name in design.columns if name not in left_out)]
    x = np.ones((len(y), len(names)), order="F")
    for at, name in enumerate(names[1:], 1):
        x[:, at] = design[name].cast(pl.Float64).to_numpy()
    if redundant := _redundant(x):
        left_out |= {names[at]: "adds nothing to the other terms" for at in redundant}
        names = [name for name in names if name not in left_out]
        x = np.delete(x, redundant, axis=1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # what they warn of is checked below
        try:
            result, alpha = _logistic(y, x) if family == "logistic" else _negative_binomial(y, x)
            table = np.column_stack([result.params, result.bse, result.pvalues])
        except (np.linalg.LinAlgError, ValueError):
            raise NotConverged("the covariates separate the outcomes") from None
    spread = np.array([column.std() for column in x.T])
    if not np.isfinite(table).all() or (table[:, 1] * spread > _RUNAWAY).any():
        raise NotConverged("the covariates separate the outcomes")
    estimates = (Estimate(*row) for row in table.tolist())
    return Fit(dict(zip(names, estimates, strict=True)), left_out, alpha)


def linear(coefficients: Mapping[str, float], terms: Mapping[str, pl.Expr]) -> pl.Expr:
    total = pl.repeat(coefficients.get(INTERCEPT, 0.0), pl.len(), dtype=pl.Float64)
    parts = (terms[n].cast(pl.Float64) * b for n, b in coefficients.items() if n != INTERCEPT)
    return pl.sum_horizontal(total, *parts)


def predict(
    family: Family, coefficients: Mapping[str, float], terms: Mapping[str, pl.Expr]
) -> pl.Expr:
    """A probability, or an expected count. `terms` says how each is made: `pl.col(name)`, say."""
    score = linear(coefficients, terms)
    return 1 / (1 + (-score).exp()) if family == "logistic" else score.exp()


def _too_rare(
    family: Family, outcome: pl.Series, design: pl.DataFrame, fewest: int
) -> dict[str, str]:
    """Yes-or-no columns with too few cases on one side, or only one outcome there."""
    found = {}
    happened = outcome > 0
    for column in design.select(pl.col(pl.Boolean)):
        for side in (column, ~column):
            cases, events = side.sum(), (side & happened).sum()
            if cases < fewest:
                found[column.name] = "too few cases"
            elif events == 0 or (family == "logistic" and events == cases):
                found.setdefault(column.name, "its cases all have the same outcome")
    return found


def _redundant(x: Any) -> list[int]:
    """Columns that earlier ones add up to, by elimination on the cross-products."""
    import numpy as np

    gram = x.T @ x
    sizes = gram.diagonal().copy()
    found = []
    for at, size in enumerate(sizes):
        if gram[at, at] <= 1e-9 * size:
            found.append(at)
        else:
            gram -= np.outer(gram[at], gram[at]) / gram[at, at]
    return found


def _logistic(y: Any, x: Any) -> tuple[Any, None]:
    from statsmodels.discrete.discrete_model import Logit

    result = Logit(y, x, check_rank=False).fit(disp=False, maxiter=MAX_STEPS)
    if not result.mle_retvals["converged"]:
        raise NotConverged(f"it had not settled after {MAX_STEPS} steps")
    return result, None


def _negative_binomial(y: Any, x: Any) -> tuple[Any, float]:
    """Coefficients and dispersion in turn, which holds up even where there is no dispersion."""
    from scipy.optimize import minimize_scalar
    from statsmodels.genmod.families import NegativeBinomial
    from statsmodels.genmod.generalized_linear_model import GLM

    def misfit(log_alpha: float, means: Any) -> float:
        return -float(NegativeBinomial(alpha=math.exp(log_alpha)).loglike(y, means))

    alpha, start = 1.0, None
    bounds = [math.log(end) for end in _ALPHA_RANGE]
    for _ in range(MAX_STEPS):
        result = GLM(y, x, NegativeBinomial(alpha=alpha)).fit(start, maxiter=2 * MAX_STEPS)
        if not result.converged:
            break
        best = math.exp(minimize_scalar(misfit, bounds=bounds, args=(result.mu,)).x)
        if math.isclose(best, alpha, rel_tol=1e-3, abs_tol=1e-4):
            return result, alpha
        alpha, start = best, result.params
    raise NotConverged(f"it had not settled after {MAX_STEPS} steps")
