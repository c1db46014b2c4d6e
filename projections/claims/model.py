"""A measure's risk model: the comorbidity index, then the outcome on every covariate."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import polars as pl
from attrs import Factory, frozen

from ...events.errors import Problem, Refused, quoted, refuse_any
from ...events.readers.claims.coefficients import Coefficient
from ..residents import regression
from ..residents.goodness import Goodness, goodness
from ..residents.regression import INTERCEPT, Estimate, Family, Fit
from . import covariates
from .rules import Measure, Modelling

INDEX = "comorbidity_index"
CHARLSON = "charlson:"  # begins the name of a weight in the index
NATIONAL_RATE = "national_rate"

_HUNDREDS = pl.col("exposure") / 100  # keeps the squares small
_DAYS = {"hundred_days": _HUNDREDS, "hundred_days_squared": _HUNDREDS**2}


@frozen
class Model:
    weights: dict[str, float]  # of the comorbidity index, by condition
    coefficients: dict[str, float]
    national_rate: float | None = None  # where the model came with one
    homes: int | None = None  # that it was fitted to, if known
    # The rest is known only of a model fitted here.
    estimates: dict[str, Estimate] = Factory(dict)  # by term, as a coefficient file names it
    left_out: dict[str, str] = Factory(dict)
    alpha: float | None = None
    goodness: list[Goodness] = Factory(list)  # on all cases, then on the validation samples

    def holds_up(self, tolerance: float) -> bool:
        """Whether each validation sample's c-statistic is near that of all cases."""
        found = [fit.c_statistic for fit in self.goodness]
        known = [c for c in found if c is not None]
        return known == found and all(abs(c - known[0]) <= tolerance for c in known)


def family_of(measure: Measure) -> Family:
    return "logistic" if measure.stay == "short" else "negative_binomial"


def fit_model(
    measure: Measure, cases: pl.DataFrame, charlson: Sequence[str], rules: Modelling, select: bool
) -> Model:
    """Fit to cases with their risk factors and `outcome`; with `select`, in the guide's stages."""

    def fit(terms: Mapping[str, pl.Expr]) -> Fit:
        design = cases.select(**terms)
        return regression.fit(family_of(measure), cases["outcome"], design, rules.fewest_cases)

    conditions = covariates.conditions(charlson)
    first = fit(_exposure(measure) | conditions).estimates
    index = {n: e for n, e in first.items() if n in conditions and e.p <= rules.comorbidity_p}
    if measure.stay == "long":
        index[INTERCEPT] = first[INTERCEPT]
    weights = {name: estimate.value for name, estimate in index.items()}

    terms = _terms(measure, cases, charlson, weights)
    for name in _pooled_levels(measure, cases, rules.fewest_in_ccs):
        del terms[name]
    left_out = {
        covariate.name: "its columns are missing"
        for covariate in measure.covariates
        if not covariates.can_be_made(covariate, cases.columns)
    }
    for stage in rules.stages if select else ():
        category = {c.name: c.category for c in measure.covariates if c.category != "claims"}
        for group in stage.groups:
            tried = [name for name in terms if category.get(name) in group]
            if tried:
                trial = fit({n: t for n, t in terms.items() if n in tried or n not in category})
                for name in tried:
                    if name in trial.left_out or trial.estimates[name].p >= stage.p:
                        left_out[name] = trial.left_out.get(name, f"p is not below {stage.p:.2f}")
                        del terms[name]
    final = fit(terms)
    predicted = regression.predict(family_of(measure), final.coefficients, terms)
    scored = cases.select("outcome", predicted=predicted)
    return Model(
        weights,
        final.coefficients,
        homes=cases["ccn"].n_unique(),
        estimates=final.estimates | {CHARLSON + name: e for name, e in index.items()},
        left_out=left_out | final.left_out,
        alpha=final.alpha,
        goodness=_validated(scored, final.alpha, rules) if select else [],
    )


