"""Pay records to a quarter's totals. Nothing about one employee is kept."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import TypeAlias

from ...events.readers.vbp.staffing import PayRecord
from ...events.vbp import Agency, Census, Payroll
from .rules import Rules

Span: TypeAlias = tuple[date, date]  # both days included

PLACES = Decimal("0.000001")


def payroll_of(
    records: Sequence[PayRecord], rules: Rules, following: Sequence[PayRecord] = ()
) -> Payroll:
    """From one home's records for one quarter. Those `following` show who left at its end."""
    covered = spells([(record.first, record.last) for record in records], 1)
    first, last = covered[0][0], covered[-1][1]
    worked: dict[tuple[str, Span], Decimal] = defaultdict(Decimal)
    for record in records:
        worked[record.employee, (record.first, record.last)] += record.hours
    departures, employee_days = _turnover([*records, *following], last, rules.staffing.gap_days)
    most = rules.verification.weekly_hours
    return Payroll(
        ccn=records[0].ccn,
        date=last,
        rn_hours=_hours(records, "rn"),
        lpn_hours=_hours(records, "lpn"),
        aide_hours=_hours(records, "aide"),
        departures=departures,
        employee_days=employee_days,
        first=first,
        unpaid_days=_days((first, last)) - sum(map(_days, covered)),
        records=len(worked),
        overlong_records=sum(
            hours * 7 > most * max(_days(span), 7) for (_, span), hours in worked.items()
        ),
    )


def agency_of(records: Sequence[PayRecord]) -> Agency:
    return Agency(
        ccn=records[0].ccn,
        date=max(record.last for record in records),
        rn_hours=_hours(records, "rn"),
        lpn_hours=_hours(records, "lpn"),
        aide_hours=_hours(records, "aide"),
    )


def census_of(periods: Sequence[Census]) -> Census:
    def expected(name: str) -> Decimal | None:
        known = [(h, p.resident_days) for p in periods if (h := getattr(p, name))]
        days = sum(days for _, days in known)
        return (Decimal(sum(h * n for h, n in known)) / days).quantize(PLACES) if days else None

    return Census(
        ccn=periods[0].ccn,
        date=max(period.date for period in periods),
        resident_days=sum(period.resident_days for period in periods),
        medicare_days=sum(period.medicare_days for period in periods),
        expected_rn=expected("expected_rn"),
        expected_licensed=expected("expected_licensed"),
        expected_aide=expected("expected_aide"),
    )


def spells(spans: Iterable[Span], gap_days: int) -> list[Span]:
    """Spans joined wherever fewer than `gap_days` lie between them."""
    joined: list[Span] = []
    for first, last in sorted(spans):
        if joined and (first - joined[-1][1]).days <= gap_days:
            joined[-1] = (joined[-1][0], max(last, joined[-1][1]))
        else:
            joined.append((first, last))
    return joined


def _turnover(records: Sequence[PayRecord], last: date, gap_days: int) -> tuple[int, int]:
    """Departures up to `last`, and the days of employment in which one would have shown.

    A gap that opens in the last pay periods is too short to tell from a holiday, so those periods
    count on neither side. That lets each quarter stand alone, as the base quarter must.
    """
    employees: dict[str, list[Span]] = defaultdict(list)
    for record in records:
        if record.hours or record.leave:
            employees[record.employee].append((record.first, record.last))
    paid = employees.values()
    # Past a missing pay period, an absence shows nothing.
    covered = spells([(record.first, record.last) for record in records], 1)
    seen = next(end for _, end in covered if end >= last)
    limit = min(last, seen - timedelta(gap_days))
    watched = max((end for spans in paid for _, end in spans if end <= limit), default=date.min)
    employed = [spell for spans in paid for spell in spells(spans, gap_days) if spell[0] <= watched]
    days = sum(_days((first, min(end, watched))) for first, end in employed)
    return sum(end <= watched for _, end in employed), days


def _days(span: Span) -> int:
    return (span[1] - span[0]).days + 1


def _hours(records: Iterable[PayRecord], job: str) -> Decimal:
    """Always to the same places, so that 80 and 80.0 make the same event."""
    hours = sum((record.hours for record in records if record.job == job), Decimal(0))
    return hours.quantize(Decimal("0.01"))
