"""Who takes part and what is known of them: the first fold, from events to states."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from attrs import Factory, define

from ...events.base import AnyEntry, HomeEvent
from ...events.errors import Refused
from ...events.states import state_of
from ...events.vbp import BASE_YEAR, Enrolment, Group, Totals, Year
from ..causes import listing
from ..facts.inspection import InspectionFacts
from .measures import Figure

E = TypeVar("E", bound=HomeEvent)

NO_BASE_YEAR = 'has no base year: add a vbp_year event with "year": 0'


@define
class Home:
    ccn: str
    group: Group
    name: str | None
    entries: list[AnyEntry]  # its totals and life-safety citations, by date
    inspection: InspectionFacts = Factory(InspectionFacts)
    residents: Decimal | None = None
    figures: dict[int, dict[str, Figure]] = Factory(dict)  # by year, if stand-ins are asked for

    def of(self, kind: type[E], year: Year | None = None) -> list[E]:
        found: list[E] = self._by_type.get(kind, [])
        return (
            [event for event in found if year.first <= event.date <= year.last] if year else found
        )

    @cached_property
    def _by_type(self) -> dict[type, list[Any]]:
        found = defaultdict(list)
        for _, event in self.entries:
            found[type(event)].append(event)
        return found


class State(NamedTuple):
    code: str
    years: dict[int, Year]
    homes: list[Home]
    stand_ins: bool = False

    def group(self, group: Group) -> list[Home]:
        return [home for home in self.homes if home.group == group]

    def year(self, number: int | None = None) -> Year:
        """By default, the latest for which a home has figures."""
        if BASE_YEAR not in self.years:
            raise Refused(f"{self.code} {NO_BASE_YEAR}")
        if number is None:
            number = max(filter(self.has_figures, self.years), default=BASE_YEAR)
        if number not in self.years:
            known = listing([str(year) for year in sorted(self.years)])
            raise Refused(f"{self.code} has no year {number}; it has {known}")
        return self.years[number]

    def has_figures(self, number: int) -> bool:
        if any(home.figures.get(number) for home in self.homes):
            return True
        events = (event for home in self.homes for _, event in reversed(home.entries))
        return any(e.date in self.years[number] and isinstance(e, Totals) for e in events)


def home_state(enrolment: Enrolment) -> str | None:
    return enrolment.state or state_of(enrolment.ccn)


def years_of(state: str | None, entries: Iterable[AnyEntry]) -> dict[int, Year]:
    """A state's own years lie over those set for every state."""
    years = [e for _, e in entries if isinstance(e, Year) and e.state in (None, state)]
    return {year.year: year for year in sorted(years, key=lambda year: bool(year.state))}


def latest(entries: Iterable[AnyEntry]) -> dict[tuple[str, ...], AnyEntry]:
    """The totals that were last known for each slot."""
    ordered = sorted(entries, key=lambda entry: (entry.event.known_on, entry.seq))
    return {entry.event.slot: entry for entry in ordered if isinstance(entry.event, Totals)}


def states_of(entries: Sequence[AnyEntry]) -> dict[str, State]:
    """From the demonstration's standing events."""
    enrolled: dict[str, Enrolment] = {}
    years: list[AnyEntry] = []
    figures: dict[str, list[AnyEntry]] = defaultdict(list)
    for entry in entries:
        event = entry.event
        if isinstance(event, Enrolment):
            if enrolled.get(event.ccn, event).group != event.group:
                raise Refused(f"home {event.ccn} is in both groups; retract one enrolment")
            enrolled[event.ccn] = event
        elif isinstance(event, Year):
            years.append(entry)
        elif not isinstance(event, Totals):
            figures[event.ccn].append(entry)
    for entry in latest(entries).values():
        figures[entry.event.ccn].append(entry)

    states: dict[str, State] = {}
    for ccn, enrolment in sorted(enrolled.items()):
        code = home_state(enrolment) or ""
        if code not in states:
            states[code] = State(code, years_of(code, years), [])
        by_date = sorted(figures[ccn], key=lambda entry: (entry.event.date, entry.seq))
        home = Home(ccn, enrolment.group, enrolment.name, by_date, residents=enrolment.residents)
        states[code].homes.append(home)
    return dict(sorted(states.items()))
