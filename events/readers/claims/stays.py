"""Nursing home stays: `ccn, bene_id, entry, discharge` (null while it lasts), `file, line`."""

from collections.abc import Iterable

import polars as pl

from ..tables import Progress, Table
from .frames import CCN, parse, parse_dates, pieces, refuse_rows, with_bene_id

NO_STAYS = pl.DataFrame(
    schema={
        **dict.fromkeys(("ccn", "bene_id"), pl.String),
        **dict.fromkeys(("entry", "discharge"), pl.Date),
        **{"file": pl.String, "line": pl.Int64},
    }
)

_STAYS = {"ccn": "ccn", "bene_id": "bene_id", "entry": "entry_date", "discharge": "discharge_date"}
_SNF = {
    **{"ccn": "PRVDR_NUM", "bene_id": "BENE_ID", "entry": "CLM_ADMSN_DT"},
    **{"thru": "CLM_THRU_DT", "discharge": "NCH_BENE_DSCHRG_DT"},
}


def read_stays(tables: Iterable[Table], progress: Progress) -> pl.DataFrame:
    files = []
    for table in tables:
        frame = with_bene_id(pl.concat(pieces(table, _STAYS, _STAYS, progress)))
        files.append(parse_dates(parse(frame, {"ccn": CCN}), ["entry"], ["discharge"], _STAYS))
    return checked(pl.concat(files))


def stays_from_snf_claims(tables: Iterable[Table], progress: Progress) -> pl.DataFrame:
    """The part of each stay that Medicare paid for."""
    files = []
    for table in tables:
        required = ("ccn", "bene_id", "entry", "thru")
        frame = with_bene_id(pl.concat(pieces(table, _SNF, required, progress)))
        frame = parse(frame, {"ccn": CCN}, _SNF)
        frame = parse_dates(frame, ["entry", "thru"], ["discharge"], _SNF)
        files.append(frame.with_columns(pl.col("discharge").fill_null(pl.col("thru"))))
    stays = pl.concat(files, how="diagonal").group_by("ccn", "bene_id", "entry")
    return checked(stays.agg(pl.col("discharge").max(), pl.col("file", "line").first()))


def in_order(stays: pl.DataFrame) -> pl.DataFrame:
    return stays.select(NO_STAYS.columns).sort(
        "bene_id", "entry", "discharge", "ccn", nulls_last=True
    )


def checked(stays: pl.DataFrame) -> pl.DataFrame:
    """In each resident's order, and refused if anyone is in two places at once."""
    entry, discharge = pl.col("entry"), pl.col("discharge")
    refuse_rows(
        stays,
        discharge < entry,
        pl.format("the discharge, {}, is before the entry, {}", discharge, entry),
    )
    stays = in_order(stays)
    left = discharge.shift()
    repeated = (entry == entry.shift()) & (discharge == left)
    refuse_rows(
        stays.with_columns(
            overlaps=(pl.col("bene_id") == pl.col("bene_id").shift())
            & (left.is_null() | (left > entry) | repeated),
            other_file=pl.col("file").shift(),
            other_line=pl.col("line").shift(),
        ),
        pl.col("overlaps"),
        pl.format(
            "this stay, from {}, overlaps the same resident's stay on line {}{}",
            entry,
            "other_line",
            pl.when(pl.col("other_file") != pl.col("file"))
            .then(" of " + pl.col("other_file"))
            .otherwise(pl.lit("")),
        ),
    )
    return stays
