"""What homes submit, reduced to facility totals: PBJ quarters, census and turnover."""

import datetime as dt
import re
from decimal import Decimal
from functools import cache
from typing import Literal, TypeAlias

from attrs import Factory, frozen

from .base import HomeEvent, event
from .months import check_quarter

Quarter: TypeAlias = str  # of the calendar, written `2025Q1`, so that quarters sort as text

# PBJ's job codes.
ADMINISTRATOR, RN, LPN, AIDE = (1,), (5, 6, 7), (8, 9), (10, 11, 12)
NURSES = RN + LPN + AIDE

LEAST_INDEX = Decimal("0.1")  # the lowest of PDPM's groups has 0.62
PSEUDONYM_DIGITS = 10  # hexadecimal: two of a home's 3,000 workers share one in 250,000 homes


@cache
def quarter_of(day: dt.date) -> Quarter:
    return f"{day.year:04}Q{(day.month + 2) // 3}"


@cache
def shift_quarter(quarter: Quarter, by: int) -> Quarter:
    year, index = divmod(int(quarter[:4]) * 4 + int(quarter[5]) - 1 + by, 4)
    return f"{year:04}Q{index + 1}"


@cache
def days_of(quarter: Quarter) -> tuple[dt.date, ...]:
    check_quarter(quarter)
    if not "1900" <= quarter < "2200":
        raise ValueError("a quarter is written like 2025Q1, in a year from 1900 to 2199")
    first, after = (
        dt.date(int(q[:4]), int(q[5]) * 3 - 2, 1) for q in (quarter, shift_quarter(quarter, 1))
    )
    return tuple(first + dt.timedelta(n) for n in range((after - first).days))


@frozen(kw_only=True)
class QuarterEvent(HomeEvent):
    quarter: Quarter

    def __attrs_post_init__(self) -> None:
        self.check(days_of(self.quarter))

    def check(self, days: tuple[dt.date, ...]) -> None:
        """Raise ValueError if the event does not fit the days of its quarter."""


@frozen
class Worked:
    """Hours summed over days with residents, and the census summed over the same days."""

    resident_days: int
    rn: Decimal
    lpn: Decimal
    aide: Decimal

    @property
    def total(self) -> Decimal:
        return self.rn + self.lpn + self.aide


@event("pbj_quarter", "staffing")
@frozen(kw_only=True)
class PbjQuarter(QuarterEvent):
    """A quarter's hours with its census, as CMS's daily file has them."""

    all_days: Worked
    weekends: Worked
    days_without_rn: tuple[dt.date, ...] = ()
    census: str = ""  # a count a day, between spaces: a nation's are stored, and seldom read

    def check(self, days: tuple[dt.date, ...]) -> None:
        idle, whole, part = self.days_without_rn, self.all_days, self.weekends
        if idle and len(set(idle) & set(days)) < len(idle):
            raise ValueError(f"days_without_rn has a day twice, or one outside {self.quarter}")
        if part.resident_days > whole.resident_days or (
            part.rn > whole.rn or part.lpn > whole.lpn or part.aide > whole.aide
        ):
            raise ValueError("weekends are a part of all_days, and cannot have more")
        if self.census and not _counts(len(days)).fullmatch(self.census):
            raise ValueError(f"census needs {len(days)} counts between spaces")


@event("pbj_payroll", "staffing", typed=False)
@frozen(kw_only=True)
class Payroll(QuarterEvent):
    """Who worked when: one upload, or a home's part of CMS's employee detail.

    Each of `shifts` is a worker's pseudonym, a job code, and `day:hours` for each day worked.
    The quarter's first day is 0, and hours are in hundredths: `3fa1c09b2e 7 0:800 2:750`.
    """

    source: Literal["xml", "employee_detail"]  # each has worker IDs of its own
    merge: bool = False  # else it replaces the quarter's hours
    shifts: tuple[str, ...]
    key_id: str = ""  # tells the pseudonyms' key from another; "" if they were made with none

    @property
    def workers(self) -> set[str]:
        return {shifts.partition(" ")[0] for shifts in self.shifts}


@event("pbj_links", "staffing", typed=False)
@frozen(kw_only=True)
class EmployeeLinks(QuarterEvent):
    """Workers whose ID changed: by the pseudonym of each old ID, that of the new one."""

    links: dict[str, str]
    key_id: str = ""


@event("pbj_submitted", "staffing")
@frozen(kw_only=True)
class Submitted(QuarterEvent):
    """The day on which CMS accepted a quarter, or the one `upload` that has this event number."""

    upload: int | None = None


@event("no_submission", "staffing")
@frozen(kw_only=True)
class NoSubmission(QuarterEvent):
    pass


@event("census", "staffing")
@frozen(kw_only=True)
class Census(QuarterEvent):
    """Residents on each day, and the quarter's resident days in each case-mix group."""

    residents: tuple[int, ...]
    rug_iv: dict[str, int] = Factory(dict)
    pdpm: dict[str, int] = Factory(dict)
    provisional: bool = False  # from MDS records that may be only a part of the quarter's
    pdpm_from_items: int = 0  # resident days whose group was worked out, for want of a code
    awaiting_group: int = 0  # resident days with none, as no assessment was yet due

    def check(self, days: tuple[dt.date, ...]) -> None:
        if len(self.residents) != len(days):
            raise ValueError(f"residents needs a count for each of the {len(days)} days")


@event("case_mix_index", "staffing")
@frozen(kw_only=True)
class CaseMixIndex(QuarterEvent):
    """The home's weighted average PDPM nursing index, as CMS publishes it."""

    index: Decimal

    def check(self, days: tuple[dt.date, ...]) -> None:
        if not 0 < self.index < 10:
            raise ValueError("a nursing case-mix index is above 0 and below 10, such as 1.35")


@event("facility_id", "staffing")
@frozen(kw_only=True)
class FacilityId(HomeEvent):
    """The state's ID for a home, which its PBJ uploads carry in place of the CCN."""

    state: str
    facility_id: str


@cache
def _counts(days: int) -> re.Pattern[str]:
    return re.compile(" ".join(["[0-9]{1,5}+"] * days))
