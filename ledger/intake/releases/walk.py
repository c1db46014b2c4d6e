"""Working months out again, in order, so that the log has each one's differences from the last."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from ....events.base import Draft, Origin
from ....events.bookkeeping import Superseded
from ....events.months import Month, first_day, shift
from ....events.progress import Progress
from ....events.readers.release.extracts import too_few
from ....events.readers.release.scan import Scan
from ....events.readers.release.snapshot import Snapshot
from ....events.states import state_of
from ...folding.refold import averages_across_homes
from ...folding.update import after_release
from ...store.log import Log
from ...store.states import also_in, by_state
from ...store.tables import Tables
from .backfill import append_earlier
from .compare import Comparison
from .latest import append_latest
from .trace import Trace


class Walk:
    """The homes of the releases' states, month by month, and in each month state by state."""

    def __init__(
        self,
        log: Log,
        tables: Tables,
        months: Sequence[Month],
        progress: Progress,
        fresh: Collection[Month] | None,
    ) -> None:
        """`fresh` are the months that have new files; None for an undo."""
        self._log, self._tables, self._months, self._progress = log, tables, months, progress
        self._fresh = fresh
        # What remains for the later months, if they were compared beside the first.
        self.rest: Callable[[], None] | None = None
        self._registry = log.homes()  # each state that each home has been in
        self._covered = set(self._registry if fresh is None else ())  # the homes of the states met
        self._homes: dict[str, Trace] = {}

    def append_new(self, scan: Scan) -> None:
        """A month that the log lacks. If no other is new, all that follows from it is done too."""
        log, tables, (month, *later) = self._log, self._tables, self._months
        if set(self._fresh or ()) != {month} or not scan.states:
            return self.append(scan.snapshot(), reissue=None)
        rosters = (held.origin for held in scan.tables if held.layout == "provider" and held.homes)
        comparison = self._open(scan.month, scan.shared, scan.states, rosters, None)
        months, since = after_release(log, tables, month)
        states, covered, progress = by_state(self._registry), self._covered, self._progress
        if averages_across_homes(log, since, months.last) or (later and since != month):
            self._compare(comparison, scan.snapshot())
        elif later:
            self.rest = append_earlier(
                log, tables, scan, comparison, later, states, covered, months, progress
            )
        else:
            append_latest(log, tables, scan, comparison, states, covered, since, months, progress)
        return None

    def append(self, snapshot: Snapshot, reissue: Collection[str] | None) -> None:
        """With `reissue`, its whole tables, the snapshot lies over what the log has of its month.

        Without, it is all that the month has.
        """
        homes = snapshot.homes
        rosters = (x.where["provider"] for x in homes.values() if "provider" in x.where)
        states = {ccn: listing.facts.get("state") for ccn, listing in homes.items()}
        comparison = self._open(snapshot.month, snapshot.shared, states, rosters, reissue)
        self._compare(comparison, snapshot)

    def _open(
        self,
        month: Month,
        shared: Sequence[Draft],
        homes: Mapping[str, str | None],
        rosters: Iterator[Origin],
        reissue: Collection[str] | None,
    ) -> Comparison:
        """Append a month's shared events, and meet its homes. They are yet to be listed."""
        log = self._log
        self._progress(f"Comparing {month} with the ledger", 0, 1)
        roster = next(rosters, Origin(f"release of {month}"))._replace(line=None)
        log.append(list(_shared(log, month, shared, roster, keep=reissue is not None)))
        states = set()
        for ccn, stated in homes.items():
            states.add(state := stated or state_of(ccn) or "")
            self._registry[ccn] = also_in(self._registry.get(ccn), state)
        # The others of their states too, which may have closed.
        self._covered.update(ccn for ccn, been in self._registry.items() if been & states)
        return Comparison(month, {}, roster, log.origin, reissue, [])

    def _compare(self, comparison: Comparison, snapshot: Snapshot) -> None:
        listed = comparison._replace(listings=snapshot.homes)
        self._log.append(self._drafts(listed, by_state(self._registry), snapshot))
        if listed.short:
            snapshot.warnings.append(too_few(snapshot.month, listed.short))

    def _drafts(
        self, comparison: Comparison, states: list[list[str]], snapshot: Snapshot
    ) -> Iterator[Draft]:
        """Empties the snapshot as it goes, so that its memory is used again."""
        month = snapshot.month
        take = self._homes.pop if month == self._months[-1] else self._homes.__getitem__
        for state in states:
            ccns = [ccn for ccn in state if ccn in self._covered]
            new = self._log.by_home([c for c in ccns if c not in self._homes], shift(month, -1))
            self._homes.update((ccn, Trace(ccn, entries, month)) for ccn, entries in new.items())
            yield from comparison.drafts({ccn: take(ccn) for ccn in ccns})
            for ccn in ccns:
                snapshot.homes.pop(ccn, None)


def _shared(
    log: Log, month: Month, shared: Sequence[Draft], roster: Origin, keep: bool
) -> Iterator[Draft]:
    """Averages and cut points are facts about one refresh, so each release brings its own."""
    had, day = log.given(month), first_day(month)
    given = {(d.event.type, getattr(d.event, "state", "")): d for d in shared}
    for key, draft in given.items():
        seq, event = had.pop(key, (0, None))
        if event != draft.event:
            if event:
                stale = Superseded(date=day, origin="release", events=(seq,))
                yield Draft(stale, draft.origin)
            yield draft
    if had and not keep:
        others = tuple(seq for seq, _ in had.values())
        yield Draft(Superseded(date=day, origin="release", events=others), roster)
