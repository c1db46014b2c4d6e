"""What Medicare allowed on each claim, from claim files of any type in the CCW / RIF layout."""

from collections.abc import Iterable
from functools import partial

import polars as pl

from .. import cells
from ..claims.frames import (
    Parser,
    identifier,
    is_blank,
    parse,
    parse_dates,
    pieces,
    whole,
    with_bene_id,
)
from ..claims.rif import final_lines, refuse_backwards, refuse_bad_ids
from ..tables import Progress, Table

_NEEDED = {
    **{"bene_id": "BENE_ID", "claim_id": "CLM_ID", "claim_type": "NCH_CLM_TYPE_CD"},
    **{"start": "CLM_FROM_DT", "end": "CLM_THRU_DT"},
}
_ALLOWED = "NCH_CARR_CLM_ALOWD_AMT"
_PAID = "CLM_PMT_AMT"
# An institutional claim has no allowed charge: it is what Medicare, others and the patient owe.
_PARTS = (
    *(_PAID, "NCH_PRMRY_PYR_CLM_PD_AMT", "NCH_BENE_BLOOD_DDCTBL_LBLTY_AM"),
    *("NCH_BENE_IP_DDCTBL_AMT", "NCH_BENE_PTA_COINSRNC_LBLTY_AM"),
    *("NCH_BENE_PTB_DDCTBL_AMT", "NCH_BENE_PTB_COINSRNC_AMT"),
)
_KEY = ("bene_id", "claim_id", "claim_type", "start", "end")
_MOST_CENTS = 10**11


def has_charges(table: Table) -> bool:
    return table.has(_ALLOWED, _PAID)


def read_charges(tables: Iterable[Table], progress: Progress) -> pl.DataFrame:
    """`bene_id, claim_id, claim_type, start, end, admitted, cents`, a row a final claim."""
    return pl.concat(_read(table, progress) for table in tables).unique(_KEY, keep="first")


def _read(table: Table, progress: Progress) -> pl.DataFrame:
    amounts = [_ALLOWED] if table.has(_ALLOWED) else [name for name in _PARTS if table.has(name)]
    wanted = _NEEDED | {"admitted": "CLM_ADMSN_DT", "final": "FINAL_ACTION"}
    wanted |= {name: name for name in amounts}
    frame = pl.concat(map(_final, pieces(table, wanted, _NEEDED, progress)))
    parsers: dict[str, Parser] = {"claim_type": (partial(whole, most=99), pl.Int8)}
    for name in amounts:
        comma = table.delimiter == ";" or cells.has_decimal_commas(frame[name].unique())
        parsers[name] = (partial(_cents, decimal_comma=comma), pl.Int64)
    frame = parse(with_bene_id(frame), parsers, wanted)
    frame = parse_dates(frame, ["start", "end"], ["admitted"], wanted)
    refuse_backwards(frame, "start", "end")
    return frame.select(*_KEY, "admitted", cents=pl.sum_horizontal(amounts))


def _final(lines: pl.DataFrame) -> pl.DataFrame:
    """A claim is repeated on each of its lines."""
    lines = final_lines(lines).with_columns(identifier("claim_id"))
    refuse_bad_ids(lines)
    return lines.unique(_KEY, keep="first", maintain_order=True)


def _cents(cell: str, decimal_comma: bool) -> int:
    """A payment is negative where the deductible exceeds it."""
    if is_blank(cell):
        return 0
    text = cell.strip()
    cents = round(cells.number(text.removeprefix("-"), decimal_comma) * 100)
    if cents > _MOST_CENTS:
        raise ValueError(f"{text} is too large for one claim")
    return -cents if text.startswith("-") else cents
