"""Working months out again, in order, so that the log has each one's differences from the last."""

from collections.abc import Collection, Iterator, Sequence

from ....events.base import Draft, Origin
from ....events.bookkeeping import Superseded
from ....events.months import Month, shift
from ....events.progress import Progress
from ....events.readers.release.extracts import too_few
from ....events.readers.release.snapshot import Snapshot
from ....events.states import state_of
from ....projections.facts.history import in_force
from ...folding.refold import averages_across_homes
from ...folding.update import after_release
from ...store.log import Log
from ...store.states import also_in, by_state
from ...store.tables import Tables
from .compare import Comparison
from .latest import append_and_rate
from .trace import Trace


class Walk:
    """The homes of the releases' states, month by month, and in each month state by state."""

    def __init__(
        self, log: Log, tables: Tables, months: Sequence[Month], progress: Progress, undoing: bool
    ) -> None:
        self._log, self._tables, self._months, self._progress = log, tables, months, progress
        self._undoing = undoing
        self._registry = log.homes()  # each state that each home has been in
        self._covered = set(self._registry if undoing else ())  # the homes of the states met
        self._homes: dict[str, Trace] = {}

    def append(self, snapshot: Snapshot, reissue: Collection[str] | None) -> None:
        """With `reissue`, its whole tables, the snapshot lies over what the log has of its month.

        Without, it is all that the month has.
        """
        log, tables, month = self._log, self._tables, snapshot.month
        self._progress(f"Comparing {month} with the ledger", 0, 1)
        rosters = (x.where["provider"] for x in snapshot.homes.values() if "provider" in x.where)
        roster = next(rosters, Origin(f"release of {month}"))._replace(line=None)
        log.append(list(_shared(log, snapshot, roster, keep=reissue is not None)))
        comparison = Comparison(month, snapshot.homes, roster, log.origin, reissue, [])
        self._meet(snapshot)
        states = by_state(self._registry)
        is_latest = self._months == [month] and reissue is None and not self._undoing
        if is_latest and snapshot.homes:
            months, since = after_release(log, tables, month)
            if not averages_across_homes(log, since, months.last):
                append_and_rate(
                    log, tables, comparison, states, self._covered, since, months, self._progress
                )
                return
        log.append(self._drafts(comparison, states, snapshot))
        if comparison.short:
            snapshot.warnings.append(too_few(month, comparison.short))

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
    had = {
        (event.type, event.state): (seq, event)
        for seq, event in in_force(log.shared())
        if event.origin == "release" and event.known_on == snapshot.day and hasattr(event, "state")
    }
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
