"""All that is known of one home: the first fold, from events to facts."""

from collections.abc import Iterable
from datetime import date

from ...events.base import AnyEntry, Entry
from ...events.months import Month, refresh_of
from ...events.release import Published
from ...events.states import state_of
from .inspection import InspectionFacts
from .quality import QualityFacts
from .staffing import StaffingFacts


class Record:
    def __init__(self, ccn: str) -> None:
        self.ccn = ccn
        self.state = state_of(ccn) or ""
        self.name: str | None = None
        self.chain: str | None = None
        self.chain_id: str | None = None
        self.special_focus = False
        self.inspection = InspectionFacts()
        self.staffing = StaffingFacts()
        self.quality = QualityFacts()
        self.audits: list[AnyEntry] = []
        self.published: Entry[Published] | None = None
        # By fact: the last release to cover it. A release that does not says nothing of it.
        self.last_release: dict[str, Entry[Published]] = {}
        self._listed: date | None = None
        self._closed: date | None = None
        self._focus_date = date.min

    @property
    def known(self) -> bool:
        return self._listed is not None

    @property
    def open(self) -> bool:
        return self._listed is not None and (self._closed is None or self._listed > self._closed)

    def last_covered(self, fact: str) -> Month:
        """The last refresh whose release covered a fact; "" if none has."""
        entry = self.last_release.get(fact)
        return refresh_of(entry.event.known_on) if entry else ""

    def last_stated(self, fact: str, entry: AnyEntry) -> Month:
        """When an event's figures were last given: a release that repeats them logs no other."""
        return max(self.last_covered(fact), refresh_of(entry.event.known_on))

    def in_release(self, month: Month) -> bool:
        return self.published is not None and refresh_of(self.published.event.known_on) == month

    def reach(self, month: Month) -> None:
        """A release that scores the home is the record of its month, so typed surveys wait."""
        facts, cited = self.inspection, self.last_covered("citations")
        released = cited and month in (cited, self.last_covered("scores"))
        facts.waiting = facts.unlisted() if released else set()

    def apply(self, entries: Iterable[AnyEntry]) -> None:
        inspections = []
        for entry in entries:
            domain = entry.event.domain
            if domain == "inspection":
                inspections.append(entry)
            elif domain == "published":
                self.published = entry
                self.last_release.update(dict.fromkeys(entry.event.covers, entry))
            elif domain == "quality":
                self.quality.apply(entry)
            elif domain == "staffing":
                self.staffing.apply(entry)
            elif domain == "audit":
                self.audits.append(entry)
            elif domain == "facility":
                self._stand(entry)
        if inspections:
            self.inspection.apply(inspections)

    def _stand(self, entry: AnyEntry) -> None:
        event = entry.event
        if event.type == "facility":
            self._listed = event.known_on
            self.state = event.state or self.state
            for field in ("name", "chain", "chain_id"):
                if (value := getattr(event, field)) is not None:
                    setattr(self, field, value or None)
        elif event.type == "closure":
            self._closed = event.known_on
        elif event.date >= self._focus_date:
            self.special_focus, self._focus_date = event.status == "entered", event.date
