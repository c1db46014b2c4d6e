"""Working months out again, in order, so that the log has each one's differences from the last."""

from collections.abc import Callable, Collection, Iterator, Sequence

from ....events.base import Draft, Origin
from ....events.bookkeeping import Superseded
from ....events.months import Month, shift
from ....events.progress import Progress
from ....events.readers.release.extracts import too_few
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

    def append(self, snapshot: Snapshot, reissue: Collection[str] | None) -> None:
        """With `reissue`, its whole tables, the snapshot lies over what the log has of its month.

        Without, it is all that the month has.
        """
        log, month = self._log, snapshot.month
        self._progress(f"Comparing {month} with the ledger", 0, 1)
        rosters = (x.where["provider"] for x in snapshot.homes.values() if "provider" in x.where)
        roster = next(rosters, Origin(f"release of {month}"))._replace(line=None)
        log.append(list(_shared(log, snapshot, roster, keep=reissue is not None)))
        comparison = Comparison(month, snapshot.homes, roster, log.origin, reissue, [])
        self._meet(snapshot)
        states = by_state(self._registry)
        if snapshot.homes and reissue is None and self._at_once(comparison, states):
            return
        log.append(self._drafts(comparison, states, snapshot))
        if comparison.short:
            snapshot.warnings.append(too_few(month, comparison.short))

    def _at_once(self, comparison: Comparison, states: list[list[str]]) -> bool:
        """Append and rate all that follows from the walk's first month, if no other is new."""
        log, tables, (month, *later) = self._log, self._tables, self._months
        if self._fresh is None or set(self._fresh) != {month}:
            return False
        months, since = after_release(log, tables, month)
        if averages_across_homes(log, since, months.last) or (later and since != month):
            return False
        covered, progress = self._covered, self._progress
        if later:
            self.rest = append_earlier(
                log, tables, comparison, later, states, covered, months, progress
            )
        else:
            append_latest(log, tables, comparison, states, covered, since, months, progress)
        return True

    def _meet(self, snapshot: Snapshot) -> None:
        """The snapshot's homes, and the others of their states, which may have closed."""
        states = set()
        for ccn, listing in snapshot.homes.items():
            states.add(state := listing.facts.get("state") or state_of(ccn) or "")
            self._registry[ccn] = also_in(self._registry.get(ccn), state)
        self._covered.update(ccn for ccn, been in self._registry.items() if been & states)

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


def _shared(log: Log, snapshot: Snapshot, roster: Origin, keep: bool) -> Iterator[Draft]:
    """Averages and cut points are facts about one refresh, so each release brings its own."""
    had = log.given(snapshot.month)
    given = {(d.event.type, getattr(d.event, "state", "")): d for d in snapshot.shared}
    for key, draft in given.items():
        seq, event = had.pop(key, (0, None))
        if event != draft.event:
            if event:
                stale = Superseded(date=snapshot.day, origin="release", events=(seq,))
                yield Draft(stale, draft.origin)
            yield draft
    if had and not keep:
        others = tuple(seq for seq, _ in had.values())
        yield Draft(Superseded(date=snapshot.day, origin="release", events=others), roster)
