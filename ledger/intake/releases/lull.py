"""Which parts of which homes can sleep through a release: they are neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import compress
from typing import Any, TypeAlias

from ....events.base import TYPES, AnyEntry
from ....events.months import Month, shift
from ....events.readers.release.snapshot import Listing
from ....projections.facts.context import Context
from ...folding.calm import Calm
from ...folding.sparing import DOMAINS, Asleep, Part, Sparing
from ...store.fingerprints import Digests, Fingerprint, fingerprints
from ...store.log import Log
from ...store.tables import Peer, Tables
from .differences import covers_of
from .fingerprints import ageing, digests, older

Parts: TypeAlias = frozenset[Part]
Loaded: TypeAlias = tuple[dict[str, list[AnyEntry]], dict[str, Asleep]]  # by CCN

BOTH: Parts = frozenset(DOMAINS)


class Lull:
    """For a fold of `months`, made while the first is still stored as it was folded ahead."""

    def __init__(
        self,
        log: Log,
        tables: Tables,
        listings: Mapping[str, Listing],
        month: Month,
        months: Sequence[Month],
    ) -> None:
        self._log, self._tables, self._listings = log, tables, listings
        self._month, self._before = month, shift(months[0], -1)
        context = Context(log.shared())
        self._rules = context.edition.inspection if context.advance(month) else None
        self._earlier = fingerprints(log, self._before) if months[0] == month else {}
        self._digests = {ccn: self._digested(ccn) for ccn in self._earlier}
        # The parts that the release has as the last one did; and of those, the ones that sleep.
        self.unchanged = {
            ccn: _parts(
                surveys=was.digests.surveys == now.surveys,
                figures=was.digests.figures == now.figures,
            )
            for ccn, was in self._earlier.items()
            if (now := self._digests[ccn])
        }
        self._asleep: dict[str, Parts] = {}
        self.repeating: dict[str, Peer] = {}  # the homes that are not folded at all
        if self.unchanged and (calm := Calm.of(log, tables, months)):
            self._settle(calm)

    def _digested(self, ccn: str) -> Digests | None:
        listing = self._listings.get(ccn)
        return digests(listing.facts, self._rules) if listing and self._rules else None

    def _settle(self, calm: Calm) -> None:
        repeating = set()
        for ccn, same in self.unchanged.items():
            facts, was = self._listings[ccn].facts, self._earlier[ccn]
            home = ccn, facts["state"], covers_of(facts, all_cited=True)
            days = list(map(date.fromordinal, was.ageing))
            parts = _parts(
                surveys="surveys" in same and calm.keeps_surveys(ccn, days),
                figures="figures" in same and calm.keeps_figures(*home),
            )
            if parts == BOTH and was.digests == self._digests[ccn] and calm.repeats(*home):
                repeating.add(ccn)
            elif parts:
                self._asleep[ccn] = parts
        _, peers = self._tables.scores(self._before, ()) if repeating else ((), [])
        self.repeating = {peer.ccn: peer for peer in peers if peer.ccn in repeating}

    def changes(self) -> list[tuple[Any, ...]]:
        """The stored rows that explain the month's moves in the parts that sleep."""
        rows = self._tables.stored_changes(self._month)
        return [row for row in rows if row[2] in _domains(self._asleep.get(row[0], frozenset()))]

    def loader(self, ccns: Sequence[str]) -> Callable[[], Loaded]:
        """Read at once, but decoded only when it is called. A home that repeats has no events."""
        sleepers: dict[Parts, list[str]] = defaultdict(list)
        for ccn in ccns:
            if ccn in self.unchanged and ccn not in self.repeating:
                sleepers[self._asleep.get(ccn, frozenset())].append(ccn)
        read = [self._fetch(some, parts) for parts, some in sleepers.items()]
        read.append(self._log.entries.fetch(set(ccns) - self.unchanged.keys(), self._before))
        ahead = self._tables.ratings_later(self._month, self._asleep.keys() & ccns)

        def load() -> Loaded:
            events = {ccn: list(entries) for some in read for ccn, entries in some}
            asleep = {row.ccn: Asleep(self._asleep[row.ccn], row) for row in ahead}
            return {ccn: events.get(ccn, []) for ccn in ccns}, asleep

        return load

    def _fetch(self, ccns: list[str], asleep: Parts) -> Iterator[tuple[str, list[AnyEntry]]]:
        without = [name for name, kind in TYPES.items() if kind.domain in _domains(asleep)]
        kept = (seq for ccn in ccns for seq in self._earlier[ccn].older)
        return self._log.entries.fetch_part(ccns, self._before, without, kept)

    def fingerprints(self, folded: Iterable[tuple[str, Fingerprint]]) -> dict[str, Fingerprint]:
        """Those of all homes, for the next release."""
        return {ccn: self._earlier[ccn] for ccn in self.repeating} | dict(folded)

    def fingerprint(self, home: Sparing) -> Fingerprint | None:
        """Once the home is folded."""
        ccn, record = home.ccn, home.record
        found = self._digests.get(ccn) or self._digested(ccn)
        if not (found and self._rules and home.is_as_released):
            return None
        if "surveys" in self._asleep.get(ccn, ()):
            return Fingerprint(found, self._earlier[ccn].ageing, older(record))
        return Fingerprint(found, ageing(record, self._rules), older(record))


@cache
def _parts(surveys: bool, figures: bool) -> Parts:
    return frozenset(compress(DOMAINS, (surveys, figures)))


@cache
def _domains(parts: Parts) -> set[str]:
    return {domain for part in parts for domain in DOMAINS[part]}
