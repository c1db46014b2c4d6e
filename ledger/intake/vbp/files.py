"""The files given to `fivestar vbp measure`, sorted by what they are."""

from collections.abc import Iterable
from typing import NamedTuple

from ....events.errors import Refused
from ....events.readers.formats import open_tables
from ....events.readers.mds_records import is_mds_table, is_mds_xml
from ....events.readers.sources import Source, StrPath, find_sources
from ....events.readers.tables import Table
from ....events.readers.vbp.claims import is_part
from ....events.readers.vbp.layouts import layout_of
from ....events.readers.vbp.life_safety import is_life_safety

KINDS = "payroll, agency or census extract, MDS records, stays, claims or fire-safety citations"


class Files(NamedTuple):
    staffing: list[Table]
    residents: list[Table]
    mds_3: list[Source]
    life_safety: list[Table]
    skipped: list[str]


def sort_out(paths: Iterable[StrPath]) -> Files:
    files = Files([], [], [], [], [])
    for source in find_sources(paths):
        known = is_mds_3 = is_mds_xml(source)
        for table in () if known else open_tables(source):
            if layout_of(table) not in (None, "mds"):
                files.staffing.append(table)
            elif layout_of(table) or is_part(table):
                files.residents.append(table)
            elif is_mds_table(table):
                is_mds_3 = True
            elif is_life_safety(table):
                files.life_safety.append(table)
            else:
                continue
            known = True
        if is_mds_3:
            files.mds_3.append(source)
        if not known and source.named:
            raise Refused(f"unknown layout: this is no {KINDS}", source.name, 1)
        if not known:
            files.skipped.append(source.basename)
    if not (files.staffing or files.residents or files.mds_3 or files.life_safety):
        raise Refused(f"nothing there is a {KINDS}")
    return files
