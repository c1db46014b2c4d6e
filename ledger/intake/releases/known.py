"""What CMS's releases have said of one home so far. The user's own events play no part."""

from collections.abc import Iterable
from datetime import date
from typing import Any, TypeAlias

from ....events.base import AnyEntry, Event
from ....events.inspection import Citation
from ....projections.facts.inspection import Key
from ....projections.facts.record import Record

Facts: TypeAlias = dict[str, Any]  # what one release says of one home
# An event, and where its source row is: in a table, or with a survey.
Finding: TypeAlias = tuple[Event, str | Key]


class Known:
    def __init__(self, ccn: str) -> None:
        self.record = Record(ccn)
        self.figures: dict[str, Event] = {}  # the latest hours, turnover and measure tables
        self.aged_out: dict[Key, set[str]] = {}  # the tags that CMS's file no longer lists

    def apply(self, entries: Iterable[AnyEntry]) -> None:
        rest = []
        for entry in entries:
            event = entry.event
            if event.domain == "quality":
                self.figures[event.table] = event
            elif event.domain == "staffing":
                self.figures["hours" if event.type == "staffing_hours" else "turnover"] = event
            elif event.type == "aged_out":
                self.aged_out.setdefault((event.survey_date, event.kind), set()).update(event.tags)
            elif event.type != "published":
                rest.append(entry)
                if self.aged_out:
                    self._relist(event)
        self.record.apply(rest)

    def listed(self, key: Key) -> dict[str, Citation]:
        """A survey's citations, as CMS's file last had them."""
        visit, gone = self.record.inspection.visits.get(key), self.aged_out.get(key)
        cited = visit.citations if visit else {}
        return {tag: c for tag, c in cited.items() if tag not in gone} if gone else cited

    def _relist(self, event: Any) -> None:
        if event.type == "survey" and (gone := self.aged_out.get((event.date, event.kind))):
            gone.difference_update(citation.tag for citation in event.citations)

    def standard_dates(self) -> set[date]:
        return {day for day, kind in self.record.inspection.visits if kind == "standard"}
