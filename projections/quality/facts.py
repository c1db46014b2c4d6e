"""Where a home's latest value of each measure came from."""

from ...events.base import Entry
from ...events.quality import MEASURE_TABLES, QmRefresh


class QualityFacts:
    def __init__(self) -> None:
        self.sources: dict[str, Entry[QmRefresh]] = {}  # by code; replaced, never changed
        self.typed = False  # whether any are the user's own

    def apply(self, entry: Entry[QmRefresh]) -> None:
        event = entry.event
        kept = self.sources
        if event.table and kept:
            kept = {code: e for code, e in kept.items() if MEASURE_TABLES.get(code) != event.table}
        self.sources = kept | dict.fromkeys((*event.values, *event.quarters), entry)
        self.typed |= event.origin == "user"
