"""The long-stay cohort: Tables 4 and 10."""

from datetime import timedelta

import polars as pl

from ...events.readers.claims.folder import Extract
from ..residents.enrolment import lapses, month_number
from ..residents.episodes import START, STOP, after_day, days, days_between, episodes, without
from .cohort import Cohort
from .outcomes import first_reason
from .rules import Period, Rules


def long_stays(
    stays: pl.DataFrame,
    admissions: pl.DataFrame,
    visits: pl.DataFrame,
    extract: Extract,
    period: Period,
    rules: Rules,
) -> Cohort:
    spans = _in_the_home(stays, admissions, period, rules)
    long = after_day(spans, rules.long_stay.after_days)
    whole = spans.group_by("case").agg(
        pl.col("ccn", "bene_id").first(), began=START.min(), ended=STOP.max()
    )
    became = long.group_by("case").agg(became=START.min())
    # A visit may begin on the day of discharge, so a span that stops on the first day stays.
    long = long.filter(STOP.ge(period.first)).with_columns(START.clip(period.first))

    hospice = extract.hospice.claims.select("bene_id", "start", stop=pl.col("end") + days(1))
    counted = (
        without(long, hospice)
        .group_by("stay", "case")
        .agg(exposure=days_between(START, STOP).sum())
    )
    cases = (
        counted.group_by("case")
        .agg(pl.col("exposure").sum())
        .filter(pl.col("exposure") > 0)
        .join(whole, on="case")
        .join(became, on="case")
        .with_columns(baseline=pl.col("became").clip(period.first))
    )
    stretches = cases.select(
        "case",
        "bene_id",
        first=month_number(pl.col("began")),
        last=month_number(pl.col("ended").clip(upper_bound=period.last)),
    )
    lapsed = lapses(stretches, extract.beneficiaries, "entitled")
    cases = _with_assessment(cases.join(lapsed, on="case", how="anti"), extract.assessments, rules)
    return Cohort(
        cases.select("case", "ccn", "bene_id", "assessment", "baseline", "exposure").sort("case"),
        _verdicts(stays, spans, long, counted, lapsed, period, rules),
        _at_risk(long.join(cases, on="case", how="semi"), stays, visits, hospice, period),
    )


def _in_the_home(
    stays: pl.DataFrame, admissions: pl.DataFrame, period: Period, rules: Rules
) -> pl.DataFrame:
    """Spans up to the period's end, in episodes, less any inpatient days that a stay hides."""
    stop = pl.min_horizontal("discharge", pl.lit(period.last + timedelta(1)))
    spans = stays.select("stay", "ccn", "bene_id", start="entry", stop=stop)
    spans = spans.filter(START.le(STOP), START.le(period.last))
    away = admissions.filter(pl.col("hospital") != "other")
    spans = without(spans, away.select("bene_id", start="admitted", stop="discharged"))
    return episodes(spans, rules.long_stay.gap_days).rename({"episode": "case"})


def _at_risk(
    long: pl.DataFrame,
    stays: pl.DataFrame,
    visits: pl.DataFrame,
    hospice: pl.DataFrame,
    period: Period,
) -> pl.DataFrame:
    # Whoever leaves for an ED may be admitted after midnight, when the stay has ended.
    arrived, left = pl.col("arrived"), pl.col("discharge")
    on_leaving = pl.when(arrived <= left, left < START).then(left).otherwise(START)
    during = (
        long.select("case", "stay", "bene_id", since=START, until=STOP.clip(None, period.last))
        .join(stays.select("stay", "discharge"), on="stay")
        .join(visits, on="bene_id")
        .with_columns(start=on_leaving)
        .filter(START.is_between(pl.col("since"), pl.col("until")))
        # Out and back on one day: the visit belongs to the stay that it ended.
        .sort("since", "stay")
        .filter(pl.col("claim").is_first_distinct())
    )
    enrolled = (
        during.select("claim", "bene_id", day=START)
        .join(hospice, on="bene_id")
        .filter(pl.col("day").is_between(START, STOP, closed="left"))
    )
    in_hospice = pl.col("claim").is_in(enrolled["claim"].implode())
    return during.drop("until", "discharge").with_columns(
        reason=first_reason(("in hospice", in_hospice))
    )


def once_each(visits: pl.DataFrame) -> pl.DataFrame:
    """Bar a hospitalization that only carries on another: a transfer, or observation to ward."""
    counts = pl.col("reason").is_null()
    reached = pl.col("end").cum_max().shift().over("stay", "since")
    again = first_reason(("continues a hospitalization already counted", START.le(reached)))
    ordered = visits.filter(counts).sort("start", "end", "claim")
    return pl.concat([visits.filter(~counts), ordered.with_columns(reason=again)])


def _with_assessment(
    cases: pl.DataFrame, assessments: pl.DataFrame | None, rules: Rules
) -> pl.DataFrame:
    """Add the last quarterly or comprehensive `assessment` up to the baseline."""
    if assessments is None:
        return cases.with_columns(assessment=None)
    full = assessments.with_row_index("assessment")
    if "A0310A" in full.columns:
        reasons = rules.long_stay.assessment_reasons
        full = full.filter(pl.col("A0310A").is_in(reasons).fill_null(True))
    age = days_between(pl.col("date"), pl.col("baseline"))
    last = (
        cases.select("case", "ccn", "bene_id", "baseline")
        .join(full.select("ccn", "bene_id", "date", "assessment"), on=["bene_id", "ccn"])
        .filter(age.is_between(0, rules.long_stay.assessment_days))
        .sort("date", "assessment")
        .filter(pl.col("case").is_last_distinct())
    )
    return cases.join(last.select("case", "assessment"), on="case", how="left")


def _verdicts(
    stays: pl.DataFrame,
    spans: pl.DataFrame,
    long: pl.DataFrame,
    counted: pl.DataFrame,
    lapsed: pl.DataFrame,
    period: Period,
    rules: Rules,
) -> pl.DataFrame:
    """A row a stay, or one for each of its episodes if a long hospital stay splits it."""
    key = ["stay", "case"]
    nights = long.group_by(key).agg(nights=days_between(START, STOP).sum())
    outside = (pl.col("entry") > period.last) | (pl.col("discharge") < period.first)
    return (
        stays.select("stay", "entry", "discharge")
        .join(spans.select(key).unique(), on="stay", how="left")
        .join(nights, on=key, how="left")
        .join(counted, on=key, how="left")
        .join(lapsed, on="case", how="left")
        .select(
            *key,
            "exposure",
            reason=pl.coalesce(
                first_reason(
                    ("began after the date of death", pl.col("discharge") < pl.col("entry")),
                    ("outside the period", outside),
                    ("in hospital throughout", pl.col("case").is_null()),
                    (f"not past day {rules.long_stay.after_days}", pl.col("nights").is_null()),
                ),
                "lapse",
                first_reason(
                    ("no night in the home in the period", pl.col("nights") == 0),
                    ("in hospice throughout", pl.col("exposure").fill_null(0) == 0),
                ),
            ),
        )
    )
