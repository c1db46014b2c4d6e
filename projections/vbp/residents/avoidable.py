"""Potentially avoidable hospitalizations: Tables 1 and 2."""

import polars as pl

from ....events.errors import Refused, quoted
from ....events.readers.vbp.claims import Extract
from ....events.vbp import Hospitalizations, Year
from ...claims.codes import hospital_kind, look_up
from ...claims.outcomes import SAME_ADMISSION
from ...claims.rules import load_rules as claims_rules
from ...residents.episodes import days_between
from ...residents.regression import Family
from ...residents.risk import Adjuster, Tally, adjusted_rate, by_home
from ..rules import Rules
from .covariates import COVARIATES, with_claims_factors, with_conditions, with_mds_factors
from .episodes import DEATH, ENTRY, LEFT, Care, during_stay, in_use, lapsed

ADMITTED = pl.col("admitted")


def hospitalizations(
    extract: Extract,
    care: Care,
    findings: pl.DataFrame,
    year: Year,
    rules: Rules,
    adjuster: Adjuster,
) -> list[Hospitalizations]:
    def tallies(cases: pl.DataFrame, family: Family, name: str) -> dict[str, Tally]:
        cases = with_mds_factors(
            with_claims_factors(cases, extract, rules), findings, extract, rules
        )
        return by_home(adjuster.with_risk(cases, family, COVARIATES, name))

    admitted = during_stay(_admissions(extract, rules), "admitted", care.stays, rules.episodes)
    stays = _kept(_short_stays(care, admitted, extract, year, rules), "short stays", adjuster)
    episodes = _kept(_long_stays(care, admitted, extract, year, rules), "long episodes", adjuster)
    shorts = tallies(stays, "logistic", "The short-stay rate")
    longs = tallies(episodes, "negative_binomial", "The long-stay rate")
    short_days = dict(stays.group_by("ccn").agg(pl.col("days").sum()).rows())
    found = []
    for ccn in sorted(shorts.keys() | longs.keys()):
        short, long = shorts.get(ccn, Tally()), longs.get(ccn, Tally())
        totals = Hospitalizations(
            ccn=ccn,
            date=year.last,
            short_stays=short.exposure,
            short_days=short_days.get(ccn, 0),
            short_hospitalized=short.outcome,
            short_rate=None if short.risk == 1 else adjusted_rate(short, most=100),
            long_days=long.exposure,
            long_hospitalizations=long.outcome,
            long_rate=None if long.risk == 1 else adjusted_rate(long),
        )
        found.append(totals)
    return found


def _admissions(extract: Extract, rules: Rules) -> pl.DataFrame:
    """Those that can count, once for each avoidable `condition` of the principal diagnosis."""
    known = claims_rules()
    if unknown := set(rules.hospitalizations.hospitals) - known.hospitals.keys():
        kinds = ", ".join(known.hospitals)
        raise Refused(f"hospitalizations.hospitals: {quoted(min(unknown))} is none of {kinds}")
    admissions = (
        extract.inpatient.claims.sort("end")  # a long stay in hospital has interim claims
        .group_by(SAME_ADMISSION)
        .agg(pl.col("discharged").max(), code=pl.col("principal").last())
        .sort("bene_id", "admitted", "discharged", "provider")
        .with_row_index("admission")
    )
    kind = look_up(admissions["provider"], lambda number: hospital_kind(number, known), pl.String)
    since = days_between(pl.col("discharged").cum_max().shift().over("bene_id"), ADMITTED)
    admissions = admissions.filter(
        kind.is_in(rules.hospitalizations.hospitals),
        (since > rules.episodes.readmission_days).fill_null(True),
    ).with_columns(end="discharged", in_hospital=True)
    return with_conditions(admissions, rules.diagnoses.avoidable, rules.diagnoses)


def _short_stays(
    care: Care, admitted: pl.DataFrame, extract: Extract, year: Year, rules: Rules
) -> pl.DataFrame:
    stays = care.stays.filter(~pl.col("long"), ENTRY.is_between(year.first, year.last))
    stays = stays.join(care.episodes, on="episode", how="semi")
    counted = admitted.filter(pl.col("condition").is_in(rules.hospitalizations.short_stay))
    return stays.with_columns(
        first=ENTRY,
        exposure=1,
        outcome=pl.col("stay").is_in(counted["stay"].to_list()).cast(pl.Int64),
        excluded=pl.coalesce(
            lapsed(stays, ENTRY, LEFT, extract.beneficiaries),
            pl.when("died").then(pl.lit("died in the home")),
        ),
    )


def _long_stays(
    care: Care, admitted: pl.DataFrame, extract: Extract, year: Year, rules: Rules
) -> pl.DataFrame:
    episodes, people = care.episodes.filter("long"), extract.beneficiaries
    counts = (
        admitted.filter(
            pl.col("condition").is_in(rules.hospitalizations.long_stay),
            ADMITTED.is_between(year.first, year.last),
        )
        .group_by("episode")
        .agg(outcome=pl.col("admission").n_unique().cast(pl.Int64))
    )
    # Medicare is needed all year, or until death; managed care matters only during the episode.
    entitled = people.with_columns(managed_care=pl.lit(0, pl.Int32))
    all_year = lapsed(episodes, pl.lit(year.first), pl.min_horizontal(DEATH, year.last), entitled)
    during = lapsed(episodes, pl.col("first"), pl.col("last"), people)
    return in_use(
        episodes.with_columns(exposure="days", excluded=all_year.fill_null(during))
        .join(counts, on="episode", how="left")
        .with_columns(pl.col("outcome").fill_null(0))
    )


def _kept(cases: pl.DataFrame, name: str, adjuster: Adjuster) -> pl.DataFrame:
    if reasons := cases["excluded"].drop_nulls().value_counts().sort("excluded").rows():
        told = "; ".join(f"{count:,} {reason}" for reason, count in reasons)
        adjuster.notes.append(f"Of {cases.height:,} {name}, these are left out: {told}.")
    return cases.filter(pl.col("excluded").is_null())
