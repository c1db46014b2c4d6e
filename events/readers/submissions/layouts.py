"""Which kind of submission a file is, told by its header alone."""

from typing import Literal, TypeAlias

from .. import text
from ..mds_records import is_mds_table, is_mds_xml
from ..sources import Source
from ..tables import Table

Layout: TypeAlias = Literal["daily", "census", "employee_detail", "upload", "mds", "indexes"]

CCN = ("PROVNUM", "CCN", "CMS Certification Number (CCN)", "Federal Provider Number")
DAY = ("WorkDate", "Date", "Census Date", "Day")
CENSUS = ("MDScensus", "Census", "Residents", "Daily Census", "Resident Count")
# Job codes 5 to 12, under today's titles and those of 2017.
JOBS = {
    "rn_director": ("Hrs_RNDON", "hrs_rn_donadmin"),  # in 2017Q2 the second is something else
    "rn_admin": ("Hrs_RNadmin",),
    "rn": ("Hrs_RN",),
    "lpn_admin": ("Hrs_LPNadmin",),
    "lpn": ("Hrs_LPN",),
    "aide": ("Hrs_CNA",),
    "trainee": ("Hrs_NAtrn",),
    "medication_aide": ("Hrs_MedAide",),
}
SHIFT = {
    "worker": "SYS_EMPLEE_ID",
    "job": "EMPLEE_JOB_CD_ID",
    "pay": "EMP_CTR",
    "hours": "WORK_HRS_NUM",
}
GROUP = ("Nursing Group", "PDPM Group", "PDPM", "Group", "Nursing CMG")
INDEX = ("Nursing CMI", "CMI", "Index", "Case-Mix Index", "Nursing Case-Mix Index")


def layout_of(source: Source, table: Table | None) -> Layout | None:
    """Any one column marks a PBJ table, so that one that lacks another is told so."""
    if table is None:
        start = text.preview(source).lstrip()
        if start.startswith("<") and (
            "nursinghomedata" in start.lower() or "oldEmployeeId" in start
        ):
            return "upload"
        return "mds" if is_mds_xml(source) else None
    if table.has(*(titles[0] for titles in JOBS.values())):
        return "daily"
    if table.has(*SHIFT.values()):
        return "employee_detail"
    if is_mds_table(table):
        return "mds"
    if table.has(*DAY) and table.has(*CENSUS):
        return "census"
    return "indexes" if table.has(*GROUP) and table.has(*INDEX) else None
