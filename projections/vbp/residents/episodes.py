"""Stays joined into short and long episodes: sections 2.2.1 and 3.2.3."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import NamedTuple

import polars as pl

from ....events.readers.vbp.claims import Extract
from ....events.vbp import Year
from ...residents.enrolment import lapses, month_number, with_death
from ...residents.episodes import START, STOP, days, days_between, episodes, without
from ..rules import Episodes

ENTRY, LEFT, DEATH = pl.col("entry"), pl.col("left"), pl.col("death")


class Care(NamedTuple):
    # stay, ccn, bene_id, entry, left, death, died (in the home), days (in it), episode, long
    stays: pl.DataFrame
    # episode, ccn, bene_id, long, death; and of its part in the year: first, last, days
    episodes: pl.DataFrame


def care_of(extract: Extract, homes: Collection[str], year: Year, rules: Episodes) -> Care:
    """A stay that has not ended is taken to last long enough after the year to be a long one."""
    horizon = year.last + timedelta(rules.long_stay_days + 1)
    away = extract.inpatient.claims.select("bene_id", start="admitted", stop="discharged")
    stays = (
        with_death(extract.stays, extract.beneficiaries)
        .with_columns(left=pl.col("discharge").fill_null(horizon))
        .filter(ENTRY <= LEFT)
        .select("stay", "ccn", "bene_id", "entry", "left", "death")
    )
    stays = stays.join(_joined(stays, away, rules), on="stay", maintain_order="left")
    stays = stays.with_columns(
        long=pl.col("days").sum().over("episode") >= rules.long_stay_days,
        died=(LEFT == DEATH).fill_null(False) & ~pl.col("stay").is_in(_died_away(stays, away)),
    )
    # Stays in other homes are kept: they end an episode, and take the blame for what follows.
    return Care(stays, _in_year(stays, away, year, rules).filter(pl.col("ccn").is_in(list(homes))))


def during_stay(
    events: pl.DataFrame, day: str, stays: pl.DataFrame, rules: Episodes
) -> pl.DataFrame:
    """The events that begin in a stay or in the days after it, with its `stay` and `episode`."""
    # Whatever began and ended on the day of an entry came before that entry.
    brief = pl.col("in_hospital") & (pl.col(day) == pl.col("end"))
    found = (
        events.with_columns(since=pl.col(day) - days(brief.cast(pl.Int8)))
        .sort("since")
        .join_asof(
            stays.select("bene_id", "stay", "episode", "entry", "left").sort("entry", "stay"),
            left_on="since",
            right_on="entry",
            by="bene_id",
            check_sortedness=False,
        )
    )
    return found.filter(pl.col(day) <= LEFT + days(rules.days_after_discharge))


def in_use(cases: pl.DataFrame) -> pl.DataFrame:
    """Less the episodes that have neither a day nor an outcome in the year."""
    return cases.filter((pl.col("exposure") > 0) | (pl.col("outcome") > 0))


def lapsed(cases: pl.DataFrame, first: pl.Expr, last: pl.Expr, people: pl.DataFrame) -> pl.Series:
    """Why each case lacked fee-for-service Medicare between two days, or null."""
    numbered = cases.with_row_index("case")
    stretches = numbered.select(
        "case", "bene_id", first=month_number(first), last=month_number(last)
    )
    found = lapses(stretches, people, "entitled")
    return numbered.select("case").join(found, on="case", how="left", maintain_order="left")[
        "lapse"
    ]


def _joined(stays: pl.DataFrame, away: pl.DataFrame, rules: Episodes) -> pl.DataFrame:
    """Each stay's episode and days. Only days in the community end an episode, so a spell in
    hospital is entered as a span of the home before it, though one whose days do not count."""
    spans = without(stays.select("stay", "ccn", "bene_id", start=ENTRY, stop=LEFT), away)
    spells = away.filter(START < STOP).sort("bene_id", "start", "stop")
    spells = spells.with_columns(STOP.cum_max().over("bene_id"))
    everywhere = (
        pl.concat([spans, spells], how="diagonal")
        .sort("bene_id", "start", "stop")
        .with_columns(pl.col("ccn").forward_fill().over("bene_id"))
        .drop_nulls("ccn")
    )
    joined = episodes(everywhere, rules.community_days, transfer_ends=True).drop_nulls("stay")
    return joined.group_by("stay").agg(pl.col("episode").min(), pl.col("days").sum())


def _died_away(stays: pl.DataFrame, away: pl.DataFrame) -> list[int]:
    ended = stays.join(away, on="bene_id").filter(START >= ENTRY, DEATH.is_between(START, STOP))
    return ended["stay"].to_list()


def _in_year(stays: pl.DataFrame, away: pl.DataFrame, year: Year, rules: Episodes) -> pl.DataFrame:
    """The days after a discharge count too, until a hospital, a home or death ends them.

    So a long episode may have no day in the year, and yet an admission in it.
    """
    after = LEFT + days(rules.days_after_discharge)
    stop = pl.min_horizontal(after, ENTRY.shift(-1).over("bene_id"), DEATH)
    spans = without(stays.select("episode", "bene_id", start=ENTRY, stop=stop), away)
    end: date = year.last + timedelta(1)
    within = days_between(START.clip(year.first, end), STOP.clip(year.first, end))
    reach = pl.col("long") * rules.days_after_discharge
    counted = spans.group_by("episode").agg(days=within.sum().cast(pl.Int64))
    return (
        stays.group_by("episode")
        .agg(pl.col("ccn", "bene_id", "long", "death").first(), first=ENTRY.min(), last=LEFT.max())
        .filter(pl.col("first") <= year.last, pl.col("last") + days(reach) >= year.first)
        .with_columns(pl.col("first", "last").clip(year.first, year.last))
        .join(counted, on="episode")
    )
