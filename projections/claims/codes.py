"""What claims' codes mean: the kind of hospital, CCS categories and the planned-admission lists."""

from collections.abc import Callable
from typing import Any

import polars as pl

from ...events.readers.claims.reference import Reference
from .rules import Rules

UNMAPPED = 0  # no CCS category has this number
_SHORTEST_CODE = 3


def look_up(
    column: pl.Series, meaning: Callable[[str], Any], dtype: type[pl.DataType]
) -> pl.Series:
    """A column's meanings, worked out once for each distinct code."""
    codes = column.unique()
    meanings = pl.Series([meaning(code) for code in codes], dtype=dtype)
    return column.replace_strict(codes, meanings, return_dtype=dtype) if len(codes) else meanings


def hospital_kind(provider: str, rules: Rules) -> str:
    if not provider:  # only an outpatient claim may lack one
        return "acute"
    for kind, hospital in rules.hospitals.items():
        low, high = hospital.numbers
        if provider[2] in hospital.units or (
            provider[2:].isdigit() and low <= int(provider[2:]) <= high
        ):
            return kind
    return "other"


def listed_as(diagnosis: str, reference: Reference) -> str | None:
    """The code itself, or the one that it was split from since: N18.30 was N18.3."""
    stems = (diagnosis[:size] for size in range(len(diagnosis), _SHORTEST_CODE - 1, -1))
    return next((stem for stem in stems if stem in reference.diagnosis_ccs), None)


def diagnosis_ccs(diagnosis: str, reference: Reference) -> int:
    return reference.diagnosis_ccs.get(listed_as(diagnosis, reference) or "", UNMAPPED)


def is_acute(diagnosis: str, reference: Reference) -> bool:
    """An unmapped diagnosis cannot be shown to be anything else."""
    stem = listed_as(diagnosis, reference)
    return (
        stem is None
        or not reference.acute_codes.isdisjoint((diagnosis, stem))
        or reference.diagnosis_ccs[stem] in reference.acute_ccs
    )


def is_always_planned(procedure: str, reference: Reference, rules: Rules) -> bool:
    ccs = reference.procedure_ccs.get(procedure)
    return ccs in reference.always_planned_procedure_ccs or ccs in rules.planned.procedure_ccs


def is_potentially_planned(procedure: str, reference: Reference) -> bool:
    return (
        procedure in reference.potentially_planned_codes
        or reference.procedure_ccs.get(procedure) in reference.potentially_planned_ccs
    )


def comorbidities(diagnosis: str, reference: Reference) -> int:
    """The Charlson conditions that a code shows, a bit each in the table's order."""
    conditions = enumerate(reference.charlson.values())
    return sum(1 << bit for bit, prefixes in conditions if diagnosis.startswith(prefixes))
