"""The short-stay cohort: Tables 1 and 7."""

import polars as pl

from ...events.readers.claims.folder import Extract
from ..residents.enrolment import lapses, month_number
from ..residents.episodes import days, days_between
from .cohort import Cohort
from .outcomes import first_reason
from .rules import COMATOSE, Period, Rules

ENTRY = pl.col("entry")


def short_stays(
    stays: pl.DataFrame,
    admissions: pl.DataFrame,
    visits: pl.DataFrame,
    extract: Extract,
    period: Period,
    rules: Rules,
) -> Cohort:
    window_end = ENTRY + days(rules.short_stay.window_days)
    in_period = ENTRY.is_between(period.first, period.last)
    alive = (pl.col("death") >= ENTRY).fill_null(True)
    # A stay that has not ended is followed as far as the measure looks.
    end = pl.col("discharge").fill_null(pl.max_horizontal(window_end, pl.lit(period.last)))
    begun = stays.filter(in_period, alive).with_columns(case="stay", last_day=end)
    cases = begun.join(_index_admissions(begun, admissions, rules), on="case")

    at_risk = (
        cases.select("case", "stay", "bene_id", "entry", "index")
        .join(visits, on="bene_id")
        .filter(pl.col("start").is_between(ENTRY, window_end), pl.col("claim") != pl.col("index"))
        .drop("entry", "index")
    )
    in_hospice = (
        cases.select("case", "bene_id", "entry", "last_day")
        .join(extract.hospice.claims.select("bene_id", "start", "end"), on="bene_id")
        .filter(pl.col("start") <= pl.col("last_day"), pl.col("end") >= ENTRY)
    )
    stretches = cases.select(
        "case",
        "bene_id",
        first=month_number(pl.col("admitted")),
        last=pl.min_horizontal(month_number(pl.col("last_day")) + 1, month_number(pl.col("death"))),
    )
    cases = cases.join(lapses(stretches, extract.beneficiaries, "both_parts"), "case", "left")
    cases = _with_assessment(cases, extract.assessments, rules).with_columns(
        reason=pl.coalesce(
            "lapse",
            first_reason(("in hospice during the stay", _among(in_hospice))),
            "unassessed",
            first_reason(
                ("a readmission has no principal diagnosis", _among(at_risk.filter("undiagnosed")))
            ),
        )
    )
    included = cases.filter(pl.col("reason").is_null()).sort("case")
    verdicts = stays.join(cases.select("stay", "case", "reason"), on="stay", how="left")
    earlier = first_reason(
        ("began outside the period", ~in_period),
        ("began after the date of death", ~alive),
        ("did not follow a hospital discharge", pl.col("case").is_null()),
    )
    return Cohort(
        included.select(
            "case", "ccn", "bene_id", "index", "assessment", baseline=ENTRY, exposure=pl.lit(1)
        ),
        verdicts.select("stay", "case", exposure=1, reason=pl.coalesce(earlier, "reason")),
        at_risk.filter(_among(included)).with_columns(reason=pl.lit(None, pl.String)),
    )


def _among(rows: pl.DataFrame) -> pl.Expr:
    return pl.col("case").is_in(rows["case"].implode())


def _index_admissions(stays: pl.DataFrame, admissions: pl.DataFrame, rules: Rules) -> pl.DataFrame:
    """The last hospital stay that ended on the day of entry, or just before.

    One that also began on that day is a readmission, unless there is no other.
    """
    eligible = admissions.filter(pl.col("hospital").is_in(rules.short_stay.index_hospitals))
    wait = days_between(pl.col("discharged"), ENTRY)
    return (
        stays.select("case", "bene_id", "entry")
        .join(eligible.select("bene_id", "claim", "admitted", "discharged"), on="bene_id")
        .filter(wait.is_between(0, rules.short_stay.entry_days))
        .sort(pl.col("admitted") < ENTRY, "discharged", "admitted", "claim")
        .filter(pl.col("case").is_last_distinct())
        .select("case", "admitted", index="claim")
    )


def _with_assessment(
    cases: pl.DataFrame, assessments: pl.DataFrame | None, rules: Rules
) -> pl.DataFrame:
    """Add the first `assessment` of each stay, and as `unassessed` how it bars the stay."""
    if assessments is None:
        return cases.with_columns(assessment=None, unassessed=pl.lit(None, pl.String))
    limit = rules.short_stay.assessment_days
    latest = pl.min_horizontal(ENTRY + days(limit), "discharge")
    first = (
        cases.select("case", "ccn", "bene_id", "entry", "discharge")
        .join(
            assessments.select("ccn", "bene_id", "date", COMATOSE).with_row_index("assessment"),
            on=["bene_id", "ccn"],
        )
        .filter(pl.col("date").is_between(ENTRY, latest))
        .sort("date", "assessment")
        .filter(pl.col("case").is_first_distinct())
        .select("case", "assessment", COMATOSE)
    )
    return cases.join(first, on="case", how="left").with_columns(
        unassessed=first_reason(
            (f"no assessment within {limit} days", pl.col("assessment").is_null()),
            (f"comatose ({COMATOSE}) is not answered", pl.col(COMATOSE).is_null()),
            ("comatose", pl.col(COMATOSE) == 1),
        )
    )
