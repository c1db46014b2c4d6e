"""Where a home's latest value of each measure came from."""

from attrs import evolve

from ...events.base import Entry
from ...events.quality import MEASURE_TABLES, QmRefresh, Sample


class QualityFacts:
    def __init__(self) -> None:
        self.sources: dict[str, Entry[QmRefresh]] = {}  # by code; replaced, never changed
        self.typed = False  # whether any are the user's own

    def apply(self, entry: Entry[QmRefresh]) -> None:
        event = entry.event
        kept = self.sources
        if event.table and kept:
            kept = {code: e for code, e in kept.items() if MEASURE_TABLES.get(code) != event.table}
        if event.quarters:
            joined = {code: self._joined(code, new) for code, new in event.quarters.items()}
            entry = Entry(entry.seq, evolve(event, quarters=joined))
        self.sources = kept | dict.fromkeys((*event.values, *event.quarters), entry)
        self.typed |= event.origin == "user"

    def _joined(self, code: str, new: tuple[Sample, ...]) -> tuple[Sample, ...]:
        """Samples that name their quarters add to the earlier ones that do."""
        if not all(sample.quarter for sample in new):
            return new
        earlier = self.sources[code].event.quarters.get(code, ()) if code in self.sources else ()
        named = {sample.quarter: sample for sample in (*earlier, *new) if sample.quarter}
        return tuple(named[quarter] for quarter in sorted(named))
