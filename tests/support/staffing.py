"""A home's staffing events, and what is known of it at a refresh, without a ledger."""

from datetime import date
from decimal import Decimal

from fivestar.events.audits import Audit
from fivestar.events.base import Entry
from fivestar.events.months import first_day
from fivestar.events.release import Averages, Published
from fivestar.events.staffing import Hours, StaffingHours, Turnover
from fivestar.events.submissions import (
    Census,
    NoSubmission,
    Payroll,
    PbjQuarter,
    Submitted,
    Worked,
    days_of,
)
from fivestar.projections.facts.context import Context
from fivestar.projections.facts.record import Record
from fivestar.projections.rules import Rulebook

from .events import HOME

# By worker, the job: an administrator, an RN, an LPN and three aides.
CREW = {"boss": 1, "rn": 7, "lpn": 9, "aide1": 10, "aide2": 11, "aide3": 12}


def edition(month):
    return Rulebook().edition(month)


def exact(number):
    return None if number is None else Decimal(str(number))


def hours(rn=None, total=None, weekend=None):
    return Hours(exact(rn), exact(total), exact(weekend))


def at(month, *events, under=None):
    """The record, context and edition of a refresh. The events are numbered from 1."""
    entries = [Entry(seq, event) for seq, event in enumerate(events, 1)]
    record = Record(HOME)
    record.apply(entry for entry in entries if entry.event.domain != "shared")
    context = Context([entry for entry in entries if entry.event.domain == "shared"])
    context.advance(month)
    return record, context, edition(under or month)


def filings(*events):
    return at("2025-07", *events)[0].staffing.filings


def _of(month):
    return {"ccn": HOME, "date": first_day(month)}


def stated_hours(month, origin="user", reported=(1, 5, 4), **more):
    return StaffingHours(**_of(month), origin=origin, reported=hours(*reported), **more)


def stated_turnover(month, origin="user", rn=None, total=None, **more):
    return Turnover(**_of(month), origin=origin, rn=exact(rn), total=exact(total), **more)


def release(month, *covers, star=None):
    return Published(**_of(month), origin="release", covers=frozenset(covers), staffing=star)


def nation(month, state="NATION", **figures):
    return Averages(date=first_day(month), state=state, **figures)


def audit(month, kind="pbj", **more):
    return Audit(**_of(month), kind=kind, **more)


def about(quarter):
    """The fields that all of a quarter's events have. They are dated on its last day."""
    return {"ccn": HOME, "date": days_of(quarter)[-1], "quarter": quarter}


def worked(resident_days, *rates):
    return Worked(resident_days, *(exact(rate) * resident_days for rate in rates))


def daily(quarter, days=(900, 0.8, 0.7, 2.5), weekends=(260, 0.5, 0.5, 2), idle=0, **more):
    """CMS's daily file: resident days, then RN, LPN and aide hours for each of them."""
    return PbjQuarter(
        **about(quarter),
        all_days=worked(*days),
        weekends=worked(*weekends),
        days_without_rn=days_of(quarter)[:idle],
        **more,
    )


def payroll(quarter, crew=CREW, source="xml", **more):
    """Each of the crew works eight hours on every day."""
    days = " ".join(f"{day}:800" for day in range(len(days_of(quarter))))
    shifts = tuple(f"{worker} {job} {days}" for worker, job in crew.items())
    return Payroll(**about(quarter), source=source, shifts=shifts, **more)


def census(quarter, residents=10, **more):
    return Census(**about(quarter), residents=(residents,) * len(days_of(quarter)), **more)


def no_submission(quarter, **more):
    return NoSubmission(**about(quarter), **more)


def accepted(quarter, day, upload=None):
    return Submitted(ccn=HOME, date=date.fromisoformat(day), quarter=quarter, upload=upload)
