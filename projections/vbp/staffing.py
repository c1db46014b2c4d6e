"""Staffing levels and turnover from a year's totals: section 2.1."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...events.vbp import Agency, Census, Hours, Payroll, Year, quarter_of
from .facts import Home
from .ranking import mean
from .rules import Staffing

STAFF_TYPES = ("rn", "licensed", "aide")
DAYS_A_YEAR = 365


class Level(NamedTuple):
    """One staff type in one home."""

    employee_hours: Fraction
    agency_hours: Fraction
    resident_days: int
    reported: Fraction  # a resident day, with agency hours discounted
    expected: Fraction | None
    state_average: Fraction = Fraction(0)

    @property
    def adjusted(self) -> Fraction:
        if self.expected is None:
            return self.reported
        return self.reported / self.expected * self.state_average


class Staff(NamedTuple):
    levels: dict[str, Level]  # by staff type; empty without both payroll and census
    departures: int
    employee_days: int

    @property
    def turnover(self) -> Fraction | None:
        """Departures a year, as a percentage of the staff."""
        if not self.employee_days:
            return None
        return Fraction(100 * DAYS_A_YEAR * self.departures, self.employee_days)


def staff_of(homes: Sequence[Home], year: Year, rules: Staffing) -> dict[str, Staff]:
    """The demonstration homes of a state, adjusted to their mean."""
    found = {home.ccn: reported_staff(home, year, rules) for home in homes}
    levels = [staff.levels for staff in found.values() if staff.levels]
    for kind in STAFF_TYPES:
        average = mean(each[kind].reported for each in levels) or Fraction(0)
        usual = mean(each[kind].expected for each in levels)
        for each in levels:
            expected = each[kind].expected or usual
            each[kind] = each[kind]._replace(expected=expected, state_average=average)
    return found


def reported_staff(home: Home, year: Year, rules: Staffing) -> Staff:
    payrolls = home.of(Payroll, year)
    # Hours with no census, or a census with no hours, would skew the ratio.
    paid = {quarter(payroll) for payroll in payrolls}
    census = [c for c in home.of(Census, year) if c.resident_days and quarter(c) in paid]
    counted = {quarter(each) for each in census}
    days = sum(each.resident_days for each in census)
    own = _hours(payroll for payroll in payrolls if quarter(payroll) in counted)
    hired = _hours(agency for agency in home.of(Agency, year) if quarter(agency) in counted)
    levels = {}
    for kind in STAFF_TYPES if days else ():
        reported = (own[kind] + hired[kind] * rules.agency_share) / days
        levels[kind] = Level(own[kind], hired[kind], days, reported, _expected(census, kind))
    departures = sum(payroll.departures for payroll in payrolls)
    return Staff(levels, departures, sum(payroll.employee_days for payroll in payrolls))


def has_unpaired_quarters(home: Home, year: Year) -> bool:
    return {*map(quarter, home.of(Payroll, year))} != {*map(quarter, home.of(Census, year))}


def quarter(totals: Hours | Census) -> str:
    return quarter_of(totals.date)


def _hours(totals: Iterable[Hours]) -> dict[str, Fraction]:
    listed = list(totals)
    rn = Fraction(sum(each.rn_hours for each in listed))
    lpn = Fraction(sum(each.lpn_hours for each in listed))
    return {"rn": rn, "licensed": rn + lpn, "aide": Fraction(sum(e.aide_hours for e in listed))}


def _expected(census: Sequence[Census], kind: str) -> Fraction | None:
    known = [(h, c.resident_days) for c in census if (h := getattr(c, f"expected_{kind}"))]
    days = sum(days for _, days in known)
    return Fraction(sum(hours * days for hours, days in known)) / days if days else None
