"""The claims measures for a terminal, and as CSV and JSON."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ....projections.causes import plural
from ....projections.claims import coverage
from ....projections.claims.doubts import doubts, sentences
from ....projections.claims.rates import Rate
from ....projections.claims.results import Result
from ....projections.claims.rules import load_rules
from ....projections.claims.study import Study
from ...options import Format
from ...output import print_csv, print_json
from ...terminal import say, table, warn

_LISTED = 6  # covariates that a note names
_EVENTS_A_TERM = 10  # the usual rule of thumb for a sound fit


def print_results(study: Study, results: Sequence[Result], format: Format) -> None:
    rows = sorted((rate, result.basis) for result in results for rate in result.rates)
    header = (*Rate._fields, "basis")
    if format == Format.json:
        print_json([dict(zip(header, (*rate, basis), strict=True)) for rate, basis in rows])
    elif format == Format.csv:
        print_csv(header, ((*rate, basis) for rate, basis in rows))
    else:
        _print_table(study, results, [rate for rate, _ in rows])
    for note in _notes(study, results):
        warn(note)


def _print_table(study: Study, results: Sequence[Result], rates: Sequence[Rate]) -> None:
    say(f"Claims-based measures, {study.period.first} to {study.period.last}")
    say()
    table(
        Rate._fields,
        [(*rate[:4], *map(_two_places, rate[4:7]), rate.cases) for rate in rates],
    )
    say()
    table(
        ("measure", "name", "unit", "national"),
        [
            (
                result.measure.code,
                result.measure.name,
                "percent of stays" if result.measure.stay == "short" else "per 1,000 days",
                _two_places(result.national_rate),
            )
            for result in results
        ],
        flex=1,
    )
    say()


def _two_places(value: Decimal | float | None) -> str | None:
    return None if value is None else f"{value:.2f}"


def _notes(study: Study, results: Sequence[Result]) -> Iterator[str]:
    rules = load_rules()
    models = [result.model for result in results if result.model]
    if study.extract.assessments is None:
        yield (
            "There are no MDS assessments, so only observed rates are given: expected and "
            "adjusted rates need their covariates. Nor is any stay left out for coma or for a "
            "missing assessment, as CMS's would be."
        )
    elif any(result.basis == "local_fit" for result in results):
        yield (
            "Expected and adjusted rates come from a local fit to these files. They are not "
            "CMS's figures, which use national coefficients."
        )
    elif models:
        yield "Expected and adjusted rates use the coefficient file, and are not CMS's own figures."
    bases = {result.national_basis for result in results if result.model} or {"files"}
    if "files" in bases:
        yield "The national rate is that of all the homes in these files."
    if "cms" in bases:
        yield (
            "The national rate of an adjusted measure is the one that CMS's published rates for "
            "this period imply. A local fit takes these homes, together, to be at that rate."
        )
    rates = [rate for result in results for rate in result.rates]
    if not any(rate.cases for rate in rates):
        yield "No stay counts in this period. --trail FILE says why, for each."
    elif any(rate.cases < rules.minimum_cases for rate in rates):
        yield f"A rate needs {rules.minimum_cases} cases: stays, or long-stay residents."
    for result in results:
        if result.mistimed and any(rate.cases for rate in result.rates):
            so = "has no rate" if result.national_rate is None else "is unsound, and not adjusted"
            kinds = " or ".join(result.mistimed)
            yield f"{result.measure.code} {so}: no {kinds} claim is of the period."
        yield from _model_notes(result, rules.model.validation_tolerance)
    yield from input_notes(study)


def input_notes(study: Study) -> Iterator[str]:
    yield from coverage.sentences(coverage.coverage(study, load_rules()))
    yield from study.extract.notes
    yield from sentences(doubts(study, load_rules()))


def _model_notes(result: Result, tolerance: float) -> Iterator[str]:
    if not (model := result.model):
        return
    code = result.measure.code
    for why in dict.fromkeys(model.left_out.values()):
        names = [name for name, cause in model.left_out.items() if cause == why]
        more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
        yield f"{code} leaves out ({why}): {', '.join(names[:_LISTED])}{more}."
    events, terms = sum(rate.numerator for rate in result.rates), len(model.coefficients)
    if result.basis == "local_fit" and events < _EVENTS_A_TERM * terms:
        few = f"{plural(events, 'event')} for {plural(terms, 'term')}"
        yield f"{code} has only {few}, so its fit is uncertain."
    for fit in model.goodness:
        c = "none" if fit.c_statistic is None else f"{fit.c_statistic:.3f}"
        yield (
            f"{code} fit, {fit.sample} ({fit.cases:,}): c {c}, O/E {fit.observed_to_expected:.2f}, "
            f"Hosmer-Lemeshow {fit.hosmer_lemeshow:.1f}, MSE {fit.mean_squared_error:.3f}"
        )
    if not model.holds_up(tolerance):
        yield f"{code} fits a validation sample differently from the whole: treat it with care."
