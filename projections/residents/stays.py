"""An extract's MDS records to stays."""

import polars as pl

from ...events.readers.claims.stays import checked


def stays_from_mds(records: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    """Any record's entry date (A1600) opens a stay, so one begun before the extract is found."""
    resident = ["ccn", "bene_id"]
    entries = (
        records.drop_nulls("entry")
        .unique([*resident, "entry"], keep="first", maintain_order=True)
        .select(*resident, "entry", "file", "line")
    )
    discharges = (
        records.drop_nulls("discharge")
        .sort("discharge")
        .join_asof(
            entries.select(*resident, latest="entry").sort("latest"),
            left_on="discharge",
            right_on="latest",
            by=resident,
            check_sortedness=False,
        )
        .with_columns(entry=pl.coalesce("entry", "latest"))
    )
    if orphans := discharges["entry"].null_count():
        notes.append(f"MDS discharges left out for want of an entry date: {orphans:,}.")
    stays = entries.join(
        discharges.group_by(*resident, "entry").agg(pl.col("discharge").min()),
        on=[*resident, "entry"],
        how="left",
    ).sort("bene_id", "entry", "discharge", nulls_last=True)
    next_entry = pl.when(pl.col("bene_id").shift(-1) == pl.col("bene_id")).then(
        pl.col("entry").shift(-1)
    )
    closed = stays.with_columns(pl.col("discharge").fill_null(next_entry))
    if unclosed := stays["discharge"].null_count() - closed["discharge"].null_count():
        notes.append(f"Stays with no MDS discharge, ended at the next entry: {unclosed:,}.")
    return checked(closed)
