"""Medicare's expenditures by short-stay episode and long-stay day: sections 3.2.2 to 3.2.5."""

from collections.abc import Sequence
from decimal import Decimal

import polars as pl

from ....events.readers.vbp.claims import Extract
from ....events.vbp import Expenditures, Year
from ...residents.episodes import days_between
from ...residents.risk import Adjuster, Tally, by_home
from ..rules import Rules
from .covariates import with_claims_factors
from .episodes import ENTRY, Care, during_stay, in_use, lapsed

INPATIENT = 60  # NCH_CLM_TYPE_CD


def expenditures(
    extract: Extract, care: Care, year: Year, rules: Rules, adjuster: Adjuster
) -> list[Expenditures]:
    if extract.charges is None:
        return []
    lapse = lapsed(care.episodes, pl.col("first"), pl.col("last"), extract.beneficiaries)
    cases = in_use(
        with_claims_factors(care.episodes.filter(lapse.is_null()), extract, rules)
        .join(_costs(extract.charges, care, year, rules), on="episode", how="left")
        .with_columns(
            pl.col("outcome").fill_null(0),
            exposure=pl.when("long").then("days").otherwise(1),
            age=_band("age", rules.risk.age_bands),
            comorbidities=_band("comorbidities", rules.risk.comorbidity_bands),
        )
    )
    shorts, longs = (
        by_home(adjuster.with_class_risk(cases.filter(long=long), ["age", "comorbidities"]))
        for long in (False, True)
    )
    found = []
    for ccn in sorted(shorts.keys() | longs.keys()):
        short, long = shorts.get(ccn, Tally()), longs.get(ccn, Tally())
        totals = Expenditures(
            ccn=ccn,
            date=year.last,
            short_episodes=short.exposure,
            short_cost=Decimal(short.outcome).scaleb(-2),
            short_risk=short.risk,
            long_days=long.exposure,
            long_cost=Decimal(long.outcome).scaleb(-2),
            long_risk=long.risk,
        )
        found.append(totals)
    return found


def _costs(charges: pl.DataFrame, care: Care, year: Year, rules: Rules) -> pl.DataFrame:
    """Each episode's cents. A claim that runs over an end of the year is shared by its days."""
    start, end, in_hospital = pl.col("start"), pl.col("end"), pl.col("claim_type") == INPATIENT
    charges = charges.with_columns(began=pl.coalesce(pl.when(in_hospital).then("admitted"), start))
    spells = _spells(charges.filter(in_hospital), care, rules)
    claims = (
        charges.filter(
            pl.col("claim_type").is_in(rules.pool.claim_types),
            start <= year.last,
            end >= year.first,
        )
        .sort("began")
        .join_asof(spells, left_on="began", right_on="opened", by="bene_id", check_sortedness=False)
        .with_columns(in_hospital=in_hospital)
        .with_row_index("claim")
    )
    # A physician's claim on the day of entry is the home's, though a hospital stay ends then.
    own = during_stay(claims.filter(~in_hospital), "began", care.stays, rules.episodes)
    # Any other claim of a stay in hospital goes where its first admission does.
    follows = pl.col("claim_type").is_in(rules.pool.hospital_claim_types)
    follows &= pl.col("began") <= pl.col("until")
    rest = claims.join(own, on="claim", how="anti").with_columns(
        began=pl.when(follows).then("opened").otherwise("began")
    )
    length = days_between(start, end) + 1
    inside = days_between(start.clip(year.first), end.clip(None, year.last)) + 1
    cents = (2 * pl.col("cents") * inside + length) // (2 * length)
    counted = pl.concat([own, during_stay(rest, "began", care.stays, rules.episodes)])
    return counted.group_by("episode").agg(outcome=cents.sum())


def _spells(admissions: pl.DataFrame, care: Care, rules: Rules) -> pl.DataFrame:
    """`bene_id, opened, until`: admissions joined by transfers, with no nursing home between."""
    began, reached = pl.col("began"), pl.col("reached")
    entries = care.stays.select("bene_id", "entry").sort("entry")
    ordered = (
        admissions.group_by("bene_id", "began")
        .agg(pl.col("end").max())
        .sort("began")
        .join_asof(entries, left_on="began", right_on="entry", by="bene_id", check_sortedness=False)
        .sort("bene_id", "began")
        .with_columns(reached=pl.col("end").cum_max().shift().over("bene_id"))
    )
    opens = (days_between(reached, began) > rules.episodes.readmission_days).fill_null(True)
    opens |= reached.le(ENTRY).fill_null(False)
    spells = ordered.group_by(opens.cum_sum().alias("spell")).agg(
        pl.col("bene_id").first(), opened=began.min(), until=pl.col("end").max()
    )
    return spells.drop("spell").sort("opened")


def _band(name: str, edges: Sequence[int]) -> pl.Expr:
    return pl.sum_horizontal(pl.lit(0), *(pl.col(name) >= edge for edge in edges))
