"""A resident's Medicare Part A stays: the QRP manual's section 4.1."""

from collections.abc import Iterator, Sequence
from datetime import date

from ...events.readers.mds_records.record import DEATH
from ..residents.streams import DAY, Dated
from .items import Case, answer

ITEMS = ("A2400A", "A2400B", "A2400C")
NEEDS = ("A0310H", "A2400B", "A2400C")  # without which no stay is found


def part_a_stays(stream: Sequence[Dated], first: date, last: date) -> Iterator[Case]:
    """Those that end in the period and have both their assessments, latest first.

    A stay that ends in a death with no Part A discharge is in neither measure, and is not given.
    """
    marks = [each for each in reversed(stream) if _is_discharge(each) or _is_five_day(each)]
    marks.sort(key=_order, reverse=True)
    for mark in marks:
        if not first <= _counted_on(mark) <= last or not (start := mark.record.day("A2400B")):
            continue
        last = start - DAY  # step 3: the next search ends before this stay
        if not (_is_discharge(mark) and (end := mark.record.day("A2400C"))):
            continue
        matched = (e for e in marks if _is_five_day(e) and e.record.day("A2400B") == start)
        if admission := next((e for e in matched if start <= _counted_on(e) <= end), None):
            deaths = (e for e in stream if e.tracking == DEATH and start <= e.day <= end)
            left = (e for e in stream if e.tracking in ("10", "11"))
            selected = {
                "admission": [admission],
                "discharge": [mark],
                "death": [each for each in deaths if answer(each.record, "A2400A") == 1],
                "leaving": [each for each in left if each.day in (end, end + DAY)],
            }
            yield Case(selected, start, end, (end - start).days)


def _is_discharge(each: Dated) -> bool:
    return answer(each.record, "A0310H") == 1


def _is_five_day(each: Dated) -> bool:
    return answer(each.record, "A0310B") == 1


def _counted_on(each: Dated) -> date:
    """Section 4.1.1: a discharge on the day after Part A ended counts on the day that it ended."""
    is_combined = each.tracking in ("10", "11") and _is_discharge(each)
    is_next_day = is_combined and each.record.day("A2400C") == each.day - DAY
    return each.day - DAY if is_next_day else each.day


def _order(each: Dated) -> tuple[date, date, bool]:
    """Section 4.1.2."""
    return each.record.day("A2400B") or date.min, each.day, not _is_five_day(each)
