"""Institutional claims, in the RIF layout or in CCW's.

The first has a row a revenue line, the claim repeated. The second has a file of base claims and a
file of their revenue centres.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import polars as pl
from attrs import frozen

from ...errors import quoted
from .. import cells
from ..tables import Progress, Table
from .frames import (
    Parser,
    code,
    diagnosis,
    identifier,
    parse,
    parse_dates,
    pieces,
    procedure,
    refuse_rows,
    whole,
    with_bene_id,
)

PROCEDURE_FIELDS = 25

_CLAIM = {
    **{"bene_id": "BENE_ID", "claim_id": "CLM_ID", "final": "FINAL_ACTION"},
    **{"provider": "PRVDR_NUM", "start": "CLM_FROM_DT", "end": "CLM_THRU_DT"},
}
_INPATIENT = {
    **{"admitted": "CLM_ADMSN_DT", "discharged": "NCH_BENE_DSCHRG_DT"},
    **{"principal": "PRNCPAL_DGNS_CD", "revenue": "REV_CNTR"},
}
_NEEDED = ("bene_id", "start", "end")
_TEXT = ("bene_id", "claim_id", "provider", "principal")
_DATES = ("start", "end", "admitted", "discharged")


@frozen
class Claims:
    """Claims, and their codes as rows of `claim, code`. A kind that the files lack is None."""

    # claim (a key), bene_id, claim_id, provider, principal, start, end, admitted, discharged,
    # file, line
    claims: pl.DataFrame
    revenue: pl.DataFrame | None
    diagnoses: pl.DataFrame | None
    procedures: pl.DataFrame | None
    notes: list[str]


def read_inpatient(
    tables: Iterable[Table], diagnosis_fields: int, progress: Progress, needs_principal: bool = True
) -> Claims:
    """The principal diagnosis is the first of the `diagnosis_fields`."""
    diagnoses = [f"ICD_DGNS_CD{n}" for n in range(1, diagnosis_fields)]
    procedures = [f"ICD_PRCDR_CD{n}" for n in range(1, PROCEDURE_FIELDS + 1)]
    titles = _CLAIM | _INPATIENT | {title: title for title in diagnoses + procedures}
    codes = {"diagnoses": ["principal", *diagnoses], "procedures": procedures}
    required = [*_NEEDED, "provider", *["principal"] * needs_principal]
    return _read("inpatient", tables, titles, required, codes, progress)


def read_outpatient(tables: Iterable[Table], progress: Progress) -> Claims:
    return _read(
        "outpatient", tables, _CLAIM | {"revenue": "REV_CNTR"}, (*_NEEDED, "revenue"), {}, progress
    )


def read_hospice(tables: Iterable[Table], progress: Progress) -> Claims:
    return _read("hospice", tables, _CLAIM, _NEEDED, {}, progress)


def _provider(cell: str) -> str:
    value = code(cell.strip().removesuffix(".0"))
    if value and not re.fullmatch(r"[0-9A-Z]{5,6}", value):
        raise ValueError(f"{quoted(cell)} is not a provider number (such as 220135)")
    return value and value.zfill(6)


_CODES: dict[str, Parser] = {
    "revenue": (cells.optional(partial(whole, most=9999)), pl.Int16),
    "diagnoses": (diagnosis, pl.String),
    "procedures": (procedure, pl.String),
}


def _read(
    setting: str,
    tables: Iterable[Table],
    titles: Mapping[str, str],
    required: Sequence[str],
    codes: Mapping[str, Sequence[str]],
    progress: Progress,
) -> Claims:
    files, notes = [], list[str]()
    tables = list(tables)
    centres = [table for table in tables if _is_revenue_centres(table)]
    if centres and len(centres) < len(tables):
        tables = [table for table in tables if table not in centres]
        required = [name for name in required if name != "revenue"]
    found: dict[str, list[pl.DataFrame]] = {kind: [] for kind in _CODES}
    for table in tables:
        heads = []
        joined = ["claim_id"] if centres and not table.has("REV_CNTR") else []
        for piece in pieces(table, titles, [*required, *joined], progress):
            lines = _keyed(piece, setting)
            if "revenue" in lines.columns:
                lines = parse(lines, {"revenue": _CODES["revenue"]}, titles)
                found["revenue"].append(lines.select("claim", code="revenue"))
            first = lines.filter(pl.col("claim").is_first_distinct())
            for kind, fields in codes.items():
                if given := [field for field in fields if field in first.columns]:
                    found[kind].append(_listed(first, given))
            kept = ("claim", *_TEXT, *_DATES, "file", "line")
            heads.append(first.select(name for name in kept if name in first.columns))
        files.append(_claims(pl.concat(heads), titles, "provider" in required))
    claims = pl.concat(files or [_NO_CLAIMS]).filter(pl.col("claim").is_first_distinct())
    if centres and "revenue" in titles:
        found["revenue"].append(_revenue_of(claims, centres, progress, notes))
        revenue = pl.concat(found["revenue"])
        if bare := claims.join(revenue, on="claim", how="anti").height:
            notes.append(f"Base claims with no revenue centre, in the {setting} files: {bare:,}.")
    listed = {kind: pl.concat(frames) for kind, frames in found.items() if frames}
    for kind in codes.keys() & listed.keys():
        listed[kind] = parse(listed[kind], {"code": _CODES[kind]}).filter(pl.col("code") != "")
    return Claims(
        claims, listed.get("revenue"), listed.get("diagnoses"), listed.get("procedures"), notes
    )


def _is_revenue_centres(table: Table) -> bool:
    return table.has("REV_CNTR") and table.has("CLM_ID") and not table.has("CLM_FROM_DT")


def _revenue_of(
    claims: pl.DataFrame, tables: Iterable[Table], progress: Progress, notes: list[str]
) -> pl.DataFrame:
    titles = {"claim_id": "CLM_ID", "revenue": "REV_CNTR"}
    keys, found = claims.select("claim_id", "claim"), []
    refuse_bad_ids(claims)
    for table in tables:
        parts = []
        for piece in pieces(table, titles, titles, progress):
            lines = piece.with_columns(identifier("claim_id"))
            refuse_bad_ids(lines)
            lines = parse(lines, {"revenue": _CODES["revenue"]}, titles)
            parts.append(lines.select("claim_id", code="revenue").unique())
        lines = pl.concat(parts).join(keys, on="claim_id", how="left")
        if strays := lines.filter(pl.col("claim").is_null())["claim_id"].n_unique():
            name = table.source.basename
            notes.append(f"Claims in {name} with no final base claim, left out: {strays:,}.")
        found.append(lines.drop_nulls("claim").select("claim", "code"))
    return pl.concat(found)


def refuse_bad_ids(lines: pl.DataFrame) -> None:
    refuse_rows(lines, pl.col("claim_id") == "", pl.lit("no claim ID"))
    rounded = pl.col("claim_id").str.contains("E+", literal=True)
    refuse_rows(lines, rounded, pl.lit("a spreadsheet has rounded the claim ID"))


def final_lines(piece: pl.DataFrame) -> pl.DataFrame:
    if "final" not in piece.columns:
        return piece
    return piece.filter(pl.col("final").str.strip_chars() != "N")


def refuse_backwards(claims: pl.DataFrame, first: str, last: str) -> None:
    cause = pl.format("the claim ends, on {}, before it begins, on {}", last, first)
    refuse_rows(claims, pl.col(last) < pl.col(first), cause)


def _keyed(piece: pl.DataFrame, setting: str) -> pl.DataFrame:
    """Lines of final claims, under a key that holds across pieces and files."""
    piece = final_lines(piece)
    piece = piece.with_columns(pl.lit("").alias(n) for n in _TEXT if n not in piece.columns)
    piece = piece.with_columns(identifier("claim_id"))
    key = pl.struct(*_NEEDED, "claim_id", "provider", setting=pl.lit(setting))
    return piece.with_columns(claim=key.hash())


def _listed(claims: pl.DataFrame, fields: Sequence[str]) -> pl.DataFrame:
    return pl.concat(
        claims.lazy().select("claim", code=field).filter(pl.col("code") != "") for field in fields
    ).collect()


def _claims(frame: pl.DataFrame, titles: Mapping[str, str], needs_provider: bool) -> pl.DataFrame:
    parsers: dict[str, Parser] = {
        "provider": (_provider, pl.String),
        "principal": (diagnosis, pl.String),
    }
    frame = parse(with_bene_id(frame), parsers, titles)
    frame = parse_dates(frame, _DATES[:2], _DATES[2:], titles).with_columns(
        admitted=pl.coalesce("admitted", "start"), discharged=pl.coalesce("discharged", "end")
    )
    if needs_provider:
        refuse_rows(frame, pl.col("provider") == "", pl.lit("PRVDR_NUM: no provider number"))
    for first, last in (_DATES[:2], _DATES[2:]):
        refuse_backwards(frame, first, last)
    return frame.select(_NO_CLAIMS.columns)


_NO_CLAIMS = pl.DataFrame(
    schema={
        "claim": pl.UInt64,
        **dict.fromkeys(_TEXT, pl.String),
        **dict.fromkeys(_DATES, pl.Date),
        **{"file": pl.String, "line": pl.Int64},
    }
)
