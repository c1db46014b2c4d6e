import math

import polars as pl
import pytest

from fivestar.cli.examples.claims.residents import ALPHA, EFFECTS, PERIOD, generate
from fivestar.ledger.intake.claims import measure, read_study
from fivestar.projections.claims.results import Adjustment, result
from fivestar.projections.claims.rules import load_rules
from fivestar.projections.residents.goodness import goodness
from fivestar.projections.residents.regression import NotConverged, fit


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("invented")
    generate(folder, residents=16_000, seed=1)
    return folder


@pytest.fixture(scope="module")
def study(folder):
    return read_study(folder, PERIOD, folder / "reference")


@pytest.fixture(scope="module")
def results(study):
    return {each.measure.code: each for each in measure(study, Adjustment())}


@pytest.mark.parametrize("code", EFFECTS)
def test_the_models_recover_the_generators_effects(results, code):
    model = results[code].model
    for term, truth in EFFECTS[code].items():
        value, error, _ = model.estimates[term]
        if term.startswith("charlson:"):
            value *= model.coefficients["comorbidity_index"]
        if term != "intercept":  # which shares its part with the index
            assert abs(value - truth) < 3 * error, term
            assert abs(truth) > 2 * error, f"{term} is too uncertain to tell from nothing"
    idle = [e for term, e in model.estimates.items() if term not in EFFECTS[code]]
    assert sum(estimate.p < 0.05 for estimate in idle) < len(idle) / 5
    if code in ("551", "552"):
        assert model.alpha == pytest.approx(ALPHA, abs=0.2)


def test_the_index_holds_only_significant_conditions(results):
    for code, each in results.items():
        weights = set(each.model.weights)
        assert ("intercept" in weights) == (code in ("551", "552"))
        assert all(each.model.estimates[f"charlson:{name}"].p <= 0.05 for name in weights)
        assert len(weights - {"intercept"}) < 4  # three of the four conditions have no effect


def test_expected_readmissions_add_up_to_the_observed(results):
    rates = results["521"].rates  # as they must, at a logistic model's maximum
    expected = sum(float(rate.expected) * rate.denominator / 100 for rate in rates)
    assert expected == pytest.approx(sum(rate.numerator for rate in rates), abs=0.01)


def test_staged_selection_keeps_true_effects_and_drops_most_others(study):
    tally = study.tallies[0]
    model = result(study, tally, Adjustment(select=True), load_rules()).model
    mds = {c.name for c in tally.measure.covariates if c.category != "claims"}
    kept = mds & set(model.coefficients)
    assert kept >= {"oxygen", "cancer"}
    assert len(kept) <= 2 + 6  # of 37 with no effect, about 2 pass at p < 0.05
    assert {"esrd", "disability"} <= set(model.coefficients)  # claims covariates always stay
    everyone, one, other = model.goodness
    assert one.cases == other.cases == everyone.cases // 4
    assert everyone.c_statistic > 0.55
    assert model.holds_up(0.05)
    assert not model.holds_up(0.0)


def test_cms_code_tables_give_the_same_cases(shared, folder, study):
    real = read_study(folder, PERIOD, shared / "claims", ["521"])
    assert len(real.reference.charlson) == 17
    assert real.tallies[0].cases["outcome"].equals(study.tallies[0].cases["outcome"])


def test_a_two_by_two_table_gives_its_odds_ratio():
    exposed = pl.DataFrame({"x": [False] * 100 + [True] * 100})
    outcome = pl.Series([1] * 20 + [0] * 80 + [1] * 50 + [0] * 50)
    found = fit("logistic", outcome, exposed.with_columns(copy="x", never=False))
    assert found.coefficients == pytest.approx({"intercept": math.log(20 / 80), "x": math.log(4)})
    assert found.estimates["x"].error == pytest.approx(math.sqrt(1 / 20 + 1 / 80 + 2 / 50))
    assert set(found.left_out) == {"copy", "never"}


def test_counts_with_no_dispersion_give_the_ratio_of_means():
    found = fit(
        "negative_binomial", pl.Series([1, 2, 4, 5] * 9), pl.DataFrame({"x": [0, 0, 1, 1] * 9})
    )
    assert found.coefficients == pytest.approx({"intercept": math.log(1.5), "x": math.log(3)})
    assert found.alpha < 0.001


@pytest.mark.parametrize("family", ["logistic", "negative_binomial"])
@pytest.mark.parametrize("outcome", [[0] * 40, [0] * 39 + [1]])
def test_a_model_that_cannot_settle_is_an_error(family, outcome):
    with pytest.raises(NotConverged):
        fit(family, pl.Series(outcome), pl.DataFrame({"x": range(40)}))


def test_fit_statistics():
    cases = pl.DataFrame({"outcome": [0, 1, 0, 1], "predicted": [0.2, 0.4, 0.5, 0.5]})
    found = goodness("all", cases)
    assert found.c_statistic == (1 + 0 + 1 + 0.5) / 4
    assert found.observed_to_expected == pytest.approx(2 / 1.6)
    assert found.hosmer_lemeshow == pytest.approx(0.04 / 0.16 + 0.36 / 0.24 + 1 + 1)
    assert found.mean_squared_error == pytest.approx((0.04 + 0.36 + 0.25 + 0.25) / 4)
