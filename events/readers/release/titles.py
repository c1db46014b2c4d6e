"""The titles that CMS's columns had before today's. Readers ask by today's, and get these too."""

from ...months import Month
from ..tables import Wanted
from .hours import PER_DAY

_CYCLE = {
    "Standard Health Survey Date": "survey_date",
    "Total Number of Health Deficiencies": "defs",
    "Number of Complaint Health Deficiencies": "nfromcomp",
    "Health Deficiency Score": "defs_score",
    "Number of Health Revisits": "numrevis",
    "Total Health Score": "total_score",
}
# The short ones are those of the files named `_Download.csv`, to July 2020.
EARLIER: dict[str, tuple[str, ...]] = {
    "Provider Name": ("PROVNAME",),
    "State or Nation": ("STATE",),
    # ProviderInfo
    "Special Focus Status": ("SFFStatus", "Special Focus Facility", "SFF"),
    "Abuse Icon": ("ABUSE",),
    "Health Inspection Rating": ("survey_rating",),
    "Health Inspection Rating Footnote": ("survey_rating_fn",),
    "QM Rating": ("quality_rating",),
    "QM Rating Footnote": ("quality_rating_fn",),
    "Long-Stay QM Rating": ("ls_quality_rating",),
    "Short-Stay QM Rating": ("ss_quality_rating",),
    "Staffing Rating Footnote": ("staffing_rating_fn",),
    "Reported Staffing Footnote": ("STAFFING_FLAG",),
    f"Reported Nurse Aide {PER_DAY}": ("AIDHRD", f"Reported CNA {PER_DAY}"),
    f"Reported RN {PER_DAY}": ("RNHRD",),
    f"Reported Total Nurse {PER_DAY}": ("TOTHRD",),
    f"Case-Mix RN {PER_DAY}": ("CM_RN", "exp_rn", f"Expected RN {PER_DAY}"),
    f"Case-Mix Total Nurse {PER_DAY}": ("CM_TOTAL", "exp_total", f"Expected Total Nurse {PER_DAY}"),
    f"Adjusted RN {PER_DAY}": ("adj_rn",),
    f"Adjusted Total Nurse {PER_DAY}": ("adj_total",),
    **{
        f"Rating Cycle {n} {title}": (f"cycle_{n}_{short}", f"Cycle {n} {title}")
        for title, short in _CYCLE.items()
        for n in (1, 2, 3)
    },
    "Rating Cycle 1 Standard Survey Health Date": ("Cycle 1 Standard Survey Health Date",),
    "Total Weighted Health Survey Score": ("WEIGHTED_ALL_CYCLES_SCORE",),
    # HealthCitations
    "Survey Date": ("survey_date_output",),
    "Deficiency Prefix": ("DEFPREF",),
    "Deficiency Tag Number": ("TAG",),
    "Scope Severity Code": ("SCOPE",),
    "Deficiency Corrected": ("DEFSTAT",),
    "Standard Deficiency": ("standard",),
    "Complaint Deficiency": ("complaint",),
    # The quality measures
    "Measure Code": ("msr_cd",),
    "Four Quarter Average Score": ("measure_score_4qtr_avg",),
    "Adjusted Score": ("Score_Adjusted",),
}


def with_earlier(wanted: Wanted) -> dict[str, tuple[str, ...]]:
    listed = {name: (t,) if isinstance(t, str) else tuple(t) for name, t in wanted.items()}
    return {
        name: (*titles, *(old for title in titles for old in EARLIER.get(title, ())))
        for name, titles in listed.items()
    }


def since(first: Month, last: Month = "9999-12") -> tuple[Month, Month]:
    """The months in which CMS published a column."""
    return first, last
