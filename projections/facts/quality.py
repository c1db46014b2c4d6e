"""Where a home's latest value of each measure came from."""

from decimal import Decimal

from attrs import evolve

from ...events.base import Entry
from ...events.quality import MEASURE_TABLES, QmRefresh, Sample


class QualityFacts:
    def __init__(self) -> None:
        self.sources: dict[str, Entry[QmRefresh]] = {}  # by code; replaced, never changed
        self.previews: dict[str, tuple[Sample, ...]] = {}  # likewise
        self.typed = False  # whether any are the user's own

    def apply(self, entry: Entry[QmRefresh]) -> None:
        event = entry.event
        if event.preview:
            self._preview(entry)
            return
        kept = self.sources
        if event.local:
            own = {code: value for code, value in event.values.items() if not self._is_cms(code)}
            if not own:
                return
            entry = Entry(entry.seq, event := evolve(event, values=own))
        if event.table and kept:
            kept = {code: e for code, e in kept.items() if MEASURE_TABLES.get(code) != event.table}
        if event.quarters:
            joined = {code: self._joined(code, new) for code, new in event.quarters.items()}
            entry = Entry(entry.seq, evolve(event, quarters=joined))
        self.sources = kept | dict.fromkeys((*event.values, *event.quarters), entry)
        self.typed |= event.origin == "user"

    def _is_cms(self, code: str) -> bool:
        held = self.sources.get(code)
        return bool(
            held and held.event.origin == "release" and held.event.values.get(code) is not None
        )

    def _preview(self, entry: Entry[QmRefresh]) -> None:
        """Keep each measure's own quarters beside CMS's figures, which they are to join."""
        self.typed = True
        for code, new in entry.event.quarters.items():
            self.previews = self.previews | {code: (*self.previews.get(code, ()), *new)}
            held = self.sources[code].event if code in self.sources else None
            if held and held.origin == "release" and held.known_on >= entry.event.known_on:
                continue  # CMS has scored that quarter itself
            own = {code: self.previews[code]}
            event = evolve(entry.event, quarters=own)
            if held:
                value = held.values.get(code)
                typed = () if held.preview else held.quarters.get(code, ())
                event = evolve(
                    event,
                    quarters={code: (*(s for s in typed if s.quarter), *own[code])},
                    values={} if value is None else {code: min(value, Decimal(100))},
                    scores=held.scores,
                    through=held.through,
                )
            self.sources = self.sources | {code: Entry(entry.seq, event)}

    def _joined(self, code: str, new: tuple[Sample, ...]) -> tuple[Sample, ...]:
        """Samples that name their quarters add to the earlier ones that do."""
        if not all(sample.quarter for sample in new):
            return new
        earlier = self.sources[code].event.quarters.get(code, ()) if code in self.sources else ()
        named = {sample.quarter: sample for sample in (*earlier, *new) if sample.quarter}
        return tuple(named[quarter] for quarter in sorted(named))
