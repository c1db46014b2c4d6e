"""Which parts of which homes can sleep through a release: they are neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, TypeAlias

from ....events.base import TYPES, AnyEntry, Entry
from ....events.facility import Facility
from ....events.months import Month, first_day, shift, span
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
    """Made while the read tables still have the release's month as it was folded ahead."""

    def __init__(
        self,
        log: Log,
        tables: Tables,
        listings: Mapping[str, Listing],
        month: Month,
        since: Month,
        last: Month,
    ) -> None:
        self._log, self._tables, self._month, self._before = log, tables, month, shift(since, -1)
        self._earlier = fingerprints(log, self._before) if since == month else {}
        context = _context(log.shared(), month)
        self._rules = context and context.edition.inspection
        self._digests = {
            ccn: found
            for ccn, listing in listings.items()
            if self._rules and (found := digests(listing.facts, self._rules))
        }
        # The parts that the release has as the last one did; and of those, the ones that sleep.
        self.unchanged: dict[str, Parts] = {
            ccn: _parts(was.surveys == now[0], was.figures == now[1])
            for ccn, now in self._digests.items()
            if (was := self._earlier.get(ccn))
        }
        self._asleep = self._sleepers(listings, context, last) if context and self.unchanged else {}
        sleeping = {d: {c for c, p in self._asleep.items() if part in p} for part, d in _each()}
        self.changes = [
            row for row in tables.stored_changes(month) if row[0] in sleeping.get(row[2], ())
        ]

    def _sleepers(
        self, listings: Mapping[str, Listing], context: Context, last: Month
    ) -> dict[str, Parts]:
        month, day = self._month, first_day(self._month)
        drifts = drifts_of(self._log, month, last)
        known = [
            e for e in self._log.shared() if (e.event.origin, e.event.date) != ("release", day)
        ]
        ahead = _context(known, month)
        if not ahead or len(drifts) < len(span(month, last)):
            return {}
        # Its ageing is folded already, so only what the release itself shifts can stir that month.
        released = Drift(ahead, context)
        scores_alike = drifts.pop(month).scores_alike and not context.edition.inspection.frozen_on
        usual = self._tables.scored(month) & self.unchanged.keys()
        restarred = self._tables.restarred(month, month, usual)
        found = {}
        for ccn in usual:
            facts, same = listings[ccn].facts, self.unchanged[ccn]
            days = list(map(date.fromordinal, self._earlier[ccn].ageing))
            found[ccn] = _parts(
                "surveys" in same
                and scores_alike
                and ccn not in restarred
                and not any(drift.stirs_surveys(days) for drift in (released, *drifts.values())),
                "figures" in same
                and not released.stirs_figures(facts["state"], covers_of(facts, all_cited=True))
                and not any(drift.stirs_figures(facts["state"], None) for drift in drifts.values()),
            )
        return found

    def loader(self, ccns: Sequence[str]) -> Callable[[], Loaded]:
        """Read at once, but decoded only when it is called."""
        groups: dict[Parts | None, list[str]] = defaultdict(list)
        for ccn in ccns:
            groups[self._asleep.get(ccn, frozenset()) if ccn in self.unchanged else None].append(
                ccn
            )
        whole = self._log.entries.fetch(groups.pop(None, ()), self._before)
        # The row of a home that is fast asleep has all that it needs, if no older release counts.
        groups[BOTH] = [ccn for ccn in groups[BOTH] if self._earlier[ccn].older]
        partial = [self._fetch(some, parts) for parts, some in groups.items() if some]
        ahead = self._tables.ratings_later(self._month, [c for c in ccns if self._asleep.get(c)])

        def load() -> Loaded:
            events = {ccn: list(entries) for some in (whole, *partial) for ccn, entries in some}
            asleep = {row.ccn: Asleep(self._asleep[row.ccn], row) for row in ahead}
            return {
                c: events[c] if c in events else [self._listed(asleep[c].ahead)] for c in ccns
            }, asleep

        return load

    def _fetch(self, ccns: list[str], asleep: Any) -> Iterator[tuple[str, list[AnyEntry]]]:
        domains = {domain for part in asleep for domain in DOMAINS[part]}
        without = [name for name, kind in TYPES.items() if kind.domain in domains]
        kept = (seq for ccn in ccns for seq in self._earlier[ccn].older)
        return self._log.entries.fetch_part(ccns, self._before, without, kept)

    def _listed(self, row: Rating) -> AnyEntry:
        named = {name: getattr(row, name) for name in ("ccn", "state", "name", "chain", "chain_id")}
        return Entry(0, Facility(date=first_day(self._before), origin="release", **named))

    def fingerprint(self, home: Sparing) -> Fingerprint | None:
        """Once the home is folded."""
        if not (self._rules and home.ccn in self._digests and home.is_as_released):
            return None
        days = (
            self._earlier[home.ccn].ageing
            if "surveys" in self._asleep.get(home.ccn, ())
            else ageing(home.record, self._rules)
        )
        return Fingerprint(*self._digests[home.ccn], days, older(home.record))


def _each() -> Iterator[tuple[Part, str]]:
    return ((part, domain) for part, domains in DOMAINS.items() for domain in domains)


def _parts(surveys: bool, figures: bool) -> Parts:
    return _PARTS[surveys, figures]


_PARTS: dict[tuple[bool, bool], Parts] = {
    (False, False): frozenset(),
    (True, False): frozenset({"surveys"}),
    (False, True): frozenset({"figures"}),
    (True, True): BOTH,
}


def _context(shared: Sequence[AnyEntry], month: Month) -> Context | None:
    context = Context(shared)
    return context if context.advance(month) else None
