"""A home's latest staffing figures, and all that it has submitted."""

from ...events.base import AnyEntry, Entry
from ...events.staffing import OscarStaffing, StaffingHours, Turnover
from .filings import Filings


class StaffingFacts:
    def __init__(self) -> None:
        self.hours: Entry[StaffingHours] | None = None
        self.published_hours: Entry[StaffingHours] | None = None  # the latest from a release
        self.turnover: Entry[Turnover] | None = None
        self.oscar: Entry[OscarStaffing] | None = None
        self.filings: Filings | None = None

    def apply(self, entry: AnyEntry) -> None:
        if entry.event.type == "staffing_hours":
            self.hours = entry
            if entry.event.origin == "release":
                self.published_hours = entry
        elif entry.event.type == "turnover":
            self.turnover = entry
        elif entry.event.type == "oscar_staffing":
            self.oscar = entry
        elif hasattr(entry.event, "quarter"):
            self.filings = self.filings or Filings()
            self.filings.apply(entry)
