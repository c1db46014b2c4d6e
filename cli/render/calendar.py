"""Deadlines as an iCalendar file (RFC 5545)."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from icalendar import Alarm, Calendar, Event

from ..terminal import inert
from .deadlines import REMINDER, basis

if TYPE_CHECKING:
    from ...projections.appeals.deadlines import Deadline

WARNINGS = (timedelta(days=-7), timedelta(days=-1))


def calendar(deadlines: Iterable["Deadline"]) -> bytes:
    made = Calendar()
    made.add("prodid", "-//fivestar//deadlines//EN")
    made.add("version", "2.0")
    for deadline in deadlines:
        made.add_component(_event(deadline))
    return bytes(made.to_ical())


def _event(deadline: "Deadline") -> Event:
    home = inert(f"{deadline.ccn} {deadline.name or ''}".strip())
    closed = f"Closed on {deadline.closed_on}: " if deadline.closed_on else ""
    summary = f"{closed}{deadline.what} ({home})"
    weekend = " It falls on a weekend." * deadline.weekend
    event = Event()
    # Without the due date, so that importing again moves an entry instead of doubling it.
    key = (deadline.ccn, deadline.step, deadline.survey_date, deadline.notice, deadline.notice_date)
    event.add("uid", f"{'-'.join(map(str, key))}@fivestar")
    event.add("dtstamp", datetime.now(UTC))
    event.add("dtstart", deadline.due)
    event.add("dtend", deadline.due + timedelta(1))
    event.add("summary", summary)
    event.add("description", f"{basis(deadline)}{weekend} {REMINDER}")
    event.add("transp", "TRANSPARENT")
    for before in WARNINGS if deadline.status == "open" and deadline.party == "home" else ():
        alarm = Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", summary)
        alarm.add("trigger", before)
        event.add_component(alarm)
    return event
