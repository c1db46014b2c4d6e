"""Stays, enrolment and claims: which table is what, and all of them read."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ...errors import Refused
from ..claims import rif
from ..claims.beneficiaries import is_enrolment, read_beneficiaries
from ..claims.stays import NO_STAYS, read_stays
from ..tables import Progress, Table
from .charges import has_charges, read_charges

DIAGNOSIS_FIELDS = 26  # the principal, and all 25 others


class Extract(NamedTuple):
    stays: pl.DataFrame  # NO_STAYS with no file of them
    beneficiaries: pl.DataFrame
    inpatient: rif.Claims
    charges: pl.DataFrame | None  # None if no file has amounts


def is_part(table: Table) -> bool:
    return bool(_kind(table)) or has_charges(table)


def read_extract(tables: Sequence[Table], progress: Progress) -> Extract:
    def of(kind: str) -> list[Table]:
        if found := [table for table in tables if _kind(table) == kind]:
            return found
        raise Refused(f"claims need beneficiary and inpatient files; {kind}.csv is missing")

    stays = [table for table in tables if _kind(table) == "stays"]
    beneficiaries, inpatient = of("beneficiary"), of("inpatient")
    priced = [table for table in tables if has_charges(table)]
    if priced and (unpriced := [table for table in inpatient if not has_charges(table)]):
        raise unpriced[0].refusal('the column "CLM_PMT_AMT" is missing; expenditures need it')
    return Extract(
        read_stays(stays, progress) if stays else NO_STAYS,
        read_beneficiaries(beneficiaries, progress),
        rif.read_inpatient(inpatient, DIAGNOSIS_FIELDS, progress),
        read_charges(priced, progress) if priced else None,
    )


def _kind(table: Table) -> str | None:
    if table.has("entry_date"):
        return "stays"
    if is_enrolment(table):
        return "beneficiary"
    # Only its name tells an inpatient file from a SNF's.
    names = table.source.name.lower().split("/")[-2:]
    is_inpatient = table.has("CLM_FROM_DT") and any(n.startswith("inpatient") for n in names)
    return "inpatient" if is_inpatient else None
