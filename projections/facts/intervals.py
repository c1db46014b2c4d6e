"""The periods that a release says it rests on, laid over the rules of its month."""

from datetime import timedelta
from functools import lru_cache

from ...events.base import Entry
from ...events.months import Month, first_day, month_of, quarter_start, shift
from ...events.release import Intervals
from ...events.submissions import quarter_of
from ..rules.edition import Edition, Rule

SOURCE = "CMS's DataCollectionIntervals"


@lru_cache(256)
def as_stated(edition: Edition, month: Month, stated: tuple[Entry[Intervals], ...]) -> Edition:
    """The very same edition, unless the release differs from it: so a pause needs no rule."""
    by_month = {month_of(entry.event.date): entry.event for entry in stated}
    rules = [*_complaint_years(edition, month, by_month), *_staffing_quarters(edition, by_month)]
    if not rules:
        return edition
    return Edition({**edition.rules, **{rule.key: rule for rule in rules}}, edition.caveats)


def _complaint_years(edition: Edition, month: Month, stated: dict[Month, Intervals]) -> list[Rule]:
    through = stated[month].complaints_through if month in stated else None
    rules, usual = edition.inspection, first_day(month) - timedelta(1)
    if through in (None, rules.complaints_through or usual):
        return []
    # The user's own edition stands, and so does a freeze of the ratings alone, as in 2020.
    rule = edition.rules.get("inspection.complaints_through")
    if (rule and rule.event) or (rules.frozen_on and through == usual):
        return []
    change = f"CMS's release has complaint years that end on {through}"
    return [Rule("inspection", "complaints_through", through, month, SOURCE, change)]


def _staffing_quarters(edition: Edition, stated: dict[Month, Intervals]) -> list[Rule]:
    calendar = edition.submissions
    held, since = dict(calendar.held_quarters), ""
    for month, event in sorted(stated.items()) if calendar.case_mix else ():
        usual = quarter_of(first_day(shift(month, -2 - calendar.lag_months)))
        if event.staffing_quarter not in (None, held.get(quarter_start(month), usual)):
            held[quarter_start(month)], since = event.staffing_quarter or usual, month
    if not since:
        return []
    change = f"CMS's release of {since} rates the hours of {held[quarter_start(since)]}"
    return [Rule("submissions", "held_quarters", held, since, SOURCE, change)]
