"""Medicare enrolment, a row a beneficiary and year, under CCW's titles or the RIF samples'."""

from collections.abc import Collection, Iterable
from functools import partial

import polars as pl

from ...errors import quoted
from .. import cells
from ..tables import Progress, Table
from .frames import Parser, code, parse, parse_dates, pieces, refuse_rows, whole, with_bene_id

MONTHS = range(1, 13)
NUMBERS = ("mbi", "hic")  # what an MDS record may know a beneficiary by

_BUY_IN = {
    f"buy_in_{m}": (f"MDCR_ENTLMT_BUYIN_IND_{m:02}", f"MDCR_ENTLMT_BUYIN_{m}_IND") for m in MONTHS
}
_PLAN = {f"plan_{m}": (f"HMO_IND_{m:02}", f"HMO_{m}_IND") for m in MONTHS}
_NEEDED = {
    "bene_id": ("BENE_ID",),
    "year": ("BENE_ENROLLMT_REF_YR", "RFRNC_YR"),
    **_BUY_IN,
    **_PLAN,
}
_TITLES = {
    **_NEEDED,
    "birth": ("BENE_BIRTH_DT",),
    "death": ("BENE_DEATH_DT", "DEATH_DT"),
    "sex": ("SEX_IDENT_CD", "BENE_SEX_IDENT_CD"),
    "race": ("BENE_RACE_CD", "RTI_RACE_CD"),
    "entitlement": ("ENTLMT_RSN_ORIG", "BENE_ENTLMT_RSN_ORIG"),
    "esrd": ("ESRD_IND", "BENE_ESRD_IND"),
    "mbi": ("MBI_NUM", "MBI_ID"),
    "hic": ("BENE_CRNT_HIC_NUM",),
}


def _months(pattern: str, yes: Collection[str], known: str) -> int:
    """Twelve monthly codes as twelve bits, January's the lowest."""
    codes = [code(cell.removesuffix(".0")) or "0" for cell in pattern.split("|")]
    for month, value in enumerate(codes, 1):
        if len(value) > 1 or value not in known:
            raise ValueError(f"{quoted(value)} in month {month} is none of {', '.join(known)}")
    return sum(1 << month for month, value in enumerate(codes) if value in yes)


def _year(cell: str) -> int:
    if (year := whole(cell, cells.LAST_YEAR)) < cells.FIRST_YEAR:
        raise ValueError(f"{quoted(cell)} is not a year")
    return year


_DIGIT: Parser = (cells.optional(partial(whole, most=9)), pl.Int8)
_PARSERS: dict[str, Parser] = {
    "year": (_year, pl.Int32),
    "both_parts": (partial(_months, yes="3C", known="0123ABC"), pl.Int32),
    "entitled": (partial(_months, yes="123ABC", known="0123ABC"), pl.Int32),
    "managed_care": (partial(_months, yes="12ABC", known="0124ABC"), pl.Int32),
    **dict.fromkeys(("sex", "race", "entitlement"), _DIGIT),
    "esrd": (cells.optional(lambda cell: int(cells.flag(cell))), pl.Int8),
}
_PATTERNS = {
    **dict.fromkeys(("both_parts", "entitled"), "MDCR_ENTLMT_BUYIN_IND"),
    "managed_care": "HMO_IND",
}


def is_enrolment(table: Table) -> bool:
    """CCW's other beneficiary files, of history and of conditions, have no months of cover."""
    return table.has(*_BUY_IN["buy_in_1"], *_PLAN["plan_1"])


def read_beneficiaries(tables: Iterable[Table], progress: Progress) -> pl.DataFrame:
    """`bene_id, year, death`, the months `both_parts`, `entitled` and `managed_care` as bits,
    and whichever of `birth, sex, race, entitlement, esrd, mbi, hic` the files have."""
    rows = pl.concat([_read(table, progress) for table in tables], how="diagonal")
    key = pl.struct("bene_id", "year")
    if rows.select(key.n_unique()).item() < rows.height:
        rows = rows.unique(["bene_id", "year", *_PATTERNS], keep="first", maintain_order=True)
        cause = pl.format("a second, different enrolment for this beneficiary in {}", "year")
        refuse_rows(rows, ~key.is_first_distinct(), cause)
    return rows.drop("file", "line")


def medicare_numbers(beneficiaries: pl.DataFrame) -> pl.DataFrame:
    """Each `number` that an MDS record may give, and the BENE_ID that it is `known` by."""
    given = [name for name in ("bene_id", *NUMBERS) if name in beneficiaries.columns]
    numbers = pl.concat(
        beneficiaries.select(number=plain(pl.col(name)), known="bene_id") for name in given
    )
    return numbers.filter(pl.col("number") != "").unique("number", keep="first")


def plain(number: pl.Expr) -> pl.Expr:
    return number.str.to_uppercase().str.replace_all(r"[-\s]", "")


def _read(table: Table, progress: Progress) -> pl.DataFrame:
    frame = pl.concat(map(_shrunk, pieces(table, _TITLES, _NEEDED, progress)))
    has_births = "birth" in frame.columns
    frame = parse_dates(with_bene_id(frame), [], ["birth", "death"], _TITLES)
    if not has_births:
        return frame.drop("birth")
    birth = pl.col("birth")  # a spreadsheet's 17-Jan-42 reads as 2042
    unborn = birth.dt.year() > pl.col("year")
    return frame.with_columns(
        birth=birth.dt.offset_by(pl.when(unborn).then(pl.lit("-100y")).otherwise(pl.lit("0y")))
    )


def _shrunk(piece: pl.DataFrame) -> pl.DataFrame:
    piece = piece.with_columns(
        entitled=pl.concat_str(list(_BUY_IN), separator="|"),
        managed_care=pl.concat_str(list(_PLAN), separator="|"),
    )
    piece = piece.drop(*_BUY_IN, *_PLAN).with_columns(both_parts="entitled")
    return parse(piece, _PARSERS, {**_TITLES, **_PATTERNS})
