"""The usual release: one new month, later than any other.

Each state is set against the log and rated in one go, so that its events are decoded only once.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from ....events.base import Entry
from ....events.months import Month, shift
from ....events.progress import Progress
from ...folding.refold import Homes, NationalRefold, Rated
from ...folding.workers import spread
from ...store.log import Encoded, Log, encoded
from ...store.tables import Months, Tables
from .compare import Comparison
from .trace import Trace


class _State(NamedTuple):
    homes: Homes
    rate: Callable[[Homes], Rated]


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
    head, _ = log.head()

    def work(state: _State) -> tuple[list[Encoded], Rated]:
        """A state cannot know how many events others will have, so numbers its own from `head`."""
        homes = {ccn: list(entries) for ccn, entries in state.homes}
        traces = {c: Trace(c, homes[c], comparison.month) for c in homes if c in covered}
        drafts = list(comparison.drafts(traces))
        for seq, draft in enumerate(drafts, head + 1):
            event: Any = draft.event
            homes[event.ccn].append(Entry(seq, event))
        return list(map(encoded, drafts)), state.rate(homes.items())

    def written(results: Iterable[tuple[list[Encoded], Rated]]) -> Iterator[Encoded]:
        earlier = 0
        for ccns, (events, (rows, borrows)) in zip(states, results, strict=True):
            nation.write(ccns, (rows.renumbered(head, earlier), borrows))
            earlier += len(events)
            yield from events

    sizes = [len(ccns) for ccns in states]
    nation = NationalRefold(log, tables, since, months.last, sum(sizes), progress)
    jobs = [_State(log.entries.fetch(c, shift(since, -1)), nation.rater(c)) for c in states]
    with closing(spread(work, jobs, sizes)) as results:
        log.append_encoded(written(results))
    nation.finish()
    tables.publish(months, None)
    log.unfolded.clear()
