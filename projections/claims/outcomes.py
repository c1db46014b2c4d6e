"""Claims to hospital visits: admissions, planned or not, observation stays and ED visits."""

from collections.abc import Callable, Collection
from functools import partial

import polars as pl

from ...events.readers.claims.reference import Reference
from ...events.readers.claims.rif import Claims
from ..residents.episodes import days_between
from . import codes
from .codes import look_up
from .rules import Measure, Rules

# The claims that are one visit: interim bills of an admission, or a bill sent twice.
SAME_ADMISSION = ("bene_id", "provider", "admitted")
SAME_VISIT = ("bene_id", "provider", "start", "end")

_VISIT = ("claim", "bene_id", "hospital", "kind", "start", "end")


def admissions(inpatient: Claims, reference: Reference, rules: Rules) -> pl.DataFrame:
    """A row an inpatient stay, under its last claim, with `planned` and its risk factors."""
    performed = (
        [] if inpatient.procedures is None else inpatient.procedures["code"].unique().to_list()
    )

    def with_procedure(test: Callable[[str], bool]) -> pl.Expr:
        return _has(inpatient.procedures, [code for code in performed if test(code)])

    claims = inpatient.claims.with_columns(
        always=with_procedure(partial(codes.is_always_planned, reference=reference, rules=rules)),
        maybe=with_procedure(partial(codes.is_potentially_planned, reference=reference)),
        paired=_has_pair(inpatient, reference),
        emergency=_has(inpatient.revenue, rules.revenue.emergency + rules.revenue.observation),
        intensive_care=_has(inpatient.revenue, rules.revenue.intensive_care),
    )
    stays = (
        claims.join(_comorbidities(inpatient, reference), on="claim", how="left")
        .sort("end", "claim_id")
        .group_by(SAME_ADMISSION)
        .agg(
            pl.col("claim", "principal").last(),
            pl.col("discharged", "always", "maybe", "paired", "emergency", "intensive_care").max(),
            pl.col("comorbidities").bitwise_or(),
            billed_from=pl.col("start").min(),
        )
    )
    principal = stays["principal"]
    stays = stays.with_columns(
        hospital=look_up(stays["provider"], partial(codes.hospital_kind, rules=rules), pl.String),
        ccs=look_up(principal, partial(codes.diagnosis_ccs, reference=reference), pl.Int16),
        acute=look_up(principal, partial(codes.is_acute, reference=reference), pl.Boolean),
    )
    planned_ccs = reference.always_planned_diagnosis_ccs | rules.planned.diagnosis_ccs
    return stays.with_columns(
        planned=pl.col("always")
        | pl.col("paired")
        | pl.col("ccs").is_in(sorted(planned_ccs))
        | (pl.col("maybe") & ~pl.col("acute"))
        | pl.col("hospital").is_in(rules.planned.hospitals)
    ).drop("always", "maybe", "paired", "acute")


def visits(admitted: pl.DataFrame, outpatient: Claims, rules: Rules) -> pl.DataFrame:
    """A row a visit: `claim, bene_id, hospital, kind, start, end, planned, undiagnosed`.

    `arrived` is the day that the resident came to hospital: before `start`, if by way of an ED.
    An ED visit's `led_to` is what began on its last day: `unplanned`, `planned`, or nothing.
    """
    observed = pl.col("observed")
    seen = (
        outpatient.claims.with_columns(observed=_has(outpatient.revenue, rules.revenue.observation))
        .filter(observed | _has(outpatient.revenue, rules.revenue.emergency))
        .group_by(SAME_VISIT)
        .agg(pl.col("claim").first(), observed.max())
    )
    seen = seen.with_columns(
        hospital=look_up(seen["provider"], partial(codes.hospital_kind, rules=rules), pl.String),
        kind=pl.when(observed).then(pl.lit("observation")).otherwise(pl.lit("emergency")),
    ).select(*_VISIT, planned=False, undiagnosed=False)
    inpatient = admitted.with_columns(kind=pl.lit("inpatient"), start="admitted", end="discharged")
    in_hospital = inpatient.filter(pl.col("hospital") != "other")
    arrivals = pl.concat(
        frame.select("bene_id", "planned", end=day)
        for frame, day in (
            (in_hospital, "admitted"),
            (in_hospital.filter(pl.col("billed_from") != pl.col("admitted")), "billed_from"),
            (seen.filter(pl.col("kind") == "observation"), "start"),
        )
    )
    led_to = arrivals.group_by("bene_id", "end").agg(pl.col("planned").min())
    word = pl.when("planned").then(pl.lit("planned")).otherwise(pl.lit("unplanned"))
    # A claim takes in tests of the days before, too; only an ED's charges show an arrival then.
    billed = pl.col("billed_from")
    through_ed = pl.col("emergency") | (days_between(billed, pl.col("admitted")) == 1)
    every = pl.concat(
        [
            inpatient.select(
                *_VISIT,
                "planned",
                "billed_from",
                undiagnosed=pl.col("principal") == "",
                bundled=pl.when(through_ed).then(billed),
            ),
            seen.join(led_to.select("bene_id", "end", led_to=word), ["bene_id", "end"], "left"),
        ],
        how="diagonal",
    )
    return _with_arrival(every).drop("billed_from", "bundled")


