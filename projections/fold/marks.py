"""What a rating lacks: the `marks` and `missing` of the ratings table."""

from functools import cache
from itertools import compress

from ...events.months import Month, quarter_start
from ..facts.record import Record
from ..inspection.score import InspectionScore
from ..inspection.star import Star
from ..quality.score import QualityScore
from ..rules import Edition
from ..staffing.score import StaffingScore

MARKS = (
    *("estimated_lines", "no_staffing", "no_quality", "no_survey_dates", "no_dispute_flags"),
    *("no_special_focus", "mixed_measures", "unlisted", "own_events"),
)


def marks_of(
    record: Record,
    edition: Edition,
    star: Star,
    inspection: InspectionScore,
    staffing: StaffingScore,
    quality: QualityScore,
    mixed: bool,
) -> str | None:
    covered, rated = record.last_release, star.stars is not None
    cited = covered.get("citations") if inspection.basis == "computed" else None
    covers = cited.event.covers if cited else ()
    return _named(
        star.estimated,
        rated and staffing.basis is None,
        rated and quality.basis is None,
        cited is not None and "survey_dates" not in covered,
        "citation_rows" in covers
        and "disputes" not in covers
        and not edition.inspection.scores_disputed,
        rated and bool(covered) and star.how != "published" and not _knows_focus(record),
        mixed,
        not covered and record.staffing.filings is not None,
        bool(covered) and _has_own_events(record),
    )


def _has_own_events(record: Record) -> bool:
    staffing = record.staffing
    hours = staffing.filings or staffing.hours is not staffing.published_hours
    return bool(hours or record.inspection.typed or record.quality.typed or record.audits)


def _knows_focus(record: Record) -> bool:
    """CMS does not rate a Special Focus home, so a star from it settles that too."""
    return "special_focus" in record.last_release or "inspection" in record.last_release


@cache
def _named(*found: bool) -> str | None:
    return " ".join(compress(MARKS, found)) or None


def missing(
    unrated: str | None,
    star: Star,
    inspection: InspectionScore,
    staffing: StaffingScore,
    quality: QualityScore,
) -> str:
    """Each missing star and its reason, as in "staffing:no_inputs"."""
    scoreless = "too_few_surveys" if inspection.basis else "no_inputs"
    reasons = (
        ("overall", star.stars, "no_inspection"),
        ("inspection", star.stars, scoreless if inspection.score is None else "no_cut_points"),
        ("staffing", staffing.stars, "excluded" if staffing.basis else "no_inputs"),
        ("quality", quality.stars, "not_scored" if quality.basis else "no_inputs"),
    )
    return " ".join(
        f"{name}:{unrated or why}" for name, stars, why in reasons if unrated or not stars
    )


def measure_months(record: Record, quality: QualityScore) -> tuple[tuple[str, Month], ...]:
    """The release of each table of measures, if a star of ours rests on more than one quarter's."""
    if quality.long_stay.score is None and quality.short_stay.score is None:
        return ()
    covered = record.last_covered
    return _mixed(covered("mds"), covered("claims"), covered("qrp"))


@cache
def _mixed(*months: Month) -> tuple[tuple[str, Month], ...]:
    found = tuple((t, m) for t, m in zip(("MDS", "claims", "QRP"), months, strict=True) if m)
    return found if len({quarter_start(month) for _, month in found}) > 1 else ()
