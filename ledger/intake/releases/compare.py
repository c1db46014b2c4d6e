"""Setting the homes of a state, as a release lists them, against what the log has of them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ....events.base import AnyEntry, Draft, Entry, Event, Origin
from ....events.bookkeeping import Superseded
from ....events.facility import Closure
from ....events.months import Month, first_day, refresh_of, shift
from ....events.readers.release.snapshot import Listing
from ....projections.facts.history import current
from ....projections.rules import Rulebook
from .differences import differences
from .known import Facts, Finding, Known
from .recall import overlaid, recall
from .roster import all_cited, closures, is_present
from .surveys import LISTED_SURVEYS


class Trace:
    """One home's way through the releases, as the log has it and as it should be."""

    def __init__(self, ccn: str, entries: Sequence[AnyEntry], start: Month) -> None:
        self.logged: dict[Month, list[AnyEntry]] = defaultdict(list)
        for entry in current(entries):
            if entry.event.origin == "release":
                self.logged[refresh_of(entry.event.known_on)].append(entry)
        self._as_logged: Known | None = None
        self._logged_until = ""
        self._known = Known(ccn)
        self._replay(self._known, "", shift(start, -1))
        self.pending: list[Event] = []  # the last month's, applied only if another follows

    def known(self) -> Known:
        if self.pending:
            self._known.apply(Entry(0, event) for event in self.pending)
            self.pending = []
        return self._known

    def recalled(self, month: Month) -> Facts | None:
        if month not in self.logged:
            return None
        self._as_logged = self._as_logged or Known(self._known.record.ccn)
        self._replay(self._as_logged, self._logged_until, month)
        self._logged_until = month
        return recall(self._as_logged, self.logged[month], month)

    def _replay(self, known: Known, after: Month, until: Month) -> None:
        months = [month for month in sorted(self.logged) if after < month <= until]
        known.apply(chain.from_iterable(map(self.logged.__getitem__, months)))


class Comparison(NamedTuple):
    month: Month
    listings: Mapping[str, Listing]
    roster: Origin  # of an event that no row of the release stands behind
    # Where a logged event was read, if the month was ingested before.
    earlier: Callable[[int], Origin] | None

    def drafts(self, homes: Mapping[str, Trace]) -> Iterator[Draft]:
        month = self.month
        edition = Rulebook().find(month)
        scored = edition.inspection.cycles if edition else LISTED_SURVEYS
        listed, states, open_homes = {}, {}, {}
        for ccn, home in homes.items():
            record = home.known().record
            facts = home.recalled(month) if self.earlier else None
            if listing := self.listings.get(ccn):
                facts = overlaid(facts, listing.facts) if facts else listing.facts
            states[ccn] = (facts and facts.get("state")) or record.state
            if facts is not None:
                listed[ccn] = facts
            if record.open or (facts is not None and (not record.known or is_present(facts))):
                open_homes[ccn] = states[ccn]
        closed, cited = closures(listed, open_homes), all_cited(listed, states)

        for ccn, home in homes.items():
            findings = list[Finding]()
            if ccn in listed:
                facts = listed[ccn]
                findings += differences(
                    home.known(), facts, month, scored, is_present(facts), ccn in cited
                )
            if ccn in closed:
                findings.append(
                    (Closure(ccn=ccn, date=first_day(month), origin="release"), "roster")
                )
            home.pending = [event for event, _ in findings]
            yield from self._unlogged(ccn, findings, home.logged.get(month, []))

    def _unlogged(
        self, ccn: str, findings: list[Finding], logged: list[AnyEntry]
    ) -> Iterator[Draft]:
        stale = []
        if logged:
            wanted, had = [event for event, _ in findings], [entry.event for entry in logged]
            stale = [entry for entry in logged if entry.event not in wanted]
            findings = [finding for finding in findings if finding[0] not in had]
        where = self.listings[ccn].where if ccn in self.listings else {}
        fallback = next(iter(where.values()), self.roster)
        if stale:
            numbers, day = tuple(entry.seq for entry in stale), first_day(self.month)
            yield Draft(Superseded(ccn=ccn, date=day, origin="release", events=numbers), fallback)
        for found, place in findings:
            origin = where.get(place)
            if origin is None:
                twins = (s for s, e in stale if (e.type, e.date) == (found.type, found.date))
                twin = next(twins, None)
                origin = self.earlier(twin) if twin and self.earlier else fallback
            yield Draft(found, origin)
