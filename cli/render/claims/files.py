"""The files that `fivestar claims` writes on request: the trail, and the coefficients."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from ....events.readers.claims.coefficients import TITLES
from ....projections.claims.model import CHARLSON, NATIONAL_RATE
from ....projections.claims.results import Result
from ....projections.claims.study import Study
from ....projections.claims.trail import trail
from ...output import print_csv

# A spreadsheet would run these as formulas; a negative ID, as the RIF samples have, is harmless.
_FORMULA = r"^([=+@\t\r]|-.*[^0-9])"


def write_trail(study: Study, path: Path) -> None:
    text = pl.col("bene_id", "claim_id", "file").str.replace(_FORMULA, "'${1}")
    with path.open("wb") as file:
        for part, rows in enumerate(trail(study)):
            rows.with_columns(text).write_csv(file, include_header=part == 0)


def write_coefficients(results: Sequence[Result], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        print_csv((*TITLES, "standard_error", "p", "homes"), _coefficient_rows(results), file)


def _coefficient_rows(results: Sequence[Result]) -> Iterator[tuple[object, ...]]:
    for result in results:
        if model := result.model:
            weights = {CHARLSON + name: weight for name, weight in model.weights.items()}
            terms = {NATIONAL_RATE: result.national_rate, **model.coefficients, **weights}
            for term, value in terms.items():
                known = model.estimates.get(term)
                errors = known[1:] if known else (None, None)
                homes = result.homes if term == NATIONAL_RATE else None
                yield result.measure.code, term, value, *errors, homes
