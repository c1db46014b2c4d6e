"""MDS records that were left out or mended: a row each, with its `fault` and `remedy`."""

import polars as pl

from .frames import refuse_rows

LEFT_OUT = "left out"
TIDY = pl.DataFrame(
    schema={
        **dict.fromkeys(("ccn", "bene_id", "fault", "remedy", "file"), pl.String),
        "line": pl.Int64,
    }
)


def untidy(rows: pl.DataFrame, fault: str, remedy: str = LEFT_OUT) -> pl.DataFrame:
    rows = rows.with_columns(fault=pl.lit(fault), remedy=pl.lit(remedy))
    known = rows.select(name for name in TIDY.columns if name in rows.columns)
    return pl.concat([TIDY, known], how="diagonal_relaxed")


def set_aside(
    rows: pl.DataFrame, wrong: pl.Expr, fault: str, found: list[pl.DataFrame]
) -> pl.DataFrame:
    """The rows that are not `wrong`. The others are added to `found`."""
    wrong = wrong.fill_null(False)
    found.append(untidy(rows.filter(wrong), fault))
    return rows.filter(~wrong)


def told(rows: pl.DataFrame, strict: bool) -> list[str]:
    """A note for each kind of fault; or, if `strict`, a refusal."""
    refuse_rows(rows, pl.lit(strict), pl.col("fault"))
    kinds = rows.sort("file", "line").group_by("fault", "remedy", maintain_order=True)
    return [
        f"Untidy MDS records: {count:,} with {fault}, {remedy} (first in {file}, line {line})."
        for fault, remedy, count, file, line in kinds.agg(
            pl.len(), pl.col("file", "line").first()
        ).rows()
    ]
