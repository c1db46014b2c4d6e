"""An extract to each measure's cases and outcomes: everything that comes before a model."""

from collections.abc import Sequence

import polars as pl
from attrs import evolve, frozen

from ...events.errors import Refused
from ...events.readers.claims.folder import Extract
from ...events.readers.claims.reference import Reference
from ...events.readers.claims.untidy import told
from ..residents.enrolment import with_death
from ..residents.stays import stays_from_mds
from . import outcomes
from .cohort import Cohort
from .covariates import risk_factors
from .long_stay import long_stays, once_each
from .rules import COMATOSE, Measure, Period, Rules
from .short_stay import short_stays


@frozen
class Tally:
    measure: Measure
    cases: pl.DataFrame  # the cohort's, with `outcome` and, given assessments, risk factors
    stays: pl.DataFrame  # the cohort's
    visits: pl.DataFrame  # the cohort's; those with no `reason` count


@frozen
class Study:
    extract: Extract
    reference: Reference
    period: Period
    admissions: pl.DataFrame
    visits: pl.DataFrame
    tallies: list[Tally]


def study(
    extract: Extract,
    reference: Reference,
    period: Period,
    measures: Sequence[Measure],
    rules: Rules,
    strict: bool = False,
) -> Study:
    """If `strict`, an untidy MDS record is refused instead of being left out or mended."""
    if extract.tracked is not None:
        derived, untidy = stays_from_mds(extract.tracked)
        extract = evolve(extract, stays=derived, untidy=pl.concat([extract.untidy, untidy]))
    extract = evolve(extract, notes=extract.notes + told(extract.untidy, strict))
    stays = with_death(extract.stays, extract.beneficiaries)
    admissions = outcomes.admissions(extract.inpatient, reference, rules)
    visits = outcomes.visits(admissions, extract.outpatient, rules)
    tallies = []
    for length, build in (("short", short_stays), ("long", long_stays)):
        if chosen := [measure for measure in measures if measure.stay == length]:
            if length == "short":
                _require_comatose(extract.assessments)
            cohort = build(stays, admissions, visits, extract, period, rules)
            cases = cohort.cases
            if extract.assessments is not None:
                cases = risk_factors(cases, admissions, extract, rules)
            tallies += [_tally(measure, cohort, cases) for measure in chosen]
    return Study(extract, reference, period, admissions, visits, tallies)


def _require_comatose(assessments: pl.DataFrame | None) -> None:
    if assessments is not None and COMATOSE not in assessments.columns:
        cause = f'the column "{COMATOSE}" (comatose) is missing; the short-stay measures need it'
        raise Refused(cause, assessments["file"][0], 1)


def _tally(measure: Measure, cohort: Cohort, cases: pl.DataFrame) -> Tally:
    visits = cohort.visits.with_columns(
        reason=pl.coalesce(outcomes.why_no_outcome(measure), "reason")
    )
    counts = pl.col("reason").is_null()
    if measure.stay == "short":
        again = counts & ~pl.when(counts).then("case").is_first_distinct()
        repeat = outcomes.first_reason(("the stay is already counted", again))
        visits = visits.sort("start", "claim").with_columns(reason=pl.coalesce("reason", repeat))
    elif measure.outcome == "hospitalization":
        visits = once_each(visits)
    events = visits.filter(counts).group_by("case").agg(outcome=pl.len())
    cases = cases.join(events, on="case", how="left", maintain_order="left")
    return Tally(measure, cases.with_columns(pl.col("outcome").fill_null(0)), cohort.stays, visits)
