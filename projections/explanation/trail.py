"""A home's audit trail: the months in which something happened, and what."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...events.months import Month, shift
from ..arithmetic import weighted
from ..causes import Cause, Change, apportion
from ..fold.rating import DOMAINS, Rating, Worksheet
from ..fold.refresh import Refresh
from ..inspection.accounting import beyond, unexplained
from ..inspection.causes import cited
from ..inspection.cut_points import CutPoints
from .wording import leading_stars

# The rule behind each kind of cause.
RULES = {
    ("inspection", "survey"): "inspection.points",
    ("inspection", "idr_outcome"): "inspection.points",
    ("inspection", "correction"): "inspection.points",
    ("inspection", "dispute"): "inspection.scores_disputed",
    ("inspection", "duplicate"): "inspection.duplicate_days",
    ("inspection", "ageing"): "inspection.complaint_cycles",
    ("inspection", "displaced"): "inspection.weights",
    ("inspection", "weights"): "inspection.weights",
    ("inspection", "cycle"): "inspection.weights",
    ("inspection", "revisit"): "inspection.revisit_shares",
    ("inspection", "abuse_icon"): "inspection.abuse",
    ("inspection", "cut_points"): "inspection.percentiles",
    ("inspection", "hold"): "inspection.hold",
    ("inspection", "opening"): "inspection.hold",
    ("staffing", "measure"): "staffing.stars",
    ("staffing", "rescaling"): "staffing.invalid_turnover",
    ("staffing", "exception"): "staffing.exceptions",
    ("quality", "measure"): "quality.stars",
    ("quality", "exception"): "quality.minimum_measures",
    ("overall", "steps"): "overall.staffing_bonus",
}


class Trail(NamedTuple):
    """One home through the months."""

    ratings: list[Rating]
    changes: list[Change]
    cut_points: Mapping[Month, CutPoints]
    sheets: Mapping[Month, Worksheet] = {}  # where it was just folded

    @classmethod
    def of(cls, folded: Sequence[Refresh]) -> "Trail":
        sheets = {sheet.rating.refresh: sheet for refresh in folded for sheet in refresh.sheets}
        return cls(
            [sheet.rating for sheet in sheets.values()],
            [change for refresh in folded for change in refresh.changes],
            {month: sheet.cut_points for month, sheet in sheets.items() if sheet.cut_points},
            sheets,
        )


class Moment(NamedTuple):
    """A refresh worth telling of."""

    refresh: Month
    before: Rating | None  # None when the home is first listed
    rating: Rating | None  # None when it has closed
    changes: Sequence[Change]
    cut_points: CutPoints | None
    held: bool = False  # from here on, the cut points would give another inspection star


def moments(trail: Trail) -> Iterator[Moment]:
    ratings = {rating.refresh: rating for rating in trail.ratings}
    order = ("overall", *DOMAINS)
    for month in sorted({*ratings, *(change.refresh for change in trail.changes)}):
        rating, before = ratings.get(month), ratings.get(shift(month, -1))
        changes = [change for change in trail.changes if change.refresh == month]
        changes.sort(key=lambda change: order.index(change.domain))
        held = bool(rating and rating.held_against_cut_points) and not (
            before and before.held_against_cut_points
        )
        parted = rating and before and rating.differs and _parting(rating) != _parting(before)
        if changes or held or parted or not before:
            yield Moment(month, before, rating, changes, trail.cut_points.get(month), held)


def _parting(rating: Rating) -> tuple[object, ...]:
    return rating.differs, *leading_stars(rating)


def composition(sheet: Worksheet) -> list[Change]:
    """A first rating, as changes from nothing: what each domain is made of."""
    rating, inspection = sheet.rating, sheet.inspection
    parts = {
        "inspection": list(_inspection(sheet)),
        "staffing": _told(sheet.staffing.exception, sheet.staffing.events),
        "quality": _told(sheet.quality.exception, sheet.quality.events or _measure_events(sheet)),
    }
    if inspection.score is not None:
        parts["inspection"] = apportion(parts["inspection"], inspection.score)
    return [
        Change(
            rating.ccn,
            rating.refresh,
            domain,
            None,
            getattr(rating, domain),
            None,
            getattr(rating, f"{domain}_score"),
            causes,
        )
        for domain, causes in parts.items()
        if getattr(rating, f"{domain}_basis")
    ]


def _inspection(sheet: Worksheet) -> Iterator[Cause]:
    result = sheet.inspection
    for visit, _, _ in result.placed:
        lines = [line for line in result.lines if line.survey == visit.key]
        yield cited(visit, lines, result)
    for cycle in result.cycles:
        if result.placed and (rest := unexplained(result).get(cycle.number)):
            text = f"unexplained: {beyond(cycle.number, rest)}"
            yield Cause("unexplained", text, weighted(rest, cycle.weight), result.events)
        if result.basis != "computed" and not result.placed:
            text = f"cycle {cycle.number}"
            if cycle.survey_date:
                text += f", with the standard survey of {cycle.survey_date}"
            text += f": {cycle.total} points, weight {cycle.weight}"
            yield Cause("cycle", text, weighted(cycle.total, cycle.weight), result.events)
        elif cycle.revisit_points:
            text = f"{cycle.revisits} revisits for the standard survey of {cycle.survey_date}"
            text += f": {cycle.revisit_points} points, weight {cycle.weight}"
            yield Cause("revisit", text, weighted(cycle.revisit_points, cycle.weight))


def _told(exception: str | None, events: tuple[int, ...]) -> list[Cause]:
    if exception:
        return [Cause("exception", exception, None, events)]
    return [Cause("inputs", "from the figures given", None, events)] if events else []


def _measure_events(sheet: Worksheet) -> tuple[int, ...]:
    lines = (*sheet.quality.long_stay.lines, *sheet.quality.short_stay.lines)
    return tuple(sorted({line.event for line in lines if line.event}))
