"""A resident's risk factors at the start of a case: section 2.2.4."""

from collections.abc import Iterable, Mapping

import polars as pl

from ....events.readers.vbp.assessments import Assessment
from ....events.readers.vbp.claims import Extract
from ...residents.episodes import days, days_between
from ..rules import Condition, Diagnoses, Rules
from .scales import long_form

ASSESSED_WITHIN = 14  # days after entry, for an admission assessment
_ITEMS = {
    **{"pneumonia": "I2e", "urinary_infection": "I2j", "pressure_ulcer": "M2a"},
    **{"catheter": "H3d", "feeding_tube": "K5b", "parenteral": "K5a"},
}
COVARIATES = ("age", "comorbidities", "function", *_ITEMS)


def with_conditions(
    coded: pl.DataFrame, conditions: Mapping[str, Condition], rules: Diagnoses
) -> pl.DataFrame:
    """Rows with `code` and `discharged`, once for each `condition` that the code shows."""
    coded = coded.with_columns(icd10=pl.col("discharged") >= rules.icd10_from)
    meanings = [
        (code, icd10, name)
        for code, icd10 in coded.select("code", "icd10").unique().rows()
        for name, condition in conditions.items()
        if code in (condition.icd10 if icd10 else condition.icd9)
    ]
    schema = {"code": pl.String, "icd10": pl.Boolean, "condition": pl.String}
    return coded.join(pl.DataFrame(meanings, schema, orient="row"), on=["code", "icd10"])


def with_claims_factors(cases: pl.DataFrame, extract: Extract, rules: Rules) -> pl.DataFrame:
    """Add `age` and `comorbidities` to cases with `bene_id` and `first`."""
    people, inpatient = extract.beneficiaries, extract.inpatient
    birth = pl.col("birth").max() if "birth" in people.columns else pl.lit(None, pl.Date)
    cases = cases.with_row_index("case").join(
        people.group_by("bene_id").agg(birth=birth), on="bene_id", how="left"
    )
    codes = inpatient.claims.select("claim", code="principal")
    coded = inpatient.claims.select("claim", "bene_id", "discharged").join(
        codes if inpatient.diagnoses is None else inpatient.diagnoses, on="claim"
    )
    since = days_between(pl.col("discharged"), pl.col("first"))
    counts = (
        with_conditions(coded, rules.diagnoses.comorbidities, rules.diagnoses)
        .join(cases.select("case", "bene_id", "first"), on="bene_id")
        .filter(since.is_between(0, rules.risk.lookback_days))
        .group_by("case")
        .agg(comorbidities=pl.col("condition").n_unique())
    )
    return (
        cases.join(counts, on="case", how="left")
        .with_columns(
            pl.col("comorbidities").fill_null(0),
            age=days_between(pl.col("birth"), pl.col("first")) / 365.25,
        )
        .drop("case", "birth")
    )


def with_mds_factors(
    cases: pl.DataFrame, assessments: Iterable[Assessment], rules: Rules
) -> pl.DataFrame:
    """From the last assessment by the time that the first was due."""
    schema = {"bene_id": pl.String, "assessed": pl.Date, "function": pl.Int64}
    rows = [
        (a.resident, a.date, long_form(a), *(bool(getattr(a, item)) for item in _ITEMS.values()))
        for a in assessments
    ]
    assessed = pl.DataFrame(rows, schema | dict.fromkeys(_ITEMS, pl.Boolean), orient="row")
    return (
        cases.with_columns(due=pl.col("first") + days(ASSESSED_WITHIN))
        .sort("due")
        .join_asof(
            assessed.sort("assessed", "function", *_ITEMS),
            left_on="due",
            right_on="assessed",
            by="bene_id",
            tolerance=f"{rules.risk.lookback_days}d",
            check_sortedness=False,
        )
    )
