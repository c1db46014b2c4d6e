"""Cases to a home's observed, expected and adjusted rates."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from ..arithmetic import half_up
from ..residents.adjustment import by_ratio
from .rules import Measure

_PLACES = Decimal("0.000001")  # as CMS publishes them


class Rate(NamedTuple):
    ccn: str
    measure: str
    numerator: int
    denominator: int | Decimal  # stays, or thousands of days
    observed: Decimal | None  # this and the next two are None below the minimum
    expected: Decimal | None
    adjusted: Decimal | None
    cases: int  # what the minimum is held against: stays, or long-stay residents


def pooled_rate(measure: Measure, cases: pl.DataFrame) -> float | None:
    exposure = cases["exposure"].sum()
    return measure.scale * float(cases["outcome"].sum()) / float(exposure) if exposure else None


def home_totals(measure: Measure, cases: pl.DataFrame) -> pl.DataFrame:
    size = pl.len() if measure.stay == "short" else pl.col("bene_id").n_unique()
    totals = [name for name in ("outcome", "exposure", "predicted") if name in cases.columns]
    return cases.group_by("ccn").agg(pl.col(totals).sum(), cases=size)


def home_rates(
    measure: Measure,
    cases: pl.DataFrame,
    homes: Iterable[str],
    national: float | None,
    minimum: int,
) -> list[Rate]:
    """A row for each of `homes`, from cases with `outcome`, `exposure` and perhaps `predicted`."""
    totals = {row["ccn"]: row for row in home_totals(measure, cases).iter_rows(named=True)}
    rates = []
    for ccn in homes:
        home = totals.get(ccn, {"outcome": 0, "exposure": 0, "cases": 0})
        events, exposure = home["outcome"], home["exposure"]
        observed = expected = adjusted = None
        if home["cases"] >= minimum:
            observed = _rounded(Decimal(events * measure.scale) / exposure)
            if "predicted" in home and national is not None:
                expected = _rounded(home["predicted"] * measure.scale / exposure)
                adjusted = _rounded(by_ratio(events, home["predicted"], national))
        denominator = exposure if measure.stay == "short" else Decimal(exposure).scaleb(-3)
        rates.append(
            Rate(
                ccn, measure.code, events, denominator, observed, expected, adjusted, home["cases"]
            )
        )
    return rates


def _rounded(value: Decimal | float) -> Decimal:
    return Decimal(f"{value:.6f}") if isinstance(value, float) else half_up(value, _PLACES)
