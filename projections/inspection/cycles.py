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


def age_of(day: date, month: Month, rules: InspectionRules) -> int:
    """The year, counted back from a refresh, in which a complaint of this day lies."""
    if rules.complaints_through:
        return _year_through(day, rules.complaints_through)
    return year_of(day, shift(month_of(rules.frozen_on), 1) if rules.frozen_on else month)


def place(visits: Iterable[Visit], month: Month, rules: InspectionRules) -> list[Placed]:
    """The surveys in scope, latest first."""
    frozen, cycles, years = rules.frozen_on, rules.cycles, len(rules.complaint_cycles)
    placed = []
    standards = 0
    for visit in sorted(visits, reverse=True):
        if frozen and visit.date >= frozen:
            continue
        if visit.kind == "standard" and standards < cycles:
            standards += 1
            placed.append((visit, standards, True))
            continue
        year = age_of(visit.date, month, rules)
        if 1 <= year <= years and counts_by_age(visit, rules):
            placed.append((visit, year, False))
    return placed


def _year_through(day: date, last: date) -> int:
    """1 in the year that ends on `last`, 2 in the one before; less than 1 after it."""
    after = last + timedelta(days=1)
    return after.year - day.year + ((day.month, day.day) < (after.month, after.day))


def counts_by_age(visit: Visit, rules: InspectionRules) -> bool:
    if visit.kind == "standard":  # too old to score, but for what a complaint found with it
        return any(citation.also_complaint for citation in visit.citations.values())
    return visit.kind == "complaint" or rules.scores_infection_control
