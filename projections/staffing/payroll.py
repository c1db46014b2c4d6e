"""A quarter's uploads as one payroll, and its hours summed."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from ...events.submissions import AIDE, LPN, RN, Payroll, Quarter, Worked, days_of

SATURDAY = 5

# By worker, day of the quarter and job code: hundredths of an hour.
Timesheets: TypeAlias = dict[str, dict[int, dict[int, int]]]


class Totals(NamedTuple):
    all_days: Worked
    weekends: Worked
    days_without_rn: tuple[date, ...]


def in_force(uploads: Sequence[Payroll]) -> Sequence[Payroll]:
    """The last upload that replaced the quarter, and those merged into it since."""
    start = 0
    for index, upload in enumerate(uploads):
        # Workers of one source cannot be matched with those of another.
        if not upload.merge or upload.source != uploads[start].source:
            start = index
    return uploads[start:]


def merged(uploads: Sequence[Payroll]) -> Timesheets:
    """A merge overwrites by worker and day, and adds the rest."""
    hours: Timesheets = {}
    for upload in in_force(uploads):
        fresh: Timesheets = {}
        for shifts in upload.shifts:
            worker, *words = shifts.replace(":", " ").split()
            job, *numbers = map(int, words)
            days = fresh.setdefault(worker, {})
            for day, worked in zip(numbers[::2], numbers[1::2], strict=True):
                days.setdefault(day, {})[job] = worked
        for worker, days in fresh.items():
            hours.setdefault(worker, {}).update(days)
    return hours


def linked(hours: Timesheets, links: Mapping[str, str]) -> Timesheets:
    """With each worker who changed ID under one pseudonym."""
    joined: Timesheets = {}
    for worker, days in hours.items():
        own = joined.setdefault(links.get(worker, worker), {})
        for day, jobs in days.items():
            own[day] = dict(Counter(own[day]) + Counter(jobs)) if day in own else jobs
    return joined


def latest_ids(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """From pairs of an old and a new ID, the one that each ID comes to in the end."""
    same: dict[str, list[str]] = {}  # by each ID, all of its worker's; the latest is first
    for old, new in pairs:
        earlier, later = same.setdefault(old, [old]), same.setdefault(new, [new])
        if earlier is not later:
            later += earlier
            same.update(dict.fromkeys(earlier, later))
    return {worker: ids[0] for worker, ids in same.items()}


def _daily(hours: Timesheets, quarter: Quarter, groups: Iterable[Iterable[int]]) -> list[list[int]]:
    """For each group of job codes, each day's hours."""
    sums, by_job = [], dict[int, list[int]]()
    for jobs in groups:
        sums.append([0] * len(days_of(quarter)))
        by_job.update(dict.fromkeys(jobs, sums[-1]))
    for days in hours.values():
        for day, worked in days.items():
            for job, hundredths in worked.items():
                if job in by_job:
                    by_job[job][day] += hundredths
    return sums


def totals(hours: Timesheets, quarter: Quarter, census: Sequence[int]) -> Totals:
    dates = days_of(quarter)
    rn, lpn, aide = _daily(hours, quarter, (RN, LPN, AIDE))
    occupied = [day for day, residents in enumerate(census) if residents]

    def worked(days: list[int]) -> Worked:
        summed = (Decimal(sum(staff[day] for day in days)).scaleb(-2) for staff in (rn, lpn, aide))
        return Worked(sum(census[day] for day in days), *summed)

    return Totals(
        worked(occupied),
        worked([day for day in occupied if dates[day].weekday() >= SATURDAY]),
        tuple(dates[day] for day in occupied if not rn[day]),
    )
