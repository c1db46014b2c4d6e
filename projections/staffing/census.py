"""Residents' assessments to a daily census, and to resident days by case-mix group."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from ...events.submissions import Quarter, quarter_of


class Assessment(NamedTuple):
    """What the census needs of one MDS record."""

    day: date
    kind: str  # entry, assessment, discharge or death
    entered: date | None = None
    rug_iv: str | None = None  # "" if the record was grouped, but into no valid group
    pdpm: str | None = None


class Tally:
    def __init__(self, residents: Iterable[Sequence[Assessment]], unassessed_days: int) -> None:
        self.residents: Counter[date] = Counter()
        self.rug_iv: dict[Quarter, Counter[str]] = defaultdict(Counter)
        self.pdpm: dict[Quarter, Counter[str]] = defaultdict(Counter)
        for records in residents:
            for day, rug_iv, pdpm in _days_in_home(records, timedelta(unassessed_days)):
                self.residents[day] += 1
                if rug_iv:
                    self.rug_iv[quarter_of(day)][rug_iv] += 1
                if pdpm:
                    self.pdpm[quarter_of(day)][pdpm] += 1


def _days_in_home(
    records: Sequence[Assessment], patience: timedelta
) -> Iterator[tuple[date, str, str]]:
    """The day of entry counts. That of a discharge or death does not, nor the 150th unassessed."""
    rug_iv = pdpm = ""
    counted = until = date.min  # days before `counted` are settled; in the home before `until`
    for day, same_day in groupby(sorted(records, key=_order), key=lambda record: record.day):
        today = list(same_day)
        kinds = {record.kind for record in today}
        present = day < until
        yield from ((d, rug_iv, pdpm) for d in _between(counted, min(day, until)))
        if not present:  # with no entry record, the stay began on the entry date that these give
            stated = (record.entered for record in today if record.entered)
            settled = max(counted, until, day - patience)
            entered = min((d for d in stated if settled <= d), default=day)
            yield from ((d, rug_iv, pdpm) for d in _between(entered, day))
            present = entered < day
        if "death" in kinds:
            return
        for record in today:
            rug_iv = rug_iv if record.rug_iv is None else record.rug_iv
            pdpm = pdpm if record.pdpm is None else record.pdpm
        # An entry and a discharge on one day: out and back if in the home, else in and out.
        stays = "discharge" not in kinds or ("entry" in kinds and present)
        counted, until = day, day + patience if stays else day
    yield from ((d, rug_iv, pdpm) for d in _between(counted, until))


def _order(record: Assessment) -> tuple[date, str, str]:
    return record.day, record.rug_iv or "", record.pdpm or ""


def _between(first: date, end: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), end.toordinal()))
