"""Which surveys a refresh scores, and how far back each lies."""

from collections.abc import Iterable
from datetime import date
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
    cycles, years = rules.cycles, len(rules.complaint_cycles)
    placed = []
    standards = 0
    for visit in sorted(visits, reverse=True):
        day, kind, citations = visit.date, visit.kind, visit.citations
        if frozen and day >= frozen:
            continue
        if kind == "standard" and standards < cycles:
            standards += 1
            placed.append((visit, standards, True))
        elif (year := year_of(day, month)) <= years:
            if kind == "standard":  # too old to score, but for what a complaint found with it
                counts = any(citation.also_complaint for citation in citations.values())
            else:
                counts = kind == "complaint" or rules.scores_infection_control
            if counts:
                placed.append((visit, year, False))
    return placed
