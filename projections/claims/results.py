"""A study to each home's rates, with a model fitted here, a model supplied, or none."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from attrs import frozen

from ...events.errors import Refused
from ...events.readers.claims.coefficients import Coefficient
from ..residents.regression import NotConverged
from .coverage import mistimed
from .model import Model, fit_model, load_model, predicted
from .rates import Rate, home_rates, home_totals, pooled_rate
from .rules import Measure, Rules
from .study import Study, Tally

Basis: TypeAlias = Literal["local_fit", "coefficient_file", "observed_only"]


@frozen
class Adjustment:
    fit: bool = True  # False: observed rates only
    select: bool = False
    coefficients: Sequence[Coefficient] = ()  # used instead of a fit


@frozen
class Result:
    measure: Measure
    rates: list[Rate]
    basis: Basis
    model: Model | None
    national_rate: float | None
    national_basis: Literal["files", "coefficient_file", "cms"] = "files"
    homes: int | None = None  # the fewest that the model or the national rate rests on, if known
    mistimed: Sequence[str] = ()  # kinds of claim that are all of another time


def result(study: Study, tally: Tally, adjustment: Adjustment, rules: Rules) -> Result:
    measure, cases = tally.measure, tally.cases
    homes = study.extract.stays["ccn"].unique().sort()
    lacking = mistimed(study, measure, rules)
    if ("inpatient" if measure.outcome == "hospitalization" else "outpatient") in lacking:
        counts = home_rates(measure, cases, homes, None, rules.minimum_cases)
        rates = [rate._replace(observed=None) for rate in counts]
        return Result(measure, rates, "observed_only", None, None, mistimed=lacking)
    charlson = list(study.reference.charlson)
    reportable = (home_totals(measure, cases)["cases"] >= rules.minimum_cases).any()
    model = None
    if study.extract.assessments is not None and reportable and not lacking:
        if adjustment.coefficients:
            model = load_model(measure, adjustment.coefficients, charlson)
        elif adjustment.fit:
            try:
                model = fit_model(measure, cases, charlson, rules.model, adjustment.select)
            except NotConverged as error:
                raise Refused(
                    f"the model of measure {measure.code} does not converge on these "
                    f"{cases.height:,} cases: {error}. Add data, or use --coefficients, "
                    "--observed-only or --measure"
                ) from None
    national = pooled_rate(measure, cases)
    if model is None:
        rates = home_rates(measure, cases, homes, national, rules.minimum_cases)
        return Result(measure, rates, "observed_only", None, national, mistimed=lacking)
    cases = cases.with_columns(predicted(model, measure, cases, charlson))
    implied = rules.national_rate(measure.code, study.period)
    national = model.national_rate or implied or national
    return Result(
        measure,
        home_rates(measure, cases, homes, national, rules.minimum_cases),
        "coefficient_file" if adjustment.coefficients else "local_fit",
        model,
        national,
        "coefficient_file" if model.national_rate else "cms" if implied else "files",
        model.homes if model.national_rate or implied else cases["ccn"].n_unique(),
    )
