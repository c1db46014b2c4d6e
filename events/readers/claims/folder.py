"""A folder of stays, MDS records and claims: which file is what, and all of them read."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from pathlib import Path, PurePosixPath

import polars as pl
from attrs import frozen

from ...errors import Refused
from .. import mds_records
from ..formats import format_of, open_table, open_tables
from ..sources import Source, find_sources, joint_digest
from ..tables import Progress, Table, no_progress
from . import rif, stays
from .beneficiaries import is_enrolment, read_beneficiaries
from .mds import read_mds
from .untidy import TIDY

# How a file's name, or its folder's, begins.
_KINDS = {
    **{kind: kind for kind in ("stays", "inpatient", "outpatient", "hospice", "snf")},
    **{"beneficiar": "beneficiary", "mbsf": "beneficiary", "assessment": "mds", "mds": "mds"},
}
# CCW delivers other files under the same names.
_WANTED: dict[str, Callable[[Table], bool]] = {
    "beneficiary": is_enrolment,
    "snf": lambda table: table.has("CLM_FROM_DT", "CLM_ADMSN_DT"),
}
_CODE_FILES = re.compile(r"(condition|occurre?nce|span|value|demo)_codes", re.IGNORECASE)
_TRACKING = (1, 12)  # A0310F: an entry and a death assess nothing
_NAMED = 3  # files that a note lists


@frozen
class Extract:
    stays: pl.DataFrame
    tracked: pl.DataFrame | None  # MDS records, where the stays are to be derived from them
    untidy: pl.DataFrame  # MDS records left out or mended
    assessments: pl.DataFrame | None
    beneficiaries: pl.DataFrame
    inpatient: rif.Claims
    outpatient: rif.Claims
    hospice: rif.Claims
    sources: list[Source]
    notes: list[str]

    def digest(self) -> str:
        return joint_digest(source.digest for source in self.sources)


def read_folder(
    folder: Path,
    items: Collection[str],
    diagnosis_fields: int,
    reference: Path | None = None,
    progress: Progress = no_progress,
    tells_planned: bool = True,
) -> Extract:
    """Read the MDS `items` and everything else. `reference` may lie inside, and is passed over.

    Admissions' codes are needed only if a measure `tells_planned` ones from the rest.
    """
    notes: list[str] = []
    found = _sort_out(folder, reference, notes)

    def tables(kind: str) -> list[Table]:
        return [open_table(source) for source in found[kind]]

    for kind in ("beneficiary", "inpatient", "outpatient"):
        if not found[kind]:
            raise Refused(f"no {kind} file (such as {kind}.csv) in it", str(folder))
    if not found["hospice"]:
        notes.append("There is no hospice file, so nobody is left out for hospice care.")
    beneficiaries = read_beneficiaries(tables("beneficiary"), progress)
    mds = tracked = None
    if found["mds"] or found["xml"]:
        mds = read_mds(tables("mds"), found["xml"], items, beneficiaries, notes, progress)

    if found["stays"]:
        stayed = stays.read_stays(tables("stays"), progress)
    elif mds and mds.show_stays:
        stayed, tracked = stays.NO_STAYS, mds.records
    elif found["snf"]:
        stayed = stays.stays_from_snf_claims(tables("snf"), progress)
        notes.append(
            "With no stays.csv and no MDS entries, stays were taken from SNF claims. These "
            "cover only the days that Medicare paid for, so long stays are missed."
        )
    else:
        cause = "no stays.csv in it, nor MDS entry and discharge records to derive stays from"
        raise Refused(cause, str(folder))
    inpatient = rif.read_inpatient(tables("inpatient"), diagnosis_fields, progress, tells_planned)
    if tells_planned and inpatient.procedures is None:
        notes.append(
            "The inpatient files have no procedures (ICD_PRCDR_CD1), so planned surgery counts "
            "as unplanned."
        )
    outpatient = rif.read_outpatient(tables("outpatient"), progress)
    notes += inpatient.notes + outpatient.notes
    return Extract(
        stayed,
        tracked,
        mds.untidy if mds else TIDY,
        _assessments(mds.records, items) if mds else None,
        beneficiaries,
        inpatient,
        outpatient,
        rif.read_hospice(tables("hospice"), progress),
        [source for sources in found.values() for source in sources],
        notes,
    )


def _assessments(records: pl.DataFrame, items: Collection[str]) -> pl.DataFrame | None:
    """None unless some record answers a clinical item, which is any outside section A."""
    if "A0310F" in records.columns:
        records = records.filter(~pl.col("A0310F").is_in(_TRACKING).fill_null(False))
    clinical = [item for item in items if item in records.columns and not item.startswith("A")]
    return records if any(records[item].count() for item in clinical) else None


def _sort_out(folder: Path, reference: Path | None, notes: list[str]) -> dict[str, list[Source]]:
    found: dict[str, list[Source]] = defaultdict(list)
    strays = []
    top = folder.resolve()
    inner = reference.resolve() if reference and top in reference.resolve().parents else None
    for source in find_sources([folder]):
        path = PurePosixPath(source.name.removeprefix(f"{folder.as_posix()}/"))
        if inner and (top / path).is_relative_to(inner):
            continue
        if kind := _kind(source, path):
            found[kind].append(source)
        elif not re.search(r"\.(md|txt|pdf|docx?|fts|sas)$", source.name, re.IGNORECASE):
            strays.append(str(path))
    for kind, is_wanted in _WANTED.items():
        # If none is, reading them says what they lack.
        if wanted := [source for source in found[kind] if is_wanted(open_table(source))]:
            strays += [source.basename for source in found[kind] if source not in wanted]
            found[kind] = wanted
    if strays:
        more = f" and {len(strays) - _NAMED:,} more" if len(strays) > _NAMED else ""
        notes.append(f"Not read: {', '.join(strays[:_NAMED])}{more}.")
    return found


def _kind(source: Source, path: PurePosixPath) -> str | None:
    if format_of(source) == "xml":
        return "xml" if mds_records.is_mds_xml(source) else None
    if re.search(r"\.(md|pdf|docx?|fts|sas)$|readme[^/]*$", source.name, re.IGNORECASE):
        return None
    if _CODE_FILES.search(path.name):
        return None
    for part in reversed(path.parts):
        for start, kind in _KINDS.items():
            if part.lower().startswith(start):
                return kind
    try:
        return "mds" if any(map(mds_records.is_mds_table, open_tables(source))) else None
    except Refused:
        return None
