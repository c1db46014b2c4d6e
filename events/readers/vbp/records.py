"""The MDS records given to the demonstration, on either form, under the claims' IDs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, TypeAlias

import polars as pl

from .. import mds_records
from ..claims.beneficiaries import medicare_numbers, plain
from ..claims.mds import Mds, read_mds
from ..formats import open_tables
from ..mds_records import is_mds_table, is_mds_xml
from ..sources import Source
from ..tables import Progress, Table
from .assessments import Assessment, read_assessments

Homes: TypeAlias = dict[str, dict[str, list[mds_records.Record]]]  # by CCN and resident

_NOBODY = pl.DataFrame(schema={"bene_id": pl.String})


class Records(NamedTuple):
    assessments: list[Assessment]  # MDS 2.0's
    mds_3: pl.DataFrame | None
    forms: list[Mds]  # every record of both, for the stays that they show


def read_records(
    mds_2: Sequence[Table],
    mds_3: Sequence[Source],
    items: Collection[str],
    beneficiaries: pl.DataFrame | None,
    notes: list[str],
    progress: Progress,
) -> Records:
    """MDS 3.0's `items` are read as a frame, for stays and risk factors."""
    people = _NOBODY if beneficiaries is None else beneficiaries
    read = [read_assessments(table, notes) for table in mds_2]
    known = _bene_ids([form for _, form in read], people)
    assessments = [
        each._replace(resident=known.get(each.resident, each.resident))
        for own, _ in read
        for each in own
    ]
    linked = pl.col("bene_id").replace(known)
    forms = [form._replace(records=form.records.with_columns(linked)) for _, form in read]
    if not mds_3:
        return Records(assessments, None, forms)
    xml = list(filter(is_mds_xml, mds_3))
    tables = [t for s in mds_3 if not is_mds_xml(s) for t in open_tables(s) if is_mds_table(t)]
    later = read_mds(tables, xml, items, people, notes, progress)
    return Records(assessments, later.records, [*forms, later])


def read_residents(sources: Sequence[Source], items: Collection[str]) -> Homes:
    """Whole MDS 3.0 records, for the quality measures. `read_records` tells of the untidy ones."""
    given = (_dated(each) for source in sources for each in mds_records.read_records(source, items))
    kept = mds_records.standing(r for r in given if r.code("A0050") == "03" or _is_whole(r))
    homes: Homes = {}
    for record, resident in zip(kept, mds_records.identify(kept), strict=True):
        homes.setdefault(record.ccn, {}).setdefault(resident or record.resident, []).append(record)
    return homes


def _dated(record: mds_records.Record) -> mds_records.Record:
    if record.tracking not in mds_records.DISCHARGES or record.get("A2000"):
        return record
    return record._replace(items={**record.items, "A2000": record.get("A2300")})


def _is_whole(record: mds_records.Record) -> bool:
    dates = {mds_records.ENTRY: "A1600", mds_records.NONE: "A2300"}
    day = record.get(dates.get(record.tracking, "A2000"))
    return bool(day and record.get("A0100B") and any(record.identifiers))


def _bene_ids(forms: Sequence[Mds], beneficiaries: pl.DataFrame) -> dict[str, str]:
    """Of the residents who are named by a Medicare number."""
    named = pl.Series([who for form in forms for who in form.records["bene_id"]], dtype=pl.String)
    return dict(
        pl.DataFrame({"bene_id": named.unique()})
        .join(beneficiaries, on="bene_id", how="anti")
        .with_columns(number=plain(pl.col("bene_id")))
        .join(medicare_numbers(beneficiaries), on="number")
        .select("bene_id", "known")
        .rows()
    )
