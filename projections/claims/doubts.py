"""What in the input a user should know of before trusting the rates."""

from datetime import timedelta

import polars as pl
from attrs import frozen

from . import codes
from .rules import Rules
from .study import Study

_EXAMPLES = 3


@frozen
class Doubts:
    unmapped_diagnoses: dict[str, int]  # admissions, by principal diagnosis
    shortened_diagnoses: dict[str, int]  # the same, where a shorter code is in the CCS table
    unmapped_other_diagnoses: dict[str, int]  # claims, by a code that is no principal diagnosis
    unmapped_procedures: dict[str, int]
    claims_of_unknown_beneficiaries: int
    stays_of_unknown_beneficiaries: int
    admissions_to_unknown_kinds_of_hospital: int
    long_stays_without_assessment: int
    years_without_enrolment: list[int]


def doubts(study: Study, rules: Rules) -> Doubts:
    extract, reference = study.extract, study.reference
    principal = _counts(study.admissions["principal"])
    stems = {code: codes.listed_as(code, reference) for code in principal if code}
    diagnoses, procedures = (
        {} if listed is None else _counts(listed["code"])
        for listed in (extract.inpatient.diagnoses, extract.inpatient.procedures)
    )
    kinds = (extract.inpatient, extract.outpatient, extract.hospice)
    known = extract.beneficiaries.select("bene_id")

    def unknown(rows: pl.DataFrame) -> int:
        return rows.select("bene_id").join(known, on="bene_id", how="anti").height

    long = [tally.cases for tally in study.tallies if tally.measure.stay == "long"]
    first = study.period.first - timedelta(rules.short_stay.entry_days)
    last = study.period.last + timedelta(rules.short_stay.window_days)
    years = set(range(first.year, last.year + 1)) - set(extract.beneficiaries["year"].unique())
    return Doubts(
        {code: principal[code] for code, stem in stems.items() if stem is None},
        {code: principal[code] for code, stem in stems.items() if stem not in (None, code)},
        {
            code: count
            for code, count in diagnoses.items()
            if code not in principal and not codes.listed_as(code, reference)
        },
        {code: count for code, count in procedures.items() if code not in reference.procedure_ccs},
        unknown(pl.concat(kind.claims.select("bene_id") for kind in kinds)),
        unknown(extract.stays),
        int((study.admissions["hospital"] == "other").sum()),
        long[0]["assessment"].null_count() if long and extract.assessments is not None else 0,
        sorted(years),
    )


def sentences(doubts: Doubts) -> list[str]:
    lines = []
    for counts, what in (
        (
            doubts.unmapped_diagnoses,
            "Admissions with an unmapped principal diagnosis, taken as acute",
        ),
        (
            doubts.shortened_diagnoses,
            "Admissions with an unmapped principal diagnosis, read by its stem",
        ),
        (doubts.unmapped_other_diagnoses, "Other unmapped diagnosis codes"),
        (doubts.unmapped_procedures, "Procedure codes with no CCS category"),
    ):
        if counts:
            examples = ", ".join(list(counts)[:_EXAMPLES]) + (", ..." * (len(counts) > _EXAMPLES))
            lines.append(f"{what}: {sum(counts.values()):,} ({examples}).")
    for count, what in (
        (doubts.claims_of_unknown_beneficiaries, "Claims of unknown beneficiaries, left out"),
        (doubts.stays_of_unknown_beneficiaries, "Stays of unknown beneficiaries, left out"),
        (
            doubts.admissions_to_unknown_kinds_of_hospital,
            "Admissions whose provider number is of no known kind of hospital, left out",
        ),
        (doubts.long_stays_without_assessment, "Long stays kept with no recent assessment"),
    ):
        if count:
            lines.append(f"{what}: {count:,}.")
    if years := doubts.years_without_enrolment:
        listed = ", ".join(map(str, years[:_EXAMPLES])) + (", ..." * (len(years) > _EXAMPLES))
        lines.append(f"No beneficiary file covers {listed}; enrolment then is not checked.")
    return lines


def _counts(column: pl.Series) -> dict[str, int]:
    """Commonest first."""
    counted = column.value_counts().sort(["count", column.name], descending=[True, False])
    return dict(counted.rows())
