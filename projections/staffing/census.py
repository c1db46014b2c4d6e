"""Residents' MDS records to a daily census, and to resident days by case-mix group.

This is the guide's own count, in its Staffing chapter. It knows nothing of stays and episodes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from ...events.submissions import Quarter, days_of, quarter_of, shift_quarter

GROUP_LASTS = timedelta(365)  # CMS reads a year of records
ADMISSION_DUE = timedelta(14)  # the first assessment, after entry
QUARTERLY_DUE = timedelta(92)  # each later one, after the last


class Assessment(NamedTuple):
    """What the census needs of one MDS record."""

    day: date
    kind: str  # entry, assessment, discharge or death
    entered: date | None = None
    rug_iv: str | None = None  # "" if the record was grouped, but into no valid group
    pdpm: str | None = None
    admission: bool = False  # an admission assessment, which may be a discharge too
    from_items: bool = False  # the PDPM group was worked out, as the record had no code


class Span(NamedTuple):
    """Days in a row with no record between them, from `first` to the day before `end`."""

    first: date
    end: date
    counted: bool = True  # else the records imply that the resident was there, but do not show it

    def days(self) -> Iterator[date]:
        return map(date.fromordinal, range(self.first.toordinal(), self.end.toordinal()))


class Tally:
    def __init__(self, residents: Iterable[Sequence[Assessment]], unassessed_days: int) -> None:
        self.residents: Counter[date] = Counter()
        # Resident days in each quarter:
        self.rug_iv: dict[Quarter, Counter[str]] = defaultdict(Counter)
        self.pdpm: dict[Quarter, Counter[str]] = defaultdict(Counter)
        self.from_items: Counter[Quarter] = Counter()
        self.awaiting: Counter[Quarter] = Counter()  # with no group, as no assessment was yet due
        # Signs that records are missing, by quarter:
        self.unseen: dict[Quarter, Counter[int]] = defaultdict(Counter)  # days, by resident
        self.overdue: Counter[Quarter] = Counter()  # residents, on its last day
        for resident, records in enumerate(residents):
            ordered = sorted(records, key=_order)
            spans = list(_spans(ordered, timedelta(unassessed_days)))
            self._count([span for span in spans if span.counted], ordered)
            for day in (day for span in spans if not span.counted for day in span.days()):
                self.unseen[quarter_of(day)][resident] += 1

    def _count(self, spans: Sequence[Span], records: Sequence[Assessment]) -> None:
        arrived = left = date.min
        for span in spans:
            arrived, left = arrived if span.first == left else span.first, span.end
            earlier = [record for record in records if record.day <= span.first]
            rug_iv = next((r for r in reversed(earlier) if r.rug_iv is not None), None)
            pdpm = next((r for r in reversed(earlier) if r.pdpm is not None), None)
            for day in span.days():
                self.residents[day] += 1
                quarter, grouped = quarter_of(day), False
                if rug_iv and rug_iv.rug_iv and day - rug_iv.day < GROUP_LASTS:
                    self.rug_iv[quarter][rug_iv.rug_iv] += 1
                    grouped = True
                if pdpm and pdpm.pdpm and day - pdpm.day < GROUP_LASTS:
                    self.pdpm[quarter][pdpm.pdpm] += 1
                    self.from_items[quarter] += pdpm.from_items
                    grouped = True
                if not grouped and day - arrived < ADMISSION_DUE:
                    self.awaiting[quarter] += 1
                if day == days_of(quarter)[-1]:
                    self.overdue[quarter] += day - span.first > QUARTERLY_DUE + ADMISSION_DUE


def _spans(records: Sequence[Assessment], patience: timedelta) -> Iterator[Span]:
    """The day of entry counts. That of a discharge or death does not, nor the 150th unassessed."""
    since = until = date.min  # in the home from `since` to the day before `until`
    discharged = False
    for day, same_day in groupby(records, key=lambda record: record.day):
        today, present = list(same_day), day < until
        if since < until:
            yield Span(since, min(day, until))
        if not present:
            if discharged and _is_extracted(until, day) and not _readmits(today, until):
                if any(record.kind == "death" for record in today):
                    return
                since = until
                continue
            entered = _entry_date(today, max(until, day - patience))
            if entered is None:
                yield _implied(today, until)
            elif entered < day:
                yield Span(entered, day)
                present = True
        if any(record.kind == "death" for record in today):
            return
        discharged = not _stays_the_night(today, present)
        since, until = day, day if discharged else day + patience
    if since < until:
        yield Span(since, until)


def _is_extracted(earlier: date, day: date) -> bool:
    """CMS reads the records from a year before the quarter."""
    return quarter_of(earlier) >= shift_quarter(quarter_of(day), -4)


def _readmits(today: Sequence[Assessment], discharge: date) -> bool:
    """An entry does, or the admission assessment of a new stay; no other record."""
    return any(
        record.kind == "entry" or (record.admission and (record.entered or record.day) >= discharge)
        for record in today
    )


def _entry_date(today: Sequence[Assessment], earliest: date) -> date | None:
    """With no entry record, a stay began on the entry date that a later record gives."""
    stated = [r.entered for r in today if r.entered and earliest <= r.entered <= r.day]
    entries = [record.day for record in today if record.kind == "entry"]
    return min(stated + entries, default=None)


def _implied(today: Sequence[Assessment], last_seen: date) -> Span:
    """A routine record follows an earlier one, which must then be missing."""
    day = today[0].day
    routine = [r for r in today if r.entered or not r.admission]
    entered = min((r.entered or day - QUARTERLY_DUE for r in routine), default=day)
    return Span(max(entered, last_seen, day - GROUP_LASTS), day, counted=False)


def _stays_the_night(today: Sequence[Assessment], present: bool) -> bool:
    """Records have no time of day, so entries and discharges are taken to alternate."""
    entries = sum(record.kind == "entry" for record in today)
    discharges = [record for record in today if record.kind == "discharge"]
    if of_todays_stays := sum(record.entered == record.day for record in discharges):
        return entries > of_todays_stays
    return not discharges or present + entries > len(discharges)


def _order(record: Assessment) -> tuple[date, str, str]:
    return record.day, record.rug_iv or "", record.pdpm or ""
