"""Which surveys a refresh scores, and how far back each lies."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache
from typing import TypeAlias

from ...events.months import Month, month_of, shift
from ..facts.inspection import Visit
from ..rules.schema import InspectionRules

# A survey; its rank (1 is the latest standard survey, or the last 12 months); and whether it
# is ranked as a standard survey rather than by its age.
Placed: TypeAlias = tuple[Visit, int, bool]


@cache
def year_of(day: date, month: Month) -> int:
    """1 in the 12 whole months before a refresh, 2 in the 12 before those, and so on."""
    age = (int(month[:4]) - day.year) * 12 + int(month[5:]) - day.month
    return max(age - 1, 0) // 12 + 1


def place(visits: Iterable[Visit], month: Month, rules: InspectionRules) -> list[Placed]:
    """The surveys in scope, latest first."""
    if frozen := rules.frozen_on:
        month = shift(month_of(frozen), 1)
    through = rules.complaints_through
    placed = []
    standards = 0
    for visit in sorted(visits, reverse=True):
        if frozen and visit.date >= frozen:
            continue
        if visit.kind == "standard" and standards < rules.cycles:
            standards += 1
            placed.append((visit, standards, True))
            continue
        year = _year_through(visit.date, through) if through else year_of(visit.date, month)
        if 1 <= year <= len(rules.complaint_cycles) and _counts_by_age(visit, rules):
            placed.append((visit, year, False))
    return placed


def _year_through(day: date, last: date) -> int:
    """1 in the year that ends on `last`, 2 in the one before; less than 1 after it."""
    after = last + timedelta(days=1)
    return after.year - day.year + ((day.month, day.day) < (after.month, after.day))


def _counts_by_age(visit: Visit, rules: InspectionRules) -> bool:
    if visit.kind == "standard":  # too old to score, but for what a complaint found with it
        return any(citation.also_complaint for citation in visit.citations.values())
    return visit.kind == "complaint" or rules.scores_infection_control
