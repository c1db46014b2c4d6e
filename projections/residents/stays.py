"""An extract's MDS records to stays, mended as in chapter 4 of the MDS quality measures manual.

Claims are counted against these days, and an extract may start in the middle of a stay. So this
departs from the chapter, and from streams.py, as follows:

- Any record's day of entry is believed, however old. The chapter believes an assessment's only
  within Table 4-1's days, and no record's in the middle of a stay or on the day of a discharge.
- Out and back on one day makes two stays. The chapter sorts that entry before the discharge.
- A stay ends after a long silence, or on entry to another home. The chapter lets it go on.
- A discharge with no day of entry, or a record dated before its own entry, is left out.
- Table 4-1's row is chosen by A0310A alone. The chapter looks first for a 5-day assessment.
"""

from typing import NamedTuple

import polars as pl

from ...events.readers.claims.stays import NO_STAYS, in_order
from ...events.readers.claims.untidy import set_aside, untidy
from .episodes import days, days_between

# After so long with no record, the Five-Star guide's census too takes a resident to have left.
SILENT_DAYS = 150

RECORD = (*NO_STAYS.columns, "date", "is_entry", "due_days")
_RESIDENT = ("bene_id", "ccn")
DATE, ENTRY, DISCHARGE = pl.col("date"), pl.col("entry"), pl.col("discharge")


class Derived(NamedTuple):
    stays: pl.DataFrame
    untidy: pl.DataFrame


def stays_from_mds(records: pl.DataFrame) -> Derived:
    """From rows with the columns of a `RECORD`.

    `entry` is the day of entry that any record gives. An assessment is due within `due_days` of it.
    """
    found: list[pl.DataFrame] = []
    records = records.select(RECORD)
    records = set_aside(records, DATE < ENTRY, "a date before its own entry", found)
    stays = _with_last_record(_as_recorded(records, found), records)
    return Derived(_ended(stays, records, found), pl.concat(found))


def _as_recorded(records: pl.DataFrame, found: list[pl.DataFrame]) -> pl.DataFrame:
    """A stay begins with an entry record or, if that is missing, with the record that shows it."""
    key = [*_RESIDENT, "date"]
    bare = ENTRY.is_null() & DISCHARGE.is_null()
    # With no day of entry, an assessment on a day of discharge would be sorted after it.
    apart = records.filter(bare).join(records.drop_nulls("discharge"), on=key, how="anti")
    stream = pl.concat([records.filter(~bare), apart]).sort(
        *_RESIDENT, DATE, ENTRY.fill_null(DATE), ~pl.col("is_entry"), DISCHARGE.is_not_null()
    )
    same = pl.all_horizontal(pl.col(_RESIDENT) == pl.col(_RESIDENT).shift()).fill_null(False)
    stream = stream.with_columns(
        first=~same,
        left=pl.when(same).then(DISCHARGE.shift()),
        entered=pl.when(same).then(ENTRY.shift()),
        before=pl.when(same).then(DATE.shift()),
    )
    left, is_entry = pl.col("left"), pl.col("is_entry")
    repeated = is_entry & left.is_null() & (pl.col("entered") == ENTRY)
    returned = ENTRY.gt(pl.col("before")) | (ENTRY.eq(left) & ENTRY.ne_missing(pl.col("entered")))
    returned = returned.fill_null(False)
    # Table 4-1: an assessment in no stay, which gives no day of entry, or the old one.
    stale = (pl.col("first") & bare) | (DATE.gt(left) & DISCHARGE.is_null() & ~returned)
    imputed = pl.max_horizontal(left + days(1), DATE - days(pl.col("due_days")))
    stream = stream.with_columns(
        stale=stale,
        begins=pl.col("first") | (is_entry & ~repeated.fill_null(False)) | returned | stale,
    ).with_columns(pl.col("stale", "begins").fill_null(False))
    found += [
        untidy(stream.filter("stale"), "an assessment but no entry", "given the earliest possible"),
        untidy(
            stream.filter((~pl.col("begins") & (left < DISCHARGE)).shift(-1)),
            "a discharge that another follows",
        ),
    ]
    stays = (
        stream.with_columns(entry=pl.when("stale").then(imputed).otherwise(ENTRY))
        .group_by(pl.col("begins").cum_sum())
        .agg(pl.col(*_RESIDENT, "entry", "file", "line").first(), DISCHARGE.max())
    )
    return in_order(set_aside(stays, ENTRY.is_null(), "a discharge but no entry", found))


def _with_last_record(stays: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """Add `seen`, the day of a stay's last assessment, to the stays that have no discharge."""
    stays = stays.with_row_index("stay")
    assessed = records.filter(~pl.col("is_entry"), DISCHARGE.is_null())
    seen = (
        assessed.join(stays.filter(DISCHARGE.is_null()), on=_RESIDENT, how="semi")
        .select(*_RESIDENT, "date")
        .sort("date")
        .join_asof(
            stays.select(*_RESIDENT, "entry", "stay").sort("entry", "stay"),
            left_on="date",
            right_on="entry",
            by=_RESIDENT,
            check_sortedness=False,
        )
        .group_by("stay")
        .agg(seen=DATE.max())
    )
    return stays.join(seen, on="stay", how="left", maintain_order="left")


def _ended(stays: pl.DataFrame, records: pl.DataFrame, found: list[pl.DataFrame]) -> pl.DataFrame:
    """A stay cannot outlast the resident's next entry, or a long silence."""
    following = pl.when(pl.col("bene_id").shift(-1) == pl.col("bene_id")).then(ENTRY.shift(-1))
    seen, next_entry = pl.col("seen"), pl.col("next_entry")
    # An extract of entries and discharges alone is silent about everyone.
    has_assessments = records.select((~pl.col("is_entry") & DISCHARGE.is_null()).any()).item()
    silence = days_between(seen.fill_null(ENTRY), pl.lit(records["date"].max(), pl.Date))
    silent = (silence > SILENT_DAYS) & has_assessments
    stays = stays.with_columns(next_entry=following).with_columns(
        unended=DISCHARGE.is_null() & (next_entry.is_not_null() | silent)
    )
    overlapping = stays.filter(next_entry < DISCHARGE)
    found.append(untidy(overlapping, "a stay that overlaps the next", "ended at that one's entry"))
    stays = set_aside(
        stays, pl.col("unended") & seen.is_null(), "an entry but no discharge or assessment", found
    )
    fault, remedy = "a stay that has no discharge", "ended at its last assessment"
    found.append(untidy(stays.filter("unended"), fault, remedy))
    end = pl.when("unended").then(seen).otherwise(DISCHARGE)
    return in_order(stays.with_columns(discharge=pl.min_horizontal(end, next_entry)))
