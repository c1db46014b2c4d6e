"""Which parts of which homes can sleep through a release: they are neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import compress
from typing import Any, TypeAlias

from ....events.base import TYPES, AnyEntry, Entry
from ....events.facility import Facility
from ....events.months import Month, first_day, shift
from ....events.readers.release.snapshot import Listing
from ....projections.facts.context import Context
from ....projections.fold.rating import Rating
from ...folding.drift import Drift
from ...folding.refold import drifts_of
from ...folding.sparing import DOMAINS, Asleep, Part, Sparing
from ...store.fingerprints import Fingerprint, fingerprints
from ...store.log import Log
from ...store.tables import Tables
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
        self._context = context = _context(log.shared(), month)
        self._earlier = fingerprints(log, self._before) if months[0] == month else {}
        self._digests = {ccn: self._digested(ccn) for ccn in self._earlier}
        # The parts that the release has as the last one did; and of those, the ones that sleep.
        self.unchanged = {
            ccn: _parts(surveys=was.surveys == now[0], figures=was.figures == now[1])
            for ccn, was in self._earlier.items()
            if (now := self._digests[ccn])
        }
        self._asleep = dict(self._sleepers(context, months)) if context and self.unchanged else {}

    def _digested(self, ccn: str) -> tuple[str, str] | None:
        listing, context = self._listings.get(ccn), self._context
        return digests(listing.facts, context.edition.inspection) if listing and context else None

    def _sleepers(self, context: Context, months: Sequence[Month]) -> Iterator[tuple[str, Parts]]:
        month, own = self._month, ("release", first_day(self._month))
        drifts = drifts_of(self._log, month, months[-1])
        known = [e for e in self._log.shared() if (e.event.origin, e.event.date) != own]
        ahead = _context(known, month)
        if not ahead or ahead.edition.rules != context.edition.rules or len(drifts) < len(months):
            return
        # The month itself is folded already, so only its release's averages can stir it.
        released, (opening, *later) = Drift(ahead, context), drifts.values()
        usual = self._tables.scored(month) & self.unchanged.keys()
        steady = usual - self._tables.restarred(month, month, usual)  # whose causes quote no line
        for ccn in usual:
            facts, same = self._listings[ccn].facts, self.unchanged[ccn]
            days = list(map(date.fromordinal, self._earlier[ccn].ageing))
            surveys = (
                "surveys" in same
                and ccn in steady
                and opening.scores_alike
                and not any(drift.stirs_surveys(days) for drift in later)
            )
            figures = (
                "figures" in same
                and not released.stirs_figures(facts["state"], covers_of(facts, all_cited=True))
                and not any(drift.stirs_figures(facts["state"], None) for drift in later)
            )
            if surveys or figures:
                yield ccn, _parts(surveys, figures)

    def changes(self) -> list[tuple[Any, ...]]:
        """The stored rows that explain the month's moves in the parts that sleep."""
        rows = self._tables.stored_changes(self._month)
        return [row for row in rows if row[2] in _domains(self._asleep.get(row[0], frozenset()))]

    def loader(self, ccns: Sequence[str]) -> Callable[[], Loaded]:
        """Read at once, but decoded only when it is called."""
        sleepers: dict[Parts, list[str]] = defaultdict(list)
        for ccn in filter(self.unchanged.__contains__, ccns):
            parts = self._asleep.get(ccn, frozenset())
            if parts != BOTH or self._earlier[ccn].older:  # else its row has all that it needs
                sleepers[parts].append(ccn)
        read = [self._fetch(some, parts) for parts, some in sleepers.items()]
        read.append(self._log.entries.fetch(set(ccns) - self.unchanged.keys(), self._before))
        ahead = self._tables.ratings_later(self._month, self._asleep.keys() & ccns)

        def load() -> Loaded:
            events = {ccn: list(entries) for some in read for ccn, entries in some}
            asleep = {row.ccn: Asleep(self._asleep[row.ccn], row) for row in ahead}
            events |= {c: [self._listed(asleep[c].ahead)] for c in asleep.keys() - events.keys()}
            return {ccn: events[ccn] for ccn in ccns}, asleep

        return load

    def _fetch(self, ccns: list[str], asleep: Parts) -> Iterator[tuple[str, list[AnyEntry]]]:
        without = [name for name, kind in TYPES.items() if kind.domain in _domains(asleep)]
        kept = (seq for ccn in ccns for seq in self._earlier[ccn].older)
        return self._log.entries.fetch_part(ccns, self._before, without, kept)

    def _listed(self, row: Rating) -> AnyEntry:
        named = {name: getattr(row, name) for name in ("ccn", "state", "name", "chain", "chain_id")}
        return Entry(0, Facility(date=first_day(self._before), origin="release", **named))

    def fingerprint(self, home: Sparing) -> Fingerprint | None:
        """For the next release, once the home is folded."""
        ccn, record = home.ccn, home.record
        found = self._digests.get(ccn) or self._digested(ccn)
        if not (found and self._context and home.is_as_released):
            return None
        if "surveys" in self._asleep.get(ccn, ()):
            return Fingerprint(*found, self._earlier[ccn].ageing, older(record))
        return Fingerprint(*found, ageing(record, self._context.edition.inspection), older(record))


@cache
def _parts(surveys: bool, figures: bool) -> Parts:
    return frozenset(compress(DOMAINS, (surveys, figures)))


@cache
def _domains(parts: Parts) -> set[str]:
    return {domain for part in parts for domain in DOMAINS[part]}


def _context(shared: Sequence[AnyEntry], month: Month) -> Context | None:
    context = Context(shared)
    return context if context.advance(month) else None
