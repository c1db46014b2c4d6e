"""Which of CMS's tables a file is, told by its header."""

import re
from datetime import date
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

from ...base import Origin
from ...months import Month
from ...release import ReleaseFile
from ..tables import Table

Layout: TypeAlias = Literal[
    "provider",
    "citations",
    "survey_dates",
    "mds",
    "claims",
    "qrp",
    "averages",
    "cut_points",
    "intervals",
    "penalties",
    "owners",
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
    "intervals": "DataCollectionIntervals",
    "penalties": "Penalties",
    "owners": "Ownership",
}
UNRATED = ("penalties", "owners")  # the tables that are kept, though no rating needs them

CCN = ("CMS Certification Number (CCN)", "Federal Provider Number", "CCN", "Provnum")
IDENTITY = {"ccn": CCN, "name": "Provider Name", "state": ("State", "Provider State")}
PROCESSING_DATE = ("Processing Date", "Filedate")

# Any one column marks a table, so that one that lacks a column is told so, and not skipped.
_MARKS: dict[Layout, tuple[str, ...]] = {
    "intervals": ("Data Collection Period From Date", "Data Collection Period Through Date"),
    "averages": ("State or Nation", "C1_HLTH_DEFS_CNT", "QM401", "QM410"),
    "cut_points": ("5 Stars", "1 Star", "X5.Stars", "X1.Star"),
    "citations": (
        *("Scope Severity Code", "Standard Deficiency", "Deficiency Corrected"),
        *("DEFPREF", "DEFSTAT"),
    ),
    "survey_dates": ("Type of Survey", "Survey Cycle"),
    "mds": ("Four Quarter Average Score", "Q1 Measure Score", "measure_score_4qtr_avg"),
    "claims": ("Adjusted Score", "Observed Score", "Score_Adjusted", "Score_Observed"),
    "qrp": ("Start Date", "Score", "CMS Region"),
    "provider": (
        *("Overall Rating", "Health Inspection Rating", "Staffing Rating", "QM Rating"),
        *("Special Focus Status", "Rating Cycle 1 Standard Survey Health Date"),
        *("Rating Cycle 1 Health Deficiency Score", "Total Weighted Health Survey Score"),
        "Reported RN Staffing Hours per Resident per Day",
        "Adjusted RN Staffing Hours per Resident per Day",
        *("survey_rating", "quality_rating", "SFFStatus", "cycle_1_survey_date"),
        *("cycle_1_defs_score", "WEIGHTED_ALL_CYCLES_SCORE", "RNHRD", "adj_rn"),
    ),
    "penalties": ("Penalty Type", "pnlty_type"),
    "owners": ("Owner Name",),
}
# Columns that mark the tables that are not kept.
_UNUSED = (
    "Deficiency Prefix and Number",  # CitationDescriptions
    *("Health Survey Date", "H_SURVEY_DATE"),  # SurveySummary
    *("SNF VBP Program Ranking", "Range of Performance Scores"),  # SNF VBP
    "Percent of residents who are up-to-date on their vaccines",  # CovidVax
    "Date vaccination data last updated",  # CovidVax
    "Number of facilities with an abuse icon",  # chains' performance
    *("Footnote Code", "Footnote Description"),
)


class Part(NamedTuple):
    layout: Layout
    table: Table
    month: Month | None = None  # of the rows to read, if the table has several stacked
    states: tuple[str, ...] = ()  # whose homes to read, if not all

    @property
    def origin(self) -> Origin:
        return Origin(self.table.source.basename, self.table.source.digest)

    @property
    def archive(self) -> str | None:
        """The zip that it lies in, if that is named as in CMS's list."""
        zips = re.findall(r"([^/]*20\d\d-\d\d-\d\d\.zip)/", self.table.source.name)
        return zips[-1] if zips else None

    def filed(self, day: date) -> ReleaseFile:
        """What the log keeps of its having been read."""
        return ReleaseFile(
            date=day, origin="release", table=self.layout, archive=self.archive, states=self.states
        )


def layout_of(table: Table) -> Layout | None:
    if _is_fire_safety(table):
        return None
    if table.has("Stars") and table.has("Star"):  # Stata drops the digits, and so four titles
        at = table.locate({"five": "Stars", "one": "Star"})
        if at["one"] - at["five"] == 4:
            table.retitle({at["five"] + n: f"{5 - n} Stars" for n in range(4)})
    for layout, marks in _MARKS.items():
        if table.has(*marks):
            qrp_like = table.has("Measure Code") or (
                table.has("Footnote") and table.has("End Date")
            )
            if layout != "qrp" or qrp_like:
                return layout
    return None


def is_unused(table: Table) -> bool:
    """Ask only of a table that has no layout: one that is read may have such a column joined on."""
    return _is_fire_safety(table) or table.has(*_UNUSED)


def _is_fire_safety(table: Table) -> bool:
    """It has the columns of HealthCitations and one more; until 2018 the two were one table."""
    if not table.has("Tag Version", "NEW_OLDTAG"):
        return False
    at = table.locate({"prefix": ("Deficiency Prefix", "DEFPREF")}).get("prefix")
    rows = islice(table.rows(), 200)
    return at is None or all(row[at].strip().upper() in ("K", "E") for _, row in rows)
