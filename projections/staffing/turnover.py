"""Turnover from six quarters of payroll: spells of work, and those that ended in the year."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from ...events.staffing import Gap
from ...events.submissions import ADMINISTRATOR, NURSES, RN, Quarter, days_of
from ..rules.submissions import SubmissionRules
from .payroll import Timesheets

Workdays: TypeAlias = dict[int, dict[int, int]]  # by day and job code: hundredths of an hour


class Departure(NamedTuple):
    """An eligible spell that ended in turnover."""

    worker: str  # a pseudonym
    first: date  # workday, within the six quarters
    last: date


class Count(NamedTuple):
    """One measure. With a `gap` it is excluded, and `why` says by which rule."""

    spells: int = 0
    departures: tuple[Departure, ...] = ()
    gap: Gap | None = None
    why: str = ""

    @property
    def left(self) -> int | None:
        return None if self.gap else len(self.departures)

    @property
    def percentage(self) -> Decimal | None:
        return None if self.gap else Decimal(100 * len(self.departures)) / self.spells


class Counts(NamedTuple):
    rn: Count
    total: Count
    administrators: Count


class _Spell(NamedTuple):
    worker: str
    days: list[int]  # in order
    worked: Workdays


def count_turnover(
    quarters: Sequence[Quarter], payrolls: Sequence[Timesheets], rules: SubmissionRules
) -> Counts:
    """`quarters` are the one before the year, the year's four, and the one after."""
    # Days are numbered from the first of the first quarter.
    starts = [0, *accumulate(len(days_of(quarter)) for quarter in quarters)]
    periods = {q: range(*span) for q, span in zip(quarters, pairwise(starts), strict=True)}
    baseline, first, second, _, fourth, following = periods.values()
    year, eligibility = range(first.start, fourth.stop), range(baseline.start, second.stop)
    spells = list(_spells(payrolls, starts, rules.gap_days))

    def on(day: int) -> date:
        return days_of(quarters[0])[0] + timedelta(day)

    def counted(eligible: list[_Spell], who: str) -> Count:
        if not eligible:
            hours = f"{rules.eligible_hours} hours in {rules.eligible_days} days"
            return Count(gap="too_few", why=f"no {who} worked {hours}")
        # A gap starts on the day after the last workday.
        ended = [s for s in eligible if s.days[-1] + 1 in year]
        ended.sort(key=lambda spell: (spell.days[-1], spell.worker))
        left = (Departure(s.worker, on(s.days[0]), on(s.days[-1])) for s in ended)
        return Count(len(eligible), tuple(left))

    rns, nurses, administrators = (
        [spell for spell in spells if _is_eligible(spell, jobs, eligibility, rules)]
        for jobs in (RN, NURSES, ADMINISTRATOR)
    )
    rn, total = counted(rns, "RN"), counted(nurses, "nurse")
    if (people := len({spell.worker for spell in nurses})) < rules.fewest_nurses:
        why = f"eligible nurses number {people}, fewer than {rules.fewest_nurses}"
        rn = total = Count(gap="too_few", why=why)
    elif (day := _day_all_left(nurses, following.stop, rules)) is not None:
        why = f"every eligible nurse on duty on {on(day)} left that day, as when IDs are changed"
        rn = total = Count(gap="invalid", why=why)
    if why := _improbable_administrators(spells, periods, eligibility, rules):
        return Counts(rn, total, Count(gap="invalid", why=why))
    return Counts(rn, total, counted(administrators, "administrator"))


def _spells(payrolls: Sequence[Timesheets], starts: Sequence[int], gap: int) -> Iterator[_Spell]:
    """Work in any job keeps a spell going: a gap is days on which one does not work at all."""
    workers: dict[str, Workdays] = defaultdict(dict)
    for start, payroll in zip(starts, payrolls, strict=False):
        for worker, days in payroll.items():
            workers[worker].update(
                (start + day, jobs) for day, jobs in days.items() if any(jobs.values())
            )
    for worker, worked in workers.items():
        order = sorted(worked)
        breaks = [n for n in range(1, len(order)) if order[n] - order[n - 1] > gap]
        for first, end in pairwise([0, *breaks, len(order)] if order else ()):
            yield _Spell(worker, order[first:end], worked)


def _days_in(spell: _Spell, jobs: Collection[int]) -> dict[int, int]:
    hours: dict[int, int] = {}
    for day in spell.days:
        for job, worked in spell.worked[day].items():
            if worked and job in jobs:
                hours[day] = hours.get(day, 0) + worked
    return hours


def _is_eligible(
    spell: _Spell, jobs: Collection[int], period: range, rules: SubmissionRules
) -> bool:
    hours = _days_in(spell, jobs)
    days, so_far = list(hours), [0, *accumulate(hours.values())]
    return any(
        so_far[bisect_left(days, day + rules.eligible_days)] - so_far[index]
        >= 100 * rules.eligible_hours
        for index, day in enumerate(days)
        if day in period
    )


def _day_all_left(nurses: Sequence[_Spell], end: int, rules: SubmissionRules) -> int | None:
    """The first day of 100% turnover, among the days that a whole gap can be seen to follow."""
    on_duty = Counter(day for spell in nurses for day in spell.days)
    leaving = Counter(s.days[-1] for s in nurses if s.days[-1] + rules.gap_days < end)
    days = (day for day, left in leaving.items() if rules.fewest_nurses <= left == on_duty[day])
    return min(days, default=None)


def _improbable_administrators(
    spells: Sequence[_Spell],
    quarters: Mapping[Quarter, range],
    eligibility: range,
    rules: SubmissionRules,
) -> str:
    on_duty = Counter(day for spell in spells for day in _days_in(spell, ADMINISTRATOR))
    for quarter, days in quarters.items():
        if not any(on_duty[day] for day in days):
            return f"no administrator hours were reported in {quarter}"
    periods = quarters
    if rules.crowd_within == "eligibility":
        within = [quarter for quarter, days in quarters.items() if days.start in eligibility]
        periods = {f"{within[0]} to {within[-1]}": eligibility}
    for period, days in periods.items():
        if (crowded := sum(on_duty[day] >= rules.crowd_size for day in days)) >= rules.crowd_days:
            return (
                f"{rules.crowd_size} or more administrators were reported "
                f"on {crowded} days of {period}"
            )
    return ""