def predicted(
    model: Model, measure: Measure, cases: pl.DataFrame, charlson: Sequence[str]
) -> pl.Series:
    terms = _terms(measure, cases, charlson, model.weights)
    made = {covariate.name: covariate for covariate in measure.covariates}
    for name in model.coefficients.keys() - terms.keys() - {INTERCEPT}:
        if name in made:
            items = ", ".join(item for clause in made[name].when for item in clause)
            raise Refused(
                f"measure {measure.code}: the term {name} needs {items}, not in the files"
            )
        terms[name] = pl.lit(False)  # a principal diagnosis that nobody here has
    score = regression.predict(family_of(measure), model.coefficients, terms)
    values = cases.select(predicted=score).to_series()
    if not (values.is_finite() & (values > 0)).all():
        raise Refused(f"measure {measure.code}: the coefficients give a risk of 0 or infinity")
    return values


def load_model(measure: Measure, rows: Iterable[Coefficient], charlson: Sequence[str]) -> Model:
    """The measure's model in a coefficient file, whose every term must be known."""
    known = {INTERCEPT, INDEX, NATIONAL_RATE, *_exposure(measure)}
    known |= {CHARLSON + name for name in (INTERCEPT, *charlson)}
    known |= {c.name for c in measure.covariates if not c.each}
    prefixes = {c.name for c in measure.covariates if c.each}
    values: dict[str, float] = {}
    problems, file = [], None
    homes = None
    for code, term, value, file, line, among in rows:
        if code != measure.code:
            continue
        prefix, _, level = term.partition(":")
        if term in values:
            problems.append(Problem(f"{quoted(term)} is there twice", file, line))
        elif term not in known and not (prefix in prefixes and level.isdecimal()):
            problems.append(Problem(f"{quoted(term)} is no term of measure {code}", file, line))
        elif term == NATIONAL_RATE and value <= 0:
            problems.append(Problem("the national rate is not above 0", file, line))
        values[term] = value
        homes = among if term == NATIONAL_RATE else homes
    if INTERCEPT not in values:
        problems.append(Problem(f"no intercept for measure {measure.code}", file))
    refuse_any(problems)
    national = values.pop(NATIONAL_RATE, None)
    weights = {t.removeprefix(CHARLSON): v for t, v in values.items() if t.startswith(CHARLSON)}
    coefficients = {t: v for t, v in values.items() if not t.startswith(CHARLSON)}
    return Model(weights, coefficients, national, homes)


def _exposure(measure: Measure) -> dict[str, pl.Expr]:
    return dict(_DAYS) if measure.stay == "long" else {}


def _terms(
    measure: Measure,
    cases: pl.DataFrame,
    charlson: Sequence[str],
    weights: Mapping[str, float],
) -> dict[str, pl.Expr]:
    terms = _exposure(measure)
    terms[INDEX] = regression.linear(weights, covariates.conditions(charlson))
    for covariate in measure.covariates:
        if column := covariate.each:
            for level in cases[column].unique().sort():
                terms[f"{covariate.name}:{level}"] = pl.col(column) == level
        elif covariates.can_be_made(covariate, cases.columns):
            terms[covariate.name] = covariates.indicator(covariate, cases.columns)
    return terms


def _pooled_levels(measure: Measure, cases: pl.DataFrame, fewest: int) -> Iterator[str]:
    """The commonest level and the rare ones, which the others are compared with."""
    for covariate in measure.covariates:
        if column := covariate.each:
            counts = cases[column].value_counts().sort("count", column, descending=True)
            for rank, (level, count) in enumerate(counts.rows()):
                if rank == 0 or count < fewest:
                    yield f"{covariate.name}:{level}"


def _validated(scored: pl.DataFrame, alpha: float | None, rules: Modelling) -> list[Goodness]:
    """The fit on all cases, and on two random samples that share none."""
    size = max(int(scored.height * rules.validation_share), 1)
    shuffled = scored.sample(fraction=1, shuffle=True, seed=0)
    samples = {"all": scored, "sample 1": shuffled.head(size), "sample 2": shuffled.tail(size)}
    return [goodness(name, sample, alpha) for name, sample in samples.items()]
