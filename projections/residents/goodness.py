"""How well predictions match outcomes."""

from typing import NamedTuple

import polars as pl

_GROUPS = 10


class Goodness(NamedTuple):
    sample: str
    cases: int
    c_statistic: float | None  # the chance that a case with an event is ranked above one without
    observed_to_expected: float
    hosmer_lemeshow: float  # chi-square over tenths of predicted risk
    mean_squared_error: float  # for a yes-or-no outcome, the Brier score


def goodness(sample: str, cases: pl.DataFrame, alpha: float | None = None) -> Goodness:
    """From the columns `outcome` and `predicted`; with `alpha`, these are counts."""
    outcome, predicted = pl.col("outcome"), pl.col("predicted")
    events, others = (outcome > 0).cast(pl.Float64).sum(), (outcome == 0).cast(pl.Float64).sum()
    # Mann and Whitney's U, over the number of pairs.
    wins = predicted.rank().filter(outcome > 0).sum() - events * (events + 1) / 2
    c, ratio, error = cases.select(
        c=(wins / (events * others)).fill_nan(None),
        ratio=outcome.sum() / predicted.sum(),
        error=((outcome - predicted) ** 2).mean(),
    ).row(0)
    variance = predicted * (1 - predicted if alpha is None else 1 + alpha * predicted)
    tenth = (predicted.rank("ordinal").cast(pl.Int64) - 1) * _GROUPS // pl.len()
    misses = cases.group_by(tenth.alias("tenth")).agg(
        miss=(outcome.sum() - predicted.sum()) ** 2 / variance.sum()
    )
    return Goodness(sample, cases.height, c, ratio, float(misses["miss"].sum()), error)
