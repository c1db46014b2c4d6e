"""Risk adjustment, by indirect standardisation.

A case has `ccn`, `outcome` and `exposure`: 1, or its days. Its `risk` is its expected outcome a
unit of exposure, over the mean of all the cases. A home's adjusted rate is its observed rate over
its mean risk, which is the same as observed over expected, times the rate of all.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import polars as pl
from attrs import Factory, frozen

from .adjustment import by_logit
from .regression import Family, NotConverged, fit, predict

EXPOSURE, OUTCOME, RISK = pl.col("exposure"), pl.col("outcome"), pl.col("risk")


class Tally(NamedTuple):
    outcome: int = 0
    exposure: int = 0
    risk: Decimal = Decimal(1)


@frozen
class Adjuster:
    fewest_cases: int
    fits: bool = True  # or else leaves rates as observed
    notes: list[str] = Factory(list)

    def with_risk(
        self, cases: pl.DataFrame, family: Family, covariates: Sequence[str], measure: str
    ) -> pl.DataFrame:
        known = [name for name in covariates if cases[name].count()]
        if not (self.fits and known):
            return cases.with_columns(risk=1.0)
        # Sorted, so that the same cases always give the same figures, to the last digit.
        cases = cases.with_columns(_filled(cases[name]) for name in known)
        cases = cases.sort("ccn", "outcome", "exposure", *known)
        design = cases.select(known)
        if family == "negative_binomial":
            design = design.with_columns(exposure=cases["exposure"].clip(1).log())
        try:
            model = fit(family, cases["outcome"], design, self.fewest_cases).coefficients
        except NotConverged as why:
            self.notes.append(f"{measure} is left unadjusted: {why}.")
            return cases.with_columns(risk=1.0)
        model.pop("exposure", None)  # risk is for a day, however many days there were
        return _relative(cases, predict(family, model, {name: pl.col(name) for name in known}))

    def with_class_risk(self, cases: pl.DataFrame, classes: Sequence[str]) -> pl.DataFrame:
        """Where the expected outcome is the mean of the case's class, if that is large enough."""
        usual = OUTCOME.sum() / EXPOSURE.sum()
        sound = (pl.len() >= self.fewest_cases) & (OUTCOME.sum() > 0) & (EXPOSURE.sum() > 0)
        if not (self.fits and cases["outcome"].sum() > 0 and cases["exposure"].sum()):
            return cases.with_columns(risk=1.0)
        cases = cases.sort("ccn", "outcome", "exposure", *classes)
        return _relative(
            cases, pl.when(sound.over(classes)).then(usual.over(classes)).otherwise(usual)
        )


def by_home(cases: pl.DataFrame) -> dict[str, Tally]:
    """A home whose only cases had left before the period is given one unit of exposure."""
    risk = ((RISK * EXPOSURE).sum() / EXPOSURE.sum()).fill_nan(1)
    homes = cases.group_by("ccn").agg(OUTCOME.sum(), EXPOSURE.sum().clip(1), risk).sort("ccn")
    return {
        ccn: Tally(outcome, exposure, Decimal(f"{max(mean, 1e-6):.6f}"))
        for ccn, outcome, exposure, mean in homes.rows()
    }


def logit_rates(cases: pl.DataFrame) -> dict[str, tuple[Decimal, int]]:
    """Each home's adjusted percentage and its cases, by the public MDS measures' method.

    A logistic fit expects as many outcomes as there were, so a risk of 1 is the rate of all.
    """
    of_all = OUTCOME.mean()
    homes = (
        cases.with_columns(of_all=of_all, expected=RISK * of_all)
        .group_by("ccn")
        .agg(OUTCOME.mean(), pl.col("expected").mean(), pl.col("of_all").first(), pl.len())
    )
    return {
        ccn: (Decimal(f"{100 * by_logit(*rates):.6f}"), count)
        for ccn, *rates, count in homes.sort("ccn").rows()
    }


def adjusted_rate(home: Tally, most: int | None = None) -> Decimal:
    """In 100 units of exposure."""
    rate = 100 * home.outcome / (home.exposure * home.risk)
    return min(rate, Decimal(most or rate)).quantize(Decimal("0.000001"))


def _relative(cases: pl.DataFrame, expected: pl.Expr) -> pl.DataFrame:
    cases = cases.with_columns(risk=expected)
    return cases.with_columns(RISK * EXPOSURE.sum() / (RISK * EXPOSURE).sum())


def _filled(covariate: pl.Series) -> pl.Series:
    """An unknown yes-or-no is no; an unknown scale is the mean."""
    if covariate.dtype == pl.Boolean:
        return covariate.fill_null(False)
    return covariate.cast(pl.Float64).fill_null(strategy="mean")
