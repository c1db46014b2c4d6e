"""What CMS's releases have said of one home so far. The user's own events play no part."""

from collections.abc import Iterable
from datetime import date

from ...events.base import AnyEntry, Event
from ...events.inspection import Citation, Kind
from ...events.months import Month
from ...projections.inspection.cycles import year_of
from ...projections.record import Record

LISTED_SURVEYS = 3  # standard surveys in CMS's citations file
LISTED_YEARS = 3  # of complaints


class Known:
    def __init__(self, ccn: str) -> None:
        self.record = Record(ccn)
        self.figures: dict[str, Event] = {}  # the latest hours, turnover and measure tables

    def apply(self, entries: Iterable[AnyEntry]) -> None:
        rest = []
        for entry in entries:
            event = entry.event
            if event.domain == "quality":
                self.figures[event.table] = event
            elif event.domain == "staffing":
                self.figures["hours" if event.type == "staffing_hours" else "turnover"] = event
            else:
                rest.append(entry)
        self.record.apply(rest)

    def standard_dates(self) -> set[date]:
        return {day for day, kind in self.record.inspection.visits if kind == "standard"}


class Scope:
    """The citations that a month's file must still list. Any other may have just aged out."""

    def __init__(self, standard_dates: Iterable[date], month: Month, scored: int) -> None:
        latest = sorted(standard_dates, reverse=True)
        self._scored, self._listed = latest[:scored], latest[:LISTED_SURVEYS]
        self._month = month

    def holds(self, day: date, kind: Kind, citation: Citation) -> bool:
        recent = year_of(day, self._month) <= LISTED_YEARS
        if kind != "standard":
            return recent
        return day in self._scored or (citation.also_complaint and recent and day in self._listed)
