"""A resident's risk factors at the start of a case: section 2.2.4."""

from collections.abc import Iterable, Iterator, Mapping

import polars as pl

from ....events.readers.vbp.assessments import Assessment
from ....events.readers.vbp.claims import Extract
from ...causes import listing
from ...residents.episodes import days_between
from ..rules import Condition, Diagnoses, Rules
from .scales import DEPENDENT, long_form

ASSESSED_WITHIN = 14  # days after entry, for an admission assessment
_ITEMS = {
    **{"pneumonia": "I2e", "urinary_infection": "I2j", "pressure_ulcer": "M2a"},
    **{"catheter": "H3d", "feeding_tube": "K5b", "parenteral": "K5a"},
}
# The same on MDS 3.0, whose forms have moved some of them. Any answer above 0 is a yes.
_ITEMS_3 = {
    **{"pneumonia": ("I2000",), "urinary_infection": ("I2300",), "catheter": ("H0100A",)},
    "pressure_ulcer": ("M0210",),
    "feeding_tube": ("K0500B", "K0510B1", "K0510B2", "K0520B1", "K0520B2", "K0520B3"),
    "parenteral": ("K0500A", "K0510A1", "K0510A2", "K0520A1", "K0520A2", "K0520A3"),
}
_LONG_FORM_3 = [f"G0110{activity}1" for activity in "ABEGHIJ"]
MDS_3_ITEMS = (*_LONG_FORM_3, *(item for items in _ITEMS_3.values() for item in items))
_FINDINGS = pl.Schema(
    {"bene_id": pl.String, "assessed": pl.Date, "function": pl.Int64}
    | dict.fromkeys(_ITEMS, pl.Boolean)
)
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
        if (
            code in condition.icd10 if icd10 else rules.lost_zeros.get(code, code) in condition.icd9
        )
    ]
    schema = {"code": pl.String, "icd10": pl.Boolean, "condition": pl.String}
    return coded.join(pl.DataFrame(meanings, schema, orient="row"), on=["code", "icd10"])


def zero_notes(extract: Extract, rules: Diagnoses) -> Iterator[str]:
    """Of principal diagnoses that a spreadsheet has changed, or may have."""
    claims = extract.inpatient.claims.filter(pl.col("discharged") < rules.icd10_from)
    counts: dict[str, int] = dict(claims["principal"].value_counts().sort("principal").rows())
    if restored := [code for code in counts if code in rules.lost_zeros]:
        read = listing([f"{code} as {rules.lost_zeros[code]}" for code in restored], 3)
        total = sum(counts[code] for code in restored)
        yield f"Claims whose ICD-9 code had lost a zero, restored: {total:,} ({read})."
    kept_zeros = not restored and any(code.startswith("0") for code in counts)
    doubtful = [
        code
        for code in counts
        if len(code) < 5 and code not in restored and not kept_zeros
        if any(f"0{code}" in condition.icd9 for condition in rules.avoidable.values())
    ]
    if doubtful:
        yield (
            f"Claims whose ICD-9 code is ambiguous: {sum(counts[code] for code in doubtful):,} "
            f"({listing(doubtful, 3)}). They are read as written; with a leading zero, which a "
            "spreadsheet drops, they would be avoidable. Use the original file."
        )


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


def findings_of(assessments: Iterable[Assessment], mds_3: pl.DataFrame | None) -> pl.DataFrame:
    """The risk factors that each assessment found, on either form."""
    rows = [
        (a.resident, a.date, long_form(a), *(bool(getattr(a, item)) for item in _ITEMS.values()))
        for a in assessments
    ]
    found = pl.DataFrame(rows, _FINDINGS, orient="row")
    if mds_3 is None:
        return found
    absent = (pl.lit(None, pl.Int8).alias(item) for item in MDS_3_ITEMS if item not in mds_3)
    answered = mds_3.with_columns(absent).filter(pl.any_horizontal(pl.col(MDS_3_ITEMS) >= 0))
    # 7 and 8, an activity that hardly occurred, are dependence.
    levels = pl.col(_LONG_FORM_3).clip(0, DEPENDENT)
    later = answered.select(
        "bene_id",
        assessed="date",
        function=pl.sum_horizontal(levels, ignore_nulls=False),
        **{name: pl.any_horizontal(pl.col(_ITEMS_3[name]).fill_null(0) > 0) for name in _ITEMS},
    )
    return pl.concat([found, later.cast(_FINDINGS)])


def with_mds_factors(
    cases: pl.DataFrame, findings: pl.DataFrame, extract: Extract, rules: Rules
) -> pl.DataFrame:
    """From the last assessment by the case's first day. A newcomer has none, so the admission
    assessment speaks for that day, unless a hospital admission came first."""
    cases, first = cases.with_row_index("case"), pl.col("first")
    starts = cases.select("case", "bene_id", "first")
    sent = (
        starts.join(extract.inpatient.claims.select("bene_id", "admitted"), on="bene_id")
        .filter(pl.col("admitted") >= first)
        .group_by("case")
        .agg(sent=pl.col("admitted").min())
    )
    age, assessed = days_between(pl.col("assessed"), first), pl.col("assessed")
    chosen = (
        starts.join(findings, on="bene_id")
        .join(sent, on="case", how="left")
        .filter(age.is_between(-ASSESSED_WITHIN, rules.risk.lookback_days))
        .filter((assessed < pl.col("sent")).fill_null(True))
        .sort(age < 0, age.abs(), "function", *_ITEMS)
        .filter(pl.col("case").is_first_distinct())
    )
    return cases.join(chosen.select("case", "function", *_ITEMS), on="case", how="left").drop(
        "case"
    )
