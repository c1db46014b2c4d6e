"""Which of CMS's tables a file is, told by its header."""

from typing import Literal, NamedTuple, TypeAlias

from ...base import Origin
from ..tables import Table

Layout: TypeAlias = Literal[
    "provider", "citations", "survey_dates", "mds", "claims", "qrp", "averages", "cut_points"
]

NAMES: dict[Layout, str] = {
    "provider": "ProviderInfo",
    "citations": "HealthCitations",
    "survey_dates": "SurveyDates",
    "mds": "QualityMsr_MDS",
    "claims": "QualityMsr_Claims",
    "qrp": "SNF QRP provider data",
    "averages": "StateUSAverages",
    "cut_points": "HlthInspecCutpointsState",
}

CCN = ("CMS Certification Number (CCN)", "Federal Provider Number", "CCN", "Provnum")
IDENTITY = {"ccn": CCN, "name": "Provider Name", "state": ("State", "Provider State")}
PROCESSING_DATE = ("Processing Date", "Filedate")

# Any one column marks a table, so that one that lacks a column is told so, and not skipped.
_MARKS: dict[Layout, tuple[str, ...]] = {
    "averages": ("State or Nation",),
    "cut_points": ("5 Stars", "1 Star"),
    "citations": ("Scope Severity Code", "Standard Deficiency", "Deficiency Corrected"),
    "survey_dates": ("Type of Survey", "Survey Cycle"),
    "mds": ("Four Quarter Average Score", "Q1 Measure Score"),
    "claims": ("Adjusted Score", "Observed Score"),
    "qrp": ("Start Date", "Score", "CMS Region"),
    "provider": (
        *("Overall Rating", "Health Inspection Rating", "Staffing Rating", "QM Rating"),
        *("Special Focus Status", "Rating Cycle 1 Standard Survey Health Date"),
        *("Rating Cycle 1 Health Deficiency Score", "Total Weighted Health Survey Score"),
        "Reported RN Staffing Hours per Resident per Day",
        "Adjusted RN Staffing Hours per Resident per Day",
    ),
}
_UNUSED = (
    *("Tag Version", "Owner Name", "Penalty Type", "Deficiency Prefix and Number"),
    *("Data Collection Period From Date", "Health Survey Date", "SNF VBP Program Ranking"),
    *("Range of Performance Scores", "Percent of residents who are up-to-date on their vaccines"),
    *("Footnote Code", "Footnote Description"),
)


class Part(NamedTuple):
    layout: Layout
    table: Table

    @property
    def origin(self) -> Origin:
        return Origin(self.table.source.basename, self.table.source.digest)


def layout_of(table: Table) -> Layout | None:
    if is_unused(table):
        return None
    for layout, marks in _MARKS.items():
        if table.has(*marks):
            qrp_like = table.has("Measure Code") or (
                table.has("Footnote") and table.has("End Date")
            )
            if layout != "qrp" or qrp_like:
                return layout
    return None


def is_unused(table: Table) -> bool:
    """One of the archive's tables that no rating needs: fire safety, ownership and so on."""
    return table.has(*_UNUSED)
