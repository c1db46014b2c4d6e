"""HealthCitations and SurveyDates."""

from datetime import date
from functools import lru_cache
from typing import Any

from ...base import Origin
from ...errors import quoted
from ...inspection import Citation, Kind, Process
from .. import cells
from ..columns import Column, Columns, combined
from ..fields import MAX_CITATIONS
from ..tables import Table, Wanted
from .layouts import CCN, IDENTITY
from .snapshot import Snapshot
from .titles import since

CITATION_COLUMNS: Wanted = {
    **IDENTITY,
    "date": "Survey Date",
    "prefix": "Deficiency Prefix",
    "tag": "Deficiency Tag Number",
    "severity": "Scope Severity Code",
    "status": "Deficiency Corrected",
    "standard": "Standard Deficiency",
    "complaint": "Complaint Deficiency",
    "infection_control": "Infection Control Inspection Deficiency",
    "idr": "Citation under IDR",
    "iidr": "Citation under IIDR",
}
CITATIONS_REQUIRED = ("date", "prefix", "tag", "severity", "status", "standard", "complaint")
CITATIONS_NEEDED = {
    "infection_control": since("2021-01"),
    **dict.fromkeys(("idr", "iidr"), since("2023-01")),
}
DATE_COLUMNS: Wanted = {"ccn": CCN, "date": "Survey Date", "type": "Type of Survey"}


def is_health_prefix(cell: str) -> bool:
    """K and E tags are fire safety and emergency preparedness, which are never scored."""
    return cell.strip().upper() not in ("K", "E")


def read_citations(table: Table, columns: Columns, ccns: list[str], snapshot: Snapshot) -> None:
    days = _days(columns, snapshot)
    columns.parsed("prefix", _prefix)
    flags = ("standard", "complaint", "infection_control", "idr", "iidr")
    parts: list[Column[Any]] = [
        columns.parsed("tag", cells.tag),
        columns.parsed("severity", cells.severity),
        columns.parsed("status", cells.key),
        *(columns.parsed(name, _flag) for name in flags),
    ]
    columns.check()

    name, digest = table.source.basename, table.source.digest
    disputes = disputes_in(columns)
    last_ccn, last_day, last_kind, cited = "", date.min, None, dict[str, Citation]()
    rows = zip(ccns, days, combined(_citation, parts), columns.lines, strict=True)
    for ccn, day, (kind, tag, citation), line in rows:
        if day is not last_day or ccn is not last_ccn or kind is not last_kind:
            if kind is None:
                raise table.refusal("no kind of survey is marked Y", line)
            if ccn is not last_ccn:
                listing = snapshot.homes[ccn]
                surveys = listing.facts.setdefault("citation_rows", {})
                listing.facts.update(disputes)
            if (key := (day, kind)) not in surveys:
                surveys[key], listing.where[key] = {}, Origin(name, digest, line)
            last_ccn, last_day, last_kind, cited = ccn, day, kind, surveys[key]
        twin = cited.setdefault(tag, citation)
        if len(cited) > MAX_CITATIONS:
            cause = f"home {ccn}, {day}: a survey has at most {MAX_CITATIONS} citations"
            raise table.refusal(cause, line)
        if twin is not citation:
            if (first := listing.where[day, kind]).digest != digest and not table.total_rows:
                cause = (
                    f"{tag} of home {ccn} is listed differently in {first.file}: if these are two "
                    "issues of one month, name them both, the later last"
                )
                raise table.refusal(cause, line)
            if citation.severity > twin.severity:
                cited[tag] = citation


def disputes_in(columns: Columns) -> dict[str, bool]:
    """As a fact of each home that the table lists."""
    return {"disputes": True} if "idr" in columns or "iidr" in columns else {}


def read_survey_dates(table: Table, columns: Columns, ccns: list[str], snapshot: Snapshot) -> None:
    days = _days(columns, snapshot)
    standard = columns.parse("type", _is_standard_health)
    columns.check()
    name, digest = table.source.basename, table.source.digest
    for ccn, day, counts, line in zip(ccns, days, standard, columns.lines, strict=True):
        listing = snapshot.homes[ccn]
        dates = listing.facts.setdefault("standard_dates", ())
        if counts and day not in dates:
            listing.facts["standard_dates"] = tuple(sorted((*dates, day)))
            if (day, "standard") not in listing.where:
                listing.where[day, "standard"] = Origin(name, digest, line)


def _days(columns: Columns, snapshot: Snapshot) -> list[date]:
    return snapshot.survey_days(columns, "date", columns.dates("date", "processing_date"))


def _flag(cell: str) -> bool:
    return not cells.is_blank(cell) and cells.flag(cell)


@lru_cache(2**15)
def _citation(
    tag: str,
    severity: str,
    status: str,
    standard: bool,
    complaint: bool,
    infection_control: bool,
    idr: bool,
    iidr: bool,
) -> tuple[Kind | None, str, Citation]:
    kinds: dict[Kind, bool] = {
        "standard": standard,
        "infection_control": infection_control,
        "complaint": complaint,
    }
    dispute: Process | None = "IIDR" if iidr else "IDR" if idr else None
    citation = Citation(
        tag,
        severity,
        past_noncompliance=status.startswith("pastnon"),
        waived="waiver" in status,
        also_complaint=standard and (complaint or infection_control),
        dispute=dispute,
    )
    kind = next((kind for kind, marked in kinds.items() if marked), None)
    return kind, tag, Citation.of(str(citation))  # the very object that the log's will be


def _prefix(cell: str) -> None:
    if cell.strip().upper() not in ("F", "FALSE"):  # R takes a column of F for truth values
        raise ValueError(f"{quoted(cell)} is not F, K or E")


def _is_standard_health(cell: str) -> bool:
    kind = cells.key(cell)
    if not kind.startswith(("health", "fire", "infection")):
        raise ValueError(f"{quoted(cell)} is not a health, fire safety or infection control survey")
    return kind.startswith("health") and "standard" in kind
