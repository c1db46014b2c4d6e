"""The MDS records given to the demonstration, on either form, under the claims' IDs."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import polars as pl

from ..claims.beneficiaries import medicare_numbers, plain
from ..claims.mds import Mds, read_mds
from ..formats import open_tables
from ..mds_records import is_mds_table, is_mds_xml
from ..sources import Source
from ..tables import Progress, Table
from .assessments import Assessment, read_assessments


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
    """MDS 3.0 is read here only for the claims' sake, so not without `beneficiaries`."""
    read = [read_assessments(table, notes) for table in mds_2]
    assessments, forms = [a for own, _ in read for a in own], [form for _, form in read]
    if beneficiaries is None:
        return Records(assessments, None, forms)
    known = _bene_ids(forms, beneficiaries)
    assessments = [a._replace(resident=known.get(a.resident, a.resident)) for a in assessments]
    linked = pl.col("bene_id").replace(known)
    forms = [form._replace(records=form.records.with_columns(linked)) for form in forms]
    if not mds_3:
        return Records(assessments, None, forms)
    xml = list(filter(is_mds_xml, mds_3))
    tables = [t for s in mds_3 if not is_mds_xml(s) for t in open_tables(s) if is_mds_table(t)]
    later = read_mds(tables, xml, items, beneficiaries, notes, progress)
    return Records(assessments, later.records, [*forms, later])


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
