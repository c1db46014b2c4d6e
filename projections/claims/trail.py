"""Why each stay and each claim was counted or left out: a row for each, in each measure."""

from collections.abc import Iterator

import polars as pl

from .outcomes import SAME_ADMISSION, SAME_VISIT, first_reason, why_no_outcome
from .study import Study, Tally

SCHEMA = pl.Schema(
    {
        **dict.fromkeys(("measure", "record", "ccn", "bene_id", "claim_id"), pl.String()),
        **dict.fromkeys(("start", "end", "stay_entry"), pl.Date()),
        **{"counted": pl.Boolean(), "reason": pl.String()},
        **{"numerator": pl.Int64(), "denominator": pl.Int64()},
        **{"file": pl.String(), "line": pl.Int64()},
    }
)

_LEFT_OUT = pl.col("reason").is_not_null()


def trail(study: Study) -> Iterator[pl.DataFrame]:
    stays = study.extract.stays.with_row_index("stay")
    claims = _claims(study)
    untidy = study.extract.untidy.with_columns(
        record=pl.lit("mds"), counted=False, reason=pl.format("{}: {}", "fault", "remedy")
    )
    for tally in study.tallies:
        for rows in (_stay_rows(stays, tally), _claim_rows(claims, stays, tally), untidy):
            rows = rows.with_columns(measure=pl.lit(tally.measure.code))
            whole = pl.concat([pl.DataFrame(schema=SCHEMA), rows], how="diagonal_relaxed")
            yield whole.select(SCHEMA.names()).sort("file", "line", "stay_entry")


def _stay_rows(stays: pl.DataFrame, tally: Tally) -> pl.DataFrame:
    events = tally.visits.filter(~_LEFT_OUT).group_by("stay", "case").agg(numerator=pl.len())
    short = tally.measure.stay == "short"
    counted = "followed a hospital discharge" if short else "long-stay days in the period"
    return (
        stays.join(tally.stays, on="stay")
        .join(events, on=["stay", "case"], how="left")
        .with_columns(
            pl.col("reason").fill_null(counted),
            pl.col("numerator").fill_null(0),
            denominator=pl.when(_LEFT_OUT).then(0).otherwise("exposure"),
            counted=~_LEFT_OUT,
            record=pl.lit("stay"),
            start="entry",
            end="discharge",
            stay_entry="entry",
        )
    )


def _claims(study: Study) -> pl.DataFrame:
    """Every claim with its visit, and why it is `barred` from every measure, if it is."""
    extract = study.extract
    visits = study.visits.drop("bene_id", "start", "end")
    frames = []
    for record, read, same in (
        ("inpatient", extract.inpatient, SAME_ADMISSION),
        ("outpatient", extract.outpatient, SAME_VISIT),
    ):
        is_visit = pl.col("kind").is_not_null()
        claims = read.claims.join(visits, on="claim", how="left")
        barred = first_reason(
            ("part of a visit listed under another claim", ~is_visit & is_visit.any().over(same)),
            ("neither an ED visit nor an observation stay", ~is_visit),
        )
        frames.append(claims.with_columns(record=pl.lit(record), barred=barred))
    hospice = pl.lit("no outcome; marks days in hospice")
    frames.append(extract.hospice.claims.with_columns(record=pl.lit("hospice"), barred=hospice))
    known = pl.col("bene_id").is_in(extract.beneficiaries["bene_id"].implode())
    return pl.concat(frames, how="diagonal").with_columns(
        barred=pl.coalesce(first_reason(("not in the beneficiary files", ~known)), "barred")
    )


def _claim_rows(claims: pl.DataFrame, stays: pl.DataFrame, tally: Tally) -> pl.DataFrame:
    """A claim has two rows if it falls in the windows of two short stays."""
    met = tally.visits.select("claim", "stay", "reason").join(
        stays.select("stay", "ccn", stay_entry="entry"), on="stay"
    )
    unmet = pl.col("stay").is_null()
    if tally.measure.stay == "short":
        is_index = pl.col("claim").is_in(tally.cases["index"].implode())
        elsewhere = first_reason(
            ("the hospital stay before entry", unmet & is_index),
            ("not in the window of a counted stay", unmet),
        )
    else:
        elsewhere = first_reason(("not on a counted long stay in the period", unmet))
    reason = pl.coalesce("barred", "reason", why_no_outcome(tally.measure), elsewhere)
    what = {
        "inpatient": "an unplanned admission",
        "observation": "an observation stay",
        "emergency": "an outpatient ED visit",
    }
    return (
        claims.join(met, on="claim", how="left")
        .with_columns(reason=reason)
        .with_columns(pl.col("reason").fill_null(pl.col("kind").replace(what)), counted=~_LEFT_OUT)
    )
