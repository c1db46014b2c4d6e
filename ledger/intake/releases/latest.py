"""The usual release: one new month, later than any other.

Each state is set against the log and rated in one go, so that its events are decoded only once.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from ....events.base import Entry
from ....events.months import Month
from ....events.progress import Progress
from ...folding.refold import NationalRefold, Rated, Resumable
from ...folding.sparing import Sleeping, Sparing
from ...folding.workers import spread
from ...store.fingerprints import Fingerprint, save_fingerprints
from ...store.log import Encoded, Log, encoded
from ...store.tables import Months, Rows, Tables
from .compare import Comparison
from .lull import BOTH, Loaded, Lull
from .trace import Trace


class _Done(NamedTuple):
    """One state."""

    events: list[Encoded]
    rated: Rated
    fingerprints: dict[str, Fingerprint]


def append_and_rate(
    log: Log,
    tables: Tables,
    comparison: Comparison,
    states: Sequence[list[str]],
    covered: Container[str],
    since: Month,
    months: Months,
    progress: Progress,
) -> None:
    """`states` have all of the ledger's homes; the release can speak only of those `covered`."""
    month, (head, _) = comparison.month, log.head()
    lull = Lull(log, tables, comparison.listings, month, since, months.last)
    loaders = [lull.loader(ccns) for ccns in states]

    def work(job: tuple[Callable[[], Loaded], Resumable]) -> _Done:
        """A state cannot know how many events others will have, so numbers its own from `head`."""
        loaded = job[0]()
        traces = {
            ccn: None if lull.unchanged.get(ccn) == BOTH else Trace(ccn, entries, month)
            for ccn, (entries, _) in loaded.items()
            if ccn in covered
        }
        drafts = list(comparison.drafts(traces, lull.unchanged))
        for seq, draft in enumerate(drafts, head + 1):
            event: Any = draft.event
            loaded[event.ccn][0].append(Entry(seq, event))
        homes = [
            Sleeping(ccn, entries, nation.drifts, asleep)
            if asleep
            else Sparing(ccn, entries, nation.drifts)
            for ccn, (entries, asleep) in loaded.items()
        ]
        rated = job[1].state(homes)
        found = {home.ccn: own for home in homes if (own := lull.fingerprint(home))}
        return _Done(list(map(encoded, drafts)), rated, found)

    def written(results: Iterable[_Done]) -> Iterator[Encoded]:
        earlier = 0
        for ccns, (events, rated, found) in zip(states, results, strict=True):
            nation.write(ccns, rated._replace(rows=rated.rows.renumbered(head, earlier)))
            fingerprints.update(found)
            earlier += len(events)
            yield from events

    sizes, fingerprints = [len(ccns) for ccns in states], dict[str, Fingerprint]()
    nation = NationalRefold(log, tables, since, months.last, sum(sizes), progress)
    tables.write(Rows([], [], lull.changes))
    jobs = list(zip(loaders, map(nation.resumable, states), strict=True))
    with closing(spread(work, jobs, sizes)) as results:
        log.append_encoded(written(results))
    nation.finish()
    save_fingerprints(log, month, fingerprints)
    tables.publish(months, None)
    log.unfolded.clear()
