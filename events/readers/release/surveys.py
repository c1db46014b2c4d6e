"""HealthCitations and SurveyDates."""

from functools import cache
from typing import Any

from ...base import Origin
from ...errors import quoted
from ...inspection import Citation, Kind, Process
from .. import cells
from ..columns import Columns
from ..tables import Table, Wanted
from .layouts import CCN, IDENTITY
from .snapshot import Snapshot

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
DATE_COLUMNS: Wanted = {"ccn": CCN, "date": "Survey Date", "type": "Type of Survey"}


def is_health_prefix(cell: str) -> bool:
    """K and E tags are fire safety and emergency preparedness, which are never scored."""
    return cell.strip().upper() not in ("K", "E")


def read_citations(table: Table, columns: Columns, ccns: list[str], snapshot: Snapshot) -> None:
    days = columns.parse("date", columns.dates("date", "processing_date"))
    columns.parse("prefix", _prefix)
    flags = ("standard", "complaint", "infection_control", "idr", "iidr")
    parts: list[list[Any]] = [
        columns.parse("tag", cells.tag),
        columns.parse("severity", cells.severity),
        columns.parse("status", cells.key),
        *(columns.parse(name, cells.flag) for name in flags),
    ]
    columns.check()

    name, digest = table.source.basename, table.source.digest
    disputes = {"disputes": True} if "idr" in columns or "iidr" in columns else {}
    last, cited = None, dict[str, Citation]()
    rows = zip(ccns, days, map(_citation, *parts), columns.lines, strict=True)
    for ccn, day, (kind, citation), line in rows:
        if (ccn, day, kind) != last:
            if kind is None or day > snapshot.day.replace(day=28):
                cause = (
                    "no kind of survey is marked Y"
                    if kind is None
                    else f"the survey of {day} is later than the release"
                )
                raise table.refusal(cause, line)
            last, listing = (ccn, day, kind), snapshot.homes[ccn]
            surveys = listing.facts.setdefault("citation_rows", {})
            if (day, kind) not in surveys:
                surveys[day, kind] = {}
                listing.where[day, kind] = Origin(name, digest, line)
                listing.facts.update(disputes)
            cited = surveys[day, kind]
        twin = cited.setdefault(citation.tag, citation)
        if twin is not citation and citation.severity > twin.severity:
            cited[citation.tag] = citation


def read_survey_dates(table: Table, columns: Columns, ccns: list[str], snapshot: Snapshot) -> None:
    days = columns.parse("date", columns.dates("date", "processing_date"))
    standard = columns.parse("type", _is_standard_health)
    columns.check()
    name, digest = table.source.basename, table.source.digest
    for ccn, day, counts, line in zip(ccns, days, standard, columns.lines, strict=True):
        listing = snapshot.homes[ccn]
        dates = listing.facts.setdefault("standard_dates", ())
        if counts:
            listing.facts["standard_dates"] = tuple(sorted({*dates, day}))
            if (day, "standard") not in listing.where:
                listing.where[day, "standard"] = Origin(name, digest, line)


@cache
def _citation(
    tag: str,
    severity: str,
    status: str,
    standard: bool,
    complaint: bool,
    infection_control: bool,
    idr: bool,
    iidr: bool,
) -> tuple[Kind | None, Citation]:
    kinds: dict[Kind, bool] = {
        "standard": standard,
        "infection_control": infection_control,
        "complaint": complaint,
    }
    dispute: Process | None = "IIDR" if iidr else "IDR" if idr else None
    return next((kind for kind, marked in kinds.items() if marked), None), Citation(
        tag,
        severity,
        past_noncompliance=status.startswith("pastnon"),
        waived="waiver" in status,
        also_complaint=standard and (complaint or infection_control),
        dispute=dispute,
    )


def _prefix(cell: str) -> None:
    if cell.strip().upper() != "F":
        raise ValueError(f"{quoted(cell)} is not F, K or E")


def _is_standard_health(cell: str) -> bool:
    kind = cells.key(cell)
    if not kind.startswith(("health", "fire", "infection")):
        raise ValueError(f"{quoted(cell)} is not a health, fire safety or infection control survey")
    return kind.startswith("health") and "standard" in kind
