"""The one reader of MDS records: from files, through corrections, to each home's residents."""

from .corrections import standing
from .files import is_mds_table, is_mds_xml, item_titles, read_records
from .homes import Homes, read_homes
from .identity import identify
from .record import CORE_ITEMS, DEATH, DISCHARGES, ENTRY, NO_ANSWER, NONE, Record

__all__ = [
    "CORE_ITEMS",
    "DEATH",
    "DISCHARGES",
    "ENTRY",
    "NONE",
    "NO_ANSWER",
    "Homes",
    "Record",
    "identify",
    "is_mds_table",
    "is_mds_xml",
    "item_titles",
    "read_homes",
    "read_records",
    "standing",
]