def _with_arrival(every: pl.DataFrame) -> pl.DataFrame:
    """An ED visit that ends as an admission or observation stay begins is the start of that."""
    is_ed = pl.col("kind") == "emergency"
    came = every.filter(is_ed).group_by("bene_id", day="end").agg(came=pl.col("start").min())
    every = every.with_columns(arrived=pl.min_horizontal("start", "bundled"))
    for day in ("start", "billed_from"):
        every = (
            every.join(came, left_on=["bene_id", day], right_on=["bene_id", "day"], how="left")
            .with_columns(arrived=pl.min_horizontal("arrived", pl.when(~is_ed).then("came")))
            .drop("came")
        )
    return every


def why_no_outcome(measure: Measure) -> pl.Expr:
    """Why a visit is not what this measure counts, whoever made it and when; null if it is."""
    emergency = pl.col("kind") == "emergency"
    if measure.outcome == "hospitalization":
        return first_reason(
            ("an ED visit only", emergency),
            ("a planned admission", pl.col("planned")),
            ("not a kind of hospital that counts", ~pl.col("hospital").is_in(measure.hospitals)),
        )
    absorbing = ["unplanned", "planned"] if measure.absorbed_by_planned else ["unplanned"]
    return first_reason(
        ("an admission or observation stay", ~emergency),
        ("ended in an admission or observation stay", pl.col("led_to").is_in(absorbing)),
    )


def first_reason(*tests: tuple[str, pl.Expr]) -> pl.Expr:
    return pl.coalesce(pl.when(test).then(pl.lit(reason)) for reason, test in tests)


def _has(listed: pl.DataFrame | None, wanted: Collection[object]) -> pl.Expr:
    """Whether a claim bears any of these codes."""
    if listed is None or not wanted:
        return pl.col("claim").is_null()
    bearing = listed.filter(pl.col("code").is_in(list(wanted)))["claim"]
    return pl.col("claim").is_in(bearing.implode())


def _has_pair(inpatient: Claims, reference: Reference) -> pl.Expr:
    """Whether a claim's principal diagnosis and a procedure are a pair that the user added."""
    if inpatient.procedures is None or not reference.planned_pairs:
        return pl.lit(False)
    pairs = pl.DataFrame(sorted(reference.planned_pairs), ["principal", "code"], orient="row")
    coded = inpatient.procedures.join(inpatient.claims.select("claim", "principal"), on="claim")
    return pl.col("claim").is_in(coded.join(pairs, on=pairs.columns)["claim"].implode())


def _comorbidities(inpatient: Claims, reference: Reference) -> pl.DataFrame:
    assert inpatient.diagnoses is not None  # the principal one is required
    meaning = partial(codes.comorbidities, reference=reference)
    bits = look_up(inpatient.diagnoses["code"], meaning, pl.Int64)
    return (
        inpatient.diagnoses.select("claim", comorbidities=bits)
        .filter(pl.col("comorbidities") > 0)
        .group_by("claim")
        .agg(pl.col("comorbidities").bitwise_or())
    )
