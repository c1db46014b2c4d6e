"""A home's deadlines: notices start the clocks, and disputes, outcomes and filings stop them."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple

from ...events.base import AnyEntry
from ..facts.history import current, standing
from .limits import Limit, limits, presumed_receipt

STARTS = {
    "statement_of_deficiencies": "statement of deficiencies",
    "penalty": "penalty notice",
    "remedy": "notice of a remedy",
    "iidr_offer": "offer of IIDR",
    "collection": "notice of collection",
    "decision": "judge's decision",
    "iidr_request": "request for IIDR",
}


class Deadline(NamedTuple):
    ccn: str
    step: str
    due: date
    authority: str
    name: str | None  # the home's
    what: str
    party: Literal["home", "cms"]
    status: Literal["open", "closed", "passed"]
    days_left: int
    weekend: bool  # the date is never moved for one
    survey_date: date
    notice: str  # its kind, or "iidr_request"
    notice_date: date
    counted: str  # how the date was reached
    presumed: bool  # whether it rests on a presumed receipt
    caution: str
    closed_on: date | None
    event: int  # that started the clock


def deadlines(
    ccn: str, entries: Sequence[AnyEntry], today: date, idr_days: int | None = None
) -> list[Deadline]:
    """`idr_days` serves for statements of deficiencies that do not give their own."""
    facts = sorted(standing(current(entries)), key=lambda entry: entry.seq)
    named = [e for _, e in facts if e.type == "facility" and e.name]
    name = max(reversed(named), key=lambda e: e.known_on).name if named else None
    found = []
    for start, seq, event in _starts(facts):
        later = [
            other
            for _, other in facts
            if getattr(other, "survey_date", None) == event.survey_date and other.date >= event.date
        ]
        for limit in limits(event.date):
            if start not in limit.after:
                continue
            if limit.step == "idr":
                limit = _by_state(limit, event.idr_days or idr_days)
            due, counted, presumed = _due(limit, start, event)
            if (cut := _first(later, limit.cut_by)) and cut < due:
                due, counted = cut, f"the day that IIDR ended, which is sooner than {counted}"
            closed = _first(later, limit.closed_by)
            found.append(
                Deadline(
                    ccn=ccn,
                    step=limit.step,
                    due=due,
                    authority=limit.authority,
                    name=name,
                    what=limit.what,
                    party=limit.party,
                    status="closed" if closed else "open" if due >= today else "passed",
                    days_left=(due - today).days,
                    weekend=due.weekday() >= 5,
                    survey_date=event.survey_date,
                    notice=start,
                    notice_date=event.date,
                    counted=counted,
                    presumed=presumed,
                    caution=limit.caution,
                    closed_on=closed,
                    event=seq,
                )
            )
    return found


def _starts(facts: Sequence[AnyEntry]) -> Iterator[tuple[str, int, Any]]:
    """A notice that is given again replaces itself. One request for IIDR may name many tags."""
    notices = {
        (e.kind, e.date, e.survey_date): (e.kind, seq, e) for seq, e in facts if e.type == "notice"
    }
    yield from notices.values()
    surveys = {survey for _, _, survey in notices}
    requests = {
        (e.date, e.survey_date): ("iidr_request", seq, e)
        for seq, e in reversed(facts)
        if _act(e) == "dispute IIDR" and e.origin == "user" and e.survey_date in surveys
    }
    yield from requests.values()


def _by_state(limit: Limit, days: int | None) -> Limit:
    if days:
        return limit._replace(days=days)
    caution = f"States differ: if the letter does not say {limit.days} days, enter its idr_days."
    return limit._replace(caution=caution)


def _due(limit: Limit, start: str, event: Any) -> tuple[date, str, bool]:
    letter, span = f"the {STARTS[start]} of {event.date}", timedelta(limit.days)
    if limit.counted == "date":
        return event.date + span, f"{limit.days} days from the date of {letter}", False
    counted = f"{limit.days} days from receipt of {letter}"
    if event.received:
        return event.received + span, f"{counted}, on {event.received}", False
    days, authority = presumed_receipt(event.date)
    counted += (
        f", presumed {days} days later as in {authority}; if it came on the day of its date, "
        f"the limit is {event.date + span}"
    )
    return event.date + timedelta(days) + span, counted, True


def _first(events: Sequence[Any], acts: Sequence[str]) -> date | None:
    return min((event.date for event in events if _act(event) in acts), default=None)


def _act(event: Any) -> str:
    """As the rule file names it."""
    field = {"notice": "kind", "appeal_step": "step"}.get(event.type, "process")
    return f"{event.type} {getattr(event, field, '')}"
