"""Setting the homes of a state, as a release lists them, against what the log has of them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from ....events.base import Draft, Origin
from ....events.bookkeeping import Redated, Superseded
from ....events.facility import Closure
from ....events.months import Month, first_day
from ....events.readers.release.snapshot import Listing
from ....projections.rules import Rulebook
from .differences import differences, published
from .known import Facts, Finding
from .reissue import reissued
from .roster import all_cited, closures, is_present
from .surveys import LISTED_SURVEYS
from .trace import Trace


class Implied(NamedTuple):
    """What a release says of each home, and what follows from its lists as a whole."""

    listed: Mapping[str, Facts]
    closed: set[str]
    cited: set[str]  # in full, even if that is not at all


class Comparison(NamedTuple):
    month: Month
    listings: Mapping[str, Listing]
    roster: Origin  # of an event that no row of the release stands behind
    origin_of: Callable[[int], Origin]  # where a logged event was read
    # If the listings lie over what the log has of this month: the tables that they give whole.
    reissue: Collection[str] | None
    short: list[str]  # is given the homes whose citations were too few to be used

    def implied(self, homes: Mapping[str, Trace | None]) -> Implied:
        """From all of a state's homes. One without a trace is open, and listed with its state."""
        listed, states, open_homes = self._listed(homes), {}, {}
        for ccn, home in homes.items():
            if not home:
                states[ccn] = open_homes[ccn] = listed[ccn]["state"]
                continue
            record, facts = home.known().record, listed.get(ccn)
            states[ccn] = (facts and facts.get("state")) or record.state
            if record.open or (facts is not None and (not record.known or is_present(facts))):
                open_homes[ccn] = states[ccn]
        return Implied(listed, closures(listed, open_homes), all_cited(listed, states))

    def as_logged(self, homes: Mapping[str, Trace]) -> Implied:
        """For some of a state's homes, where the others imply of them what they did before."""
        logged = {ccn: home.logged.get(self.month, ()) for ccn, home in homes.items()}
        closed = {ccn for ccn, own in logged.items() if any(e.type == "closure" for _, e in own)}
        cited = {ccn for ccn, home in homes.items() if "citations" in home.covers(self.month)}
        return Implied(self._listed(homes), closed, cited)

    def drafts(
        self,
        homes: Mapping[str, Trace | None],
        implied: Implied | None = None,
        unchanged: Mapping[str, Collection[str]] = {},
    ) -> Iterator[Draft]:
        """A home needs no trace if all its parts are known to be `unchanged`."""
        month, (listed, closed, cited) = self.month, implied or self.implied(homes)
        edition = Rulebook().find(month)
        scored = edition.inspection.cycles if edition else LISTED_SURVEYS
        for ccn, home in homes.items():
            if not home:
                event = published(ccn, listed[ccn], month, ccn in cited)
                yield Draft(event, self._origin(ccn, "provider"))
                continue
            findings = list[Finding]()
            if ccn in listed:
                facts, same = listed[ccn], unchanged.get(ccn, ())
                findings += differences(home.known(), facts, month, scored, ccn in cited, same)
            if ccn in closed:
                findings.append(
                    (Closure(ccn=ccn, date=first_day(month), origin="release"), "roster")
                )
            yield from self._unlogged(ccn, findings, home)

    def _origin(self, ccn: str, place: object = None) -> Origin:
        """The home's row in a table, or else its first."""
        where = self.listings[ccn].where if ccn in self.listings else {}
        return where.get(place) or next(iter(where.values()), self.roster)

    def _listed(self, homes: Mapping[str, Trace | None]) -> dict[str, Facts]:
        given = {ccn: self.listings[ccn].facts for ccn in homes if ccn in self.listings}
        if self.reissue is None:
            return given
        earlier = {
            c: was for c, home in homes.items() if home and (was := home.recalled(self.month))
        }
        listed, short = reissued(earlier, given, self.reissue)
        self.short.extend(short)
        return listed

    def _unlogged(self, ccn: str, findings: list[Finding], home: Trace) -> Iterator[Draft]:
        stale, early, missing = home.settle(self.month, findings)
        where = self.listings[ccn].where if ccn in self.listings else {}
        fallback, day = self._origin(ccn), first_day(self.month)
        if stale:
            yield Draft(Superseded(ccn=ccn, date=day, origin="release", events=stale), fallback)
        if early:
            yield Draft(Redated(ccn=ccn, date=day, origin="release", events=early), fallback)
        for found, place in missing:
            origin = where.get(place)
            if origin is None:
                twin = home.superseded_like(found)
                origin = self.origin_of(twin) if twin else fallback
            yield Draft(found, origin)
