"""Whether a resident had fee-for-service Medicare in every month of a stretch."""

import polars as pl

_YEAR = 0xFFF  # twelve months, a bit each


def month_number(day: pl.Expr) -> pl.Expr:
    return day.dt.year() * 12 + day.dt.month().cast(pl.Int32) - 1


def with_death(stays: pl.DataFrame, beneficiaries: pl.DataFrame) -> pl.DataFrame:
    """Number the stays, add `death`, and end each stay no later than that."""
    deaths = beneficiaries.drop_nulls("death").group_by("bene_id").agg(pl.col("death").max())
    return (
        stays.with_row_index("stay")
        .join(deaths, on="bene_id", how="left", maintain_order="left")
        .with_columns(discharge=pl.min_horizontal("discharge", "death"))
    )


def lapses(stretches: pl.DataFrame, beneficiaries: pl.DataFrame, cover: str) -> pl.DataFrame:
    """`case, lapse` for the stretches (`case, bene_id, first, last`, in month numbers) that fail.

    `cover` is the months that count: `both_parts` or `entitled`. A year for which the files hold
    nobody at all cannot be checked, and is passed over.
    """

    def months_in(year: pl.Expr) -> pl.Expr:
        def below(month: pl.Expr) -> pl.Expr:
            return pl.lit(2, pl.Int32).pow((month - year * 12).clip(0, 12)) - 1

        return below(pl.col("last") + 1) & (_YEAR - below(pl.col("first")))

    held = (
        stretches.join(beneficiaries.select("bene_id", "year", cover, "managed_care"), on="bene_id")
        .with_columns(asked=months_in(pl.col("year")))
        .group_by("case")
        .agg(
            (pl.col(name) & pl.col("asked")).bitwise_count_ones().sum()
            for name in (cover, "managed_care")
        )
    )
    years = beneficiaries["year"].unique()
    needed = sum((months_in(pl.lit(year)).bitwise_count_ones() for year in years), pl.lit(0))
    short = "not in both Parts A and B" if cover == "both_parts" else "not in Medicare"
    lapse = (
        pl.when(pl.col(cover).is_null())
        .then(pl.lit("not in the beneficiary files"))
        .when(pl.col("managed_care") > 0)
        .then(pl.lit("in managed care"))
        .when(needed == 0)
        .then(pl.lit("no beneficiary file for those months"))
        .when(pl.col(cover) < needed)
        .then(pl.lit(f"{short} throughout"))
    )
    return stretches.join(held, on="case", how="left").select("case", lapse=lapse).drop_nulls()
