"""What each quarter of a home's submissions comes to."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...events.base import AnyEntry
from ...events.staffing import Hours
from ...events.submissions import Quarter, Worked
from ..facts.filings import Filings
from ..rules.schema import Exclusions
from ..rules.submissions import SubmissionRules
from .levels import exclusion
from .payroll import Totals, in_force, merged, totals
from .schedule import deadline


class DailyCensus(NamedTuple):
    seq: int  # of its event
    residents: Sequence[int]
    provisional: bool = False


class Filed(NamedTuple):
    """One quarter. It has no `totals` if it was `missed`, or while its census is not known."""

    quarter: Quarter
    totals: Totals | None = None
    missed: str | None = None  # why CMS had no submission by the deadline
    events: tuple[int, ...] = ()
    known_on: date = date.min
    provisional: bool = False  # its census
    reported: Hours = Hours()
    aide: Decimal | None = None
    weekend_aide: Decimal | None = None

    def invalid(self, rules: Exclusions) -> str | None:
        if not self.totals or self.provisional:
            return self.missed
        if not self.totals.all_days.resident_days:
            return "the census has no residents"
        return exclusion(self.reported, rules, self.aide, self.weekend_aide)


def filed_quarter(filings: Filings, quarter: Quarter, rules: SubmissionRules) -> Filed | None:
    return filings.once(_filed, quarter, rules) if quarter in filings.quarters else None


def uploads_of(filings: Filings, quarter: Quarter, rules: SubmissionRules) -> list[AnyEntry]:
    """The payroll events that count."""
    entries = _on_time(filings, quarter, rules, "pbj_payroll")
    return entries and entries[-len(in_force([entry.event for entry in entries])) :]


def _on_time(
    filings: Filings, quarter: Quarter, rules: SubmissionRules, *types: str
) -> list[AnyEntry]:
    entries = filings.of(quarter, *types)
    if entries and (receipts := filings.of(quarter, "pbj_submitted")):
        late = {event.upload for _, event in receipts if event.date > deadline(quarter, rules)}
        return [entry for entry in entries if entry.seq not in late]
    return entries


def census_of(filings: Filings, quarter: Quarter) -> DailyCensus | None:
    """The last that was given, though a provisional one never displaces a whole one."""
    entries = filings.of(quarter, "census", "pbj_quarter")
    if not (counted := [e for e in entries if e.event.type == "census" or e.event.census]):
        return None
    seq, event = surest(counted)
    if event.type == "census":
        return DailyCensus(seq, event.residents, event.provisional)
    return DailyCensus(seq, list(map(int, event.census.split())))


def surest(entries: Sequence[AnyEntry]) -> AnyEntry:
    return max(entries, key=lambda e: (not getattr(e.event, "provisional", False), e.seq))


def _filed(filings: Filings, quarter: Quarter, rules: SubmissionRules) -> Filed | None:
    hours = _on_time(filings, quarter, rules, "pbj_quarter", "pbj_payroll")
    if missed := _missed(filings, quarter, bool(hours), rules):
        why, (seq, event) = missed
        return Filed(quarter, missed=why, events=(seq,), known_on=event.known_on)
    if not hours:
        return None
    if hours[-1].event.type == "pbj_payroll" and (census := census_of(filings, quarter)):
        uploads = uploads_of(filings, quarter, rules)
        summed = totals(merged([upload.event for upload in uploads]), quarter, census.residents)
        events = (*(upload.seq for upload in uploads), census.seq)
        return _rated(quarter, summed, events, hours[-1].event.known_on, census.provisional)
    for seq, event in reversed(hours):
        if event.type == "pbj_quarter":
            summed = Totals(event.all_days, event.weekends, event.days_without_rn)
            return _rated(quarter, summed, (seq,), event.known_on, False)
    return Filed(quarter)


def _rated(
    quarter: Quarter, summed: Totals, events: tuple[int, ...], known_on: date, provisional: bool
) -> Filed:
    days, weekends = summed.all_days, summed.weekends
    reported = Hours(
        rn=_per_resident_day(days.rn, days),
        total=_per_resident_day(days.total, days),
        weekend=_per_resident_day(weekends.total, weekends),
    )
    return Filed(
        quarter,
        summed,
        events=events,
        known_on=known_on,
        provisional=provisional,
        reported=reported,
        aide=_per_resident_day(days.aide, days),
        weekend_aide=_per_resident_day(weekends.aide, weekends),
    )


def _missed(
    filings: Filings, quarter: Quarter, has_hours: bool, rules: SubmissionRules
) -> tuple[str, AnyEntry] | None:
    """Only an event says so: a home that is absent from a file may well have submitted."""
    if not (receipts := filings.of(quarter, "no_submission", "pbj_submitted")):
        return None
    if none := [entry for entry in receipts if entry.event.type == "no_submission"]:
        return "no PBJ data were submitted", none[-1]
    due, first = deadline(quarter, rules), min(receipts, key=lambda entry: entry.event.date)
    whole = any(event.upload is None for _, event in receipts)
    if first.event.date > due and (whole or not has_hours):
        return f"the data were accepted on {first.event.date}, after the deadline of {due}", first
    return None


def _per_resident_day(hours: Decimal, worked: Worked) -> Decimal | None:
    return hours / worked.resident_days if worked.resident_days else None
