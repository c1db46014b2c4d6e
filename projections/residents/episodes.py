"""Spans of days, and the episodes that they make.

A span is a row with `bene_id`, `start` and `stop`. It holds the days from `start` up to, but not
including, `stop`: a day counts where the resident is at midnight.
"""

import polars as pl

START, STOP = pl.col("start"), pl.col("stop")


def days(count: int | pl.Expr) -> pl.Expr:
    return pl.duration(days=count)


def days_between(first: pl.Expr, last: pl.Expr) -> pl.Expr:
    return last.cast(pl.Int32) - first.cast(pl.Int32)


def without(spans: pl.DataFrame, away: pl.DataFrame) -> pl.DataFrame:
    """What is left of the spans once the days in `away` are cut out. Other columns are kept.

    A resident who leaves on a span's first day leaves an empty span: there, but not overnight.
    """
    spans = spans.with_row_index("span")
    left, back = pl.col("left"), pl.col("back")
    cuts = (
        spans.select("span", "bene_id", "start", "stop")
        .join(away.select("bene_id", left=START, back=STOP).filter(left < back), on="bene_id")
        .filter(left < STOP, back > START)
        .sort("span", "left")
        .with_columns(back=back.cum_max().over("span"))
        .with_columns(returned=back.shift().over("span"))
    )
    returned = pl.col("returned")
    before = cuts.filter(pl.when(returned.is_null()).then(left >= START).otherwise(left > returned))
    after = cuts.filter(pl.col("span").is_last_distinct(), back < STOP)
    parts = pl.concat(
        [
            before.select("span", start=returned.fill_null(START), stop=left),
            after.select("span", start=back, stop=STOP),
        ]
    )
    cut = spans.drop("start", "stop").join(parts, on="span").select(spans.columns)
    return pl.concat([spans.join(cuts, on="span", how="anti"), cut]).drop("span")


def episodes(spans: pl.DataFrame, gap_days: int, transfer_ends: bool = False) -> pl.DataFrame:
    """Join a resident's spans in a home (`ccn`) into episodes, which end after `gap_days` away.

    With `transfer_ends`, so does any stay in another home. Adds `episode` (a number), `days`,
    and `days_before`: the episode's days in the home before this span.
    """
    order = ["bene_id", "start", "stop"] if transfer_ends else ["bene_id", "ccn", "start", "stop"]
    begins = (
        (pl.col("bene_id") != pl.col("bene_id").shift())
        | (pl.col("ccn") != pl.col("ccn").shift())
        | (days_between(STOP.shift(), START) >= gap_days)
    ).fill_null(True)
    so_far = pl.col("days").cum_sum() - pl.col("days")
    return (
        spans.sort(order)
        .with_columns(begins=begins, days=days_between(START, STOP).cast(pl.Int64))
        .with_columns(
            episode=pl.col("begins").cum_sum(),
            days_before=so_far - pl.when("begins").then(so_far).forward_fill(),
        )
        .drop("begins")
    )


def after_day(spans: pl.DataFrame, day: int) -> pl.DataFrame:
    """The parts of `episodes` spans that come after the episode's cumulative day `day`."""
    before = pl.col("days_before")
    later = spans.filter(before + pl.col("days") > day)
    return later.with_columns(start=START + days((day - before).clip(0))).drop(
        "days", "days_before"
    )
