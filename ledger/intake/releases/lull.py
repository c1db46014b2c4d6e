"""Which parts of which homes can sleep through a release: they are neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import compress
from typing import Any, TypeAlias

from ....events.base import TYPES, AnyEntry
from ....events.months import Month, first_day, shift
from ....events.readers.release.snapshot import Listing
from ....projections.facts.context import Context
from ...folding.drift import Drift
from ...folding.refold import drifts_of
from ...folding.sparing import DOMAINS, Asleep, Part, Sparing
from ...store.fingerprints import Fingerprint, fingerprints
from ...store.log import Log
from ...store.repeats import repeatable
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
        self._context = context = _context(log.shared(), month)
        self._earlier = fingerprints(log, self._before) if months[0] == month else {}
        self._digests = {ccn: self._digested(ccn) for ccn in self._earlier}
        # The parts that the release has as the last one did; and of those, the ones that sleep.
        self.unchanged = {
            ccn: _parts(surveys=was.surveys == now[0], figures=was.figures == now[1])
            for ccn, was in self._earlier.items()
            if (now := self._digests[ccn])
        }
        self._asleep: dict[str, Parts] = {}
        self.repeating: dict[str, Peer] = {}  # the homes that are not folded at all
        if context and self.unchanged:
            self._settle(context, months)

    def _digested(self, ccn: str) -> tuple[str, str, str] | None:
        listing, context = self._listings.get(ccn), self._context
        return digests(listing.facts, context.edition.inspection) if listing and context else None

    def _settle(self, context: Context, months: Sequence[Month]) -> None:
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
        alike = all(drift.ends_alike for drift in drifts.values())
        held = repeatable(self._tables.db, month) if alike else set()
        repeating = set()
        for ccn in usual:
            facts, same = self._listings[ccn].facts, self.unchanged[ccn]
            state, covers = facts["state"], covers_of(facts, all_cited=True)
            days = list(map(date.fromordinal, self._earlier[ccn].ageing))
            surveys = (
                "surveys" in same
                and ccn in steady
                and opening.scores_alike
                and not any(drift.stirs_surveys(days) for drift in later)
            )
            figures = (
                "figures" in same
                and not released.stirs_figures(state, covers)
                and not any(drift.stirs_figures(state, None) for drift in later)
            )
            if (
                surveys
                and figures
                and ccn in held
                and self._is_answered_alike(ccn)
                and not opening.stirs_figures(state, covers)
            ):
                repeating.add(ccn)
            elif surveys or figures:
                self._asleep[ccn] = _parts(surveys, figures)
        if repeating:
            _, peers = self._tables.scores(self._before, ())
            self.repeating = {peer.ccn: peer for peer in peers if peer.ccn in repeating}

    def _is_answered_alike(self, ccn: str) -> bool:
        return self._earlier[ccn][:3] == self._digests[ccn]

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
