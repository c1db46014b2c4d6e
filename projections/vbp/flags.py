"""Signs that a home's payroll should be verified: section 2.1.4. They change no score."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ...events.vbp import BASE_YEAR, Census, Payroll, Year
from ..causes import listing, plural
from .facts import Home
from .rules import Rules, Verification
from .staffing import Staff, quarter, reported_staff


class Flag(NamedTuple):
    ccn: str
    flag: str
    detail: str


def flags_of(home: Home, year: Year, rules: Rules) -> list[Flag]:
    found = [
        *_aberrant(reported_staff(home, year, rules.staffing), rules.verification),
        *(("missing_data", detail) for detail in _missing(home, year, rules.verification)),
        *_errors(home.of(Payroll, year), rules.verification),
    ]
    return [Flag(home.ccn, *flag) for flag in found]


def _aberrant(staff: Staff, rules: Verification) -> Iterator[tuple[str, str]]:
    signs = []
    if staff.turnover is not None:
        signs.append(("turnover", "turnover is {:.0%}", staff.turnover / 100, rules.turnover))
    if staff.levels:
        rn, licensed, aide = (level.reported for level in staff.levels.values())
        total = licensed + aide
        signs.append(("staffing_level", "{:.2f} hours a resident day", total, rules.total_hours))
        if total:
            signs.append(("staff_mix", "RNs work {:.0%} of hours", rn / total, rules.rn_share))
            signs.append(
                ("staff_mix", "aides work {:.0%} of hours", aide / total, rules.aide_share)
            )
    for flag, text, value, (low, high) in signs:
        if not low <= value <= high:
            yield flag, f"{text.format(float(value))}, which is {'low' if value < low else 'high'}"


def _missing(home: Home, year: Year, rules: Verification) -> Iterator[str]:
    payrolls = home.of(Payroll, year)
    if not payrolls:
        yield "no payroll"
        return
    gaps = [payroll.unpaid_days for payroll in payrolls]
    gaps += [(b.first - a.date).days - 1 for a, b in pairwise(payrolls) if b.first]
    if year.year != BASE_YEAR:  # which needs only one quarter
        gaps.append(((payrolls[0].first or year.first) - year.first).days)
        left = (year.last - payrolls[-1].date).days
        gaps.append(left if left > rules.days_unpaid_at_year_end else 0)
    if days := sum(gap for gap in gaps if gap > 0):
        yield f"{plural(days, 'day')} in no pay period"
    counted = {quarter(census) for census in home.of(Census, year)}
    if bare := [str(payroll.date) for payroll in payrolls if quarter(payroll) not in counted]:
        yield f"no census for the payroll to {listing(bare)}"


def _errors(payrolls: Sequence[Payroll], rules: Verification) -> Iterator[tuple[str, str]]:
    records = sum(payroll.records for payroll in payrolls)
    overlong = sum(payroll.overlong_records for payroll in payrolls)
    if records and Fraction(overlong, records) > rules.error_share:
        yield "record_errors", f"{overlong:,} of {records:,} pay records have too many hours a week"
