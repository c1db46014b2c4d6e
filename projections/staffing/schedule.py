"""Which PBJ quarter CMS uses at which refresh."""

from datetime import date, timedelta
from functools import cache

from ...events.months import Month, first_day, month_of, quarter_start, shift
from ...events.submissions import Quarter, days_of, quarter_of, shift_quarter
from ..rules.submissions import SubmissionRules


@cache
def first_refresh(quarter: Quarter, rules: SubmissionRules) -> Month:
    return shift(month_of(days_of(quarter)[-1]), rules.lag_months)


@cache
def latest_quarter(month: Month, rules: SubmissionRules) -> Quarter:
    """The last quarter that CMS has by a refresh, which is the sixth of turnover's six."""
    return shift_quarter(quarter_of(first_day(shift(month, 1 - rules.lag_months))), -1)


@cache
def rated_quarter(month: Month, rules: SubmissionRules) -> Quarter:
    """The quarter whose hours a refresh rates."""
    return rules.held_quarters.get(quarter_start(month)) or latest_quarter(month, rules)


@cache
def quarters_to(last: Quarter, count: int = 6) -> tuple[Quarter, ...]:
    return tuple(shift_quarter(last, -back) for back in reversed(range(count)))


def deadline(quarter: Quarter, rules: SubmissionRules) -> date:
    """Rules from before PBJ hours were rated have none, so under them nothing is late."""
    if not rules.deadline_days:
        return date.max
    return days_of(quarter)[-1] + timedelta(rules.deadline_days)
