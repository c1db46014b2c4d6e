"""Checking the demonstration's new events against the ledger, and against each other."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from attrs import asdict

from ....events.base import AnyEntry, Draft, Entry
from ....events.errors import Problem
from ....events.states import STATE_NAMES
from ....events.vbp import BASE_YEAR, Enrolment, Totals, Year
from ....projections.facts.history import standing
from ....projections.vbp.facts import NO_BASE_YEAR, home_state, years_of
from ...store.log import Log
from .known import logged

Faults = Iterator[tuple[int, str]]  # an event's number, and the cause


def problems(log: Log, drafts: Sequence[Draft]) -> list[Problem]:
    numbered = dict(enumerate(drafts, log.head()[0] + 1))
    after = standing([*logged(log), *(Entry(seq, d.event) for seq, d in numbered.items())])
    new = [entry for entry in after if entry.seq in numbered]
    causes: dict[str, Problem] = {}  # each told once, where it first arises
    for seq, cause in (*_negatives(new), *_groups(new, after), *_years(new, after), *_twice(new)):
        file, _, line = numbered[seq].origin
        causes.setdefault(cause, Problem(cause, file, line))
    return list(causes.values())


def _negatives(new: Sequence[AnyEntry]) -> Faults:
    for seq, event in new:
        for name, value in asdict(event, recurse=False).items():
            if isinstance(value, int | Decimal) and value < 0:
                yield seq, f"{name}: {value} is negative"


def _groups(new: Sequence[AnyEntry], after: Sequence[AnyEntry]) -> Faults:
    enrolments = [event for _, event in after if isinstance(event, Enrolment)]
    groups = {(each.ccn, each.group) for each in enrolments}
    homes = {ccn for ccn, _ in groups}
    compared = {home_state(each) for each in enrolments if each.group == "comparison"}
    for seq, event in reversed(new):
        if not isinstance(event, Enrolment):
            continue
        if {(event.ccn, "demonstration"), (event.ccn, "comparison")} <= groups:
            yield seq, f"home {event.ccn} is in both groups; to move it, correct its enrolment"
    for seq, event in new:
        if isinstance(event, Enrolment):
            if (state := home_state(event)) not in STATE_NAMES:
                yield seq, f"home {event.ccn} needs a state"
            elif state not in compared:
                yield seq, f"the comparison group of {state} is empty; enrol both groups together"
        elif not isinstance(event, Year) and event.ccn not in homes:
            yield seq, f"home {event.ccn} is in neither group; enrol it first"


def _years(new: Sequence[AnyEntry], after: Sequence[AnyEntry]) -> Faults:
    every = [entry for entry in after if isinstance(entry.event, Year)]
    for seq, year in new:
        if not isinstance(year, Year):
            continue
        if any(n < seq and (y.state, y.year) == (year.state, year.year) for n, y in every):
            yield seq, f"{year.name} is already set; to change it, correct that event"
        for state in [year.state] if year.state else {y.state for _, y in every}:
            years = years_of(state, every)
            before, later = years.get(year.year - 1), years.get(year.year + 1)
            if years[year.year] is not year:
                continue
            if BASE_YEAR not in years:
                yield seq, f"{state or 'the demonstration'} {NO_BASE_YEAR}"
            elif year.year > BASE_YEAR and not before:
                yield seq, f"{year.name} needs a year {year.year - 1} before it"
            for first, second in ((before, year), (year, later)):
                if first and second and second.first <= first.last:
                    yield seq, f"{second.name} begins before {first.name} ends, on {first.last}"


def _twice(new: Sequence[AnyEntry]) -> Faults:
    """Of two totals for one quarter, only one that says when it became known is a revision."""
    seen = set()
    for seq, event in new:
        if isinstance(event, Totals):
            key = (event.slot, event.known_on if event.known_on > event.date else None)
            if key in seen:
                yield (
                    seq,
                    f"a second {event.type} of home {event.ccn} in the quarter of {event.date}",
                )
            seen.add(key)
