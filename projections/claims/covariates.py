"""Each case's risk factors, and the covariates that the rule data makes of them."""

from collections.abc import Collection, Iterable

import polars as pl

from ...events.readers.claims.folder import Extract
from ..residents.episodes import days, days_between
from .rules import Covariate, Rules

BASELINE = pl.col("baseline")

_PERSON = ("birth", "sex", "race", "entitlement", "esrd")
_ACUTE = ("acute", "critical_access")


def risk_factors(
    cases: pl.DataFrame, admissions: pl.DataFrame, extract: Extract, rules: Rules
) -> pl.DataFrame:
    """The cases, with a column for each factor and MDS item that the files can supply."""
    assert extract.assessments is not None
    items = [item for item in rules.mds_items if item in extract.assessments.columns]
    answers = extract.assessments.select(items)[cases["assessment"]]
    factors = cases.hstack(answers.get_columns())
    for more in (_history(cases, admissions, rules), _person(cases, extract.beneficiaries)):
        factors = factors.join(more, on="case", how="left", maintain_order="left")
    if "index" in cases.columns:
        index = admissions.select(
            "ccs",
            *(
                []
                if extract.inpatient.revenue is None
                else [pl.col("intensive_care").cast(pl.Int8)]
            ),
            index="claim",
            hospital_days=days_between(pl.col("admitted"), pl.col("discharged")),
        )
        factors = factors.join(index, on="index", how="left", maintain_order="left")
    return factors.with_columns(pl.col("hospitalizations", "comorbidities").fill_null(0))


def can_be_made(covariate: Covariate, columns: Collection[str]) -> bool:
    return all(any(item in columns for item in clause) for clause in covariate.when)


def indicator(covariate: Covariate, columns: Collection[str]) -> pl.Expr:
    return pl.all_horizontal(
        pl.any_horizontal(_answered(item, clause[item]) for item in clause if item in columns)
        for clause in covariate.when
    ).alias(covariate.name)


def conditions(names: Iterable[str]) -> dict[str, pl.Expr]:
    """The Charlson conditions, which must be named in the reference table's order."""
    return {name: (pl.col("comorbidities") & (1 << bit)) > 0 for bit, name in enumerate(names)}


def _answered(item: str, answers: str) -> pl.Expr:
    def test(answer: str) -> pl.Expr:
        if answer == "blank":
            return pl.col(item).is_null()
        low, dash, high = answer.partition("-")
        if dash and not high:
            return pl.col(item) >= int(low)
        return pl.col(item).is_between(int(low), int(high or low))

    return pl.any_horizontal(map(test, answers.split())).fill_null(False)


def _history(cases: pl.DataFrame, admissions: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """Hospital stays in the year before the baseline, and the conditions coded on them."""
    keys = [name for name in ("case", "bene_id", "baseline", "index") if name in cases.columns]
    earlier = pl.col("admitted") < BASELINE
    if "index" in keys:
        earlier |= pl.col("claim") == pl.col("index")
    stays = admissions.filter(pl.col("hospital") != "other").select(
        *("bene_id", "claim", "admitted", "discharged", "comorbidities"),
        hospitalizations=pl.col("hospital").is_in(_ACUTE),
    )
    return (
        cases.select(keys)
        .join(stays, on="bene_id")
        .filter(earlier, pl.col("discharged") >= BASELINE - days(rules.lookback_days))
        .group_by("case")
        .agg(pl.col("hospitalizations").sum(), pl.col("comorbidities").bitwise_or())
    )


def _person(cases: pl.DataFrame, beneficiaries: pl.DataFrame) -> pl.DataFrame:
    """What the enrolment file of the baseline's year says, or else the nearest year's."""
    given = [name for name in _PERSON if name in beneficiaries.columns]
    people = (
        cases.select("case", "bene_id", "baseline")
        .join(beneficiaries.select("bene_id", "year", *given), on="bene_id")
        .sort((pl.col("year") - BASELINE.dt.year()).abs(), "year")
        .filter(pl.col("case").is_first_distinct())
    )
    if "birth" in given:
        people = people.with_columns(age=(_digits(BASELINE) - _digits(pl.col("birth"))) // 10_000)
    return people.drop("bene_id", "baseline", "year", "birth", strict=False)


def _digits(day: pl.Expr) -> pl.Expr:
    """A date as YYYYMMDD, so that a difference over 10,000 is whole years."""
    return day.dt.year() * 10_000 + day.dt.month().cast(pl.Int32) * 100 + day.dt.day()
