"""A home's latest staffing figures."""

from ...events.base import AnyEntry, Entry
from ...events.staffing import OscarStaffing, StaffingHours, Turnover


class StaffingFacts:
    def __init__(self) -> None:
        self.hours: Entry[StaffingHours] | None = None
        self.turnover: Entry[Turnover] | None = None
        self.oscar: Entry[OscarStaffing] | None = None

    def apply(self, entry: AnyEntry) -> None:
        if entry.event.type == "staffing_hours":
            self.hours = entry
        elif entry.event.type == "turnover":
            self.turnover = entry
        elif entry.event.type == "oscar_staffing":
            self.oscar = entry
