"""Deadlines in words, for the terminal, the pages and the calendar."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...projections.causes import plural, sentence
from ..terminal import say

if TYPE_CHECKING:
    from ...projections.appeals.deadlines import Deadline

REMINDER = (
    "These dates are a reminder, not legal advice: the notice itself governs. No date is moved "
    "for a weekend or a holiday."
)
_WEEKEND = {5: "Saturday", 6: "Sunday"}


def when(deadline: "Deadline") -> str:
    """Such as "2026-05-09, a Saturday (in 3 days)"."""
    day = f"{deadline.due}" + (
        f", a {_WEEKEND[deadline.due.weekday()]}" if deadline.weekend else ""
    )
    if deadline.closed_on:
        late = ", after it was due" * (deadline.closed_on > deadline.due)
        return f"{day} (closed on {deadline.closed_on}{late})"
    days = plural(abs(deadline.days_left), "day")
    if deadline.status == "passed":
        return f"{day} (passed {days} ago)"
    return f"{day} ({f'in {days}' if deadline.days_left else 'today'})"


def brief(deadline: "Deadline") -> str:
    presumed = " Receipt is presumed, so it may be sooner." * deadline.presumed
    return f"{when(deadline)}: {deadline.what}.{presumed}"


def basis(deadline: "Deadline") -> str:
    """How the date was reached, and on whose authority."""
    caution = deadline.caution * (deadline.status == "open")
    return (
        f"Survey of {deadline.survey_date}. {sentence(deadline.counted)} {deadline.authority}. "
        f"{caution}"
    ).strip()


def print_deadlines(found: Sequence["Deadline"]) -> None:
    for ccn, name in dict.fromkeys((deadline.ccn, deadline.name) for deadline in found):
        say(f"{ccn} {name or ''}")
        for deadline in (deadline for deadline in found if deadline.ccn == ccn):
            say(f"{when(deadline)}: {deadline.step}", indent=2, hang=2)
            say(f"{deadline.what}.", indent=4)
            say(basis(deadline), indent=4)
        say()


def print_open_deadlines(found: Sequence["Deadline"]) -> None:
    """Under one home's rating."""
    if found:
        say()
        say(f"Deadlines (`fivestar deadlines {found[0].ccn}` says how each is counted)")
        for deadline in found:
            say(brief(deadline), indent=2, hang=2)
        say(REMINDER, indent=2)
