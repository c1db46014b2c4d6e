"""What time alone does: complaints that age, and a standard survey that falls due."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from ...events.months import Month, first_day, month_of, shift
from ..causes import listing, plural
from ..fold.rating import Worksheet
from ..inspection.accounting import rescored
from ..inspection.cycles import Placed, place
from ..inspection.lines import survey_name
from ..rules.schema import InspectionRules

SURVEY_WITHIN = 15  # months after the last standard survey: 42 CFR 488.308(a)
SURVEY_FROM = 9  # months after it, when the next is usually first possible


class Ageing(NamedTuple):
    refresh: Month
    change: Decimal  # in the inspection score
    text: str


class SurveyDue(NamedTuple):
    last: date
    due: date
    overdue_days: int  # on the first of the refresh's month
    expected: bool  # whether it could now come any day

    @property
    def text(self) -> str:
        late = f"was due by {self.due}, and is {plural(self.overdue_days, 'day')} overdue"
        when = late if self.overdue_days else f"is due by {self.due}"
        return f"The last known is of {self.last}; the next {when}."


def survey_due(sheet: Worksheet) -> SurveyDue | None:
    if not (last := sheet.inspection.last_standard):
        return None
    month, refresh = first_day(shift(month_of(last), SURVEY_WITHIN)), sheet.rating.refresh
    due = month.replace(day=min(last.day, monthrange(month.year, month.month)[1]))
    overdue = max((first_day(refresh) - due).days, 0)
    return SurveyDue(last, due, overdue, refresh >= shift(month_of(last), SURVEY_FROM))


def calendar(
    rules: InspectionRules, coming: Sequence[tuple[Month, InspectionRules]]
) -> list[tuple[Month, InspectionRules]]:
    """Today's method, with the complaint years of each coming refresh."""
    return [
        (month, evolve(rules, complaints_through=its.complaints_through, frozen_on=its.frozen_on))
        for month, its in coming
    ]


def next_ageing(sheet: Worksheet, months: Sequence[tuple[Month, InspectionRules]]) -> Ageing | None:
    """The first of these refreshes at which the score changes with no new survey."""
    result = sheet.inspection
    scoring = {line.survey for line in result.lines if line.points}
    visits = [visit for visit, _, _ in result.placed]
    if result.score is None or not any(v.key in scoring and not s for v, _, s in result.placed):
        return None
    before = cycles_of(result.placed, sheet.edition.inspection)
    for month, rules in months:
        after = cycles_of(placed := place(visits, month, rules), rules)
        aged = [key for key in before if key in scoring and before[key] != after.get(key)]
        if aged and (score := rescored(result, placed, rules).score) not in (None, result.score):
            change = (score or 0) - result.score
            moves = [
                f"the {survey_name(day, kind)} "
                + ("weighs less" if (day, kind) in after else "drops out")
                for day, kind in aged
            ]
            way = "falls" if change < 0 else "rises"
            text = f"In {month} {listing(moves, most=2)}: the score {way} by {abs(change)}."
            return Ageing(month, change, text)
    return None


def cycles_of(placed: Sequence[Placed], rules: InspectionRules) -> dict[tuple[date, str], int]:
    return {
        visit.key: rank if as_standard else rules.complaint_cycles[rank - 1]
        for visit, rank, as_standard in placed
    }
