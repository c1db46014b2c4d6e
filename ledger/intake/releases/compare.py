"""Setting the homes of a state, as a release lists them, against what the log has of them."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from ....events.base import Draft, Origin
from ....events.bookkeeping import Redated, Superseded
from ....events.facility import Closure
from ....events.months import Month, first_day
from ....events.readers.release.snapshot import Listing
from ....projections.rules import Rulebook
from .differences import differences
from .known import Facts, Finding
from .reissue import reissued
from .roster import all_cited, closures, is_present
from .surveys import LISTED_SURVEYS
from .trace import Trace


class Comparison(NamedTuple):
    month: Month
    listings: Mapping[str, Listing]
    roster: Origin  # of an event that no row of the release stands behind
    origin_of: Callable[[int], Origin]  # where a logged event was read
    # If the listings lie over what the log has of this month: the tables that they give whole.
    reissue: Collection[str] | None
    short: list[str]  # is given the homes whose citations were too few to be used

    def drafts(self, homes: Mapping[str, Trace]) -> Iterator[Draft]:
        month = self.month
        edition = Rulebook().find(month)
        scored = edition.inspection.cycles if edition else LISTED_SURVEYS
        listed, states, open_homes = self._listed(homes), {}, {}
        for ccn, home in homes.items():
            record, facts = home.known().record, listed.get(ccn)
            states[ccn] = (facts and facts.get("state")) or record.state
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
            yield from self._unlogged(ccn, findings, home)

    def _listed(self, homes: Mapping[str, Trace]) -> dict[str, Facts]:
        given = {ccn: self.listings[ccn].facts for ccn in homes if ccn in self.listings}
        if self.reissue is None:
            return given
        earlier = {ccn: was for ccn, home in homes.items() if (was := home.recalled(self.month))}
        listed, short = reissued(earlier, given, self.reissue)
        self.short.extend(short)
        return listed

    def _unlogged(self, ccn: str, findings: list[Finding], home: Trace) -> Iterator[Draft]:
        stale, early, missing = home.settle(self.month, findings)
        where = self.listings[ccn].where if ccn in self.listings else {}
        fallback, day = next(iter(where.values()), self.roster), first_day(self.month)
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
