"""The usual release: one new month, later than any other."""

from collections.abc import Callable, Container, Sequence

from ....events.months import Month, span
from ....events.progress import Progress
from ...folding.refold import NationalRefold, Resumable
from ...folding.sparing import Sleeping, Sparing
from ...store.fingerprints import Fingerprint, save_fingerprints
from ...store.log import Log
from ...store.tables import Months, Rows, Tables
from .compare import Comparison
from .jobs import Done, append_states, take_in
from .lull import BOTH, Loaded, Lull
from .trace import Trace


def append_latest(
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
    lull = Lull(log, tables, comparison.listings, month, span(since, months.last))
    loaders, explained = [lull.loader(ccns) for ccns in states], lull.changes()
    nation = NationalRefold(
        log, tables, since, months.last, sum(map(len, states)), progress, lull.repeating
    )
    tables.write(Rows([], [], explained))

    def work(job: tuple[Callable[[], Loaded], Resumable]) -> Done[dict[str, Fingerprint]]:
        entries, asleep = job[0]()
        traces = {
            ccn: None if lull.unchanged.get(ccn) == BOTH else Trace(ccn, own, month)
            for ccn, own in entries.items()
            if ccn in covered
        }
        events = take_in(entries, list(comparison.drafts(traces, unchanged=lull.unchanged)), head)
        homes = [
            Sleeping(ccn, own, nation.drifts, asleep[ccn])
            if ccn in asleep
            else Sparing(ccn, own, nation.drifts)
            for ccn, own in entries.items()
            if ccn not in lull.repeating
        ]
        rated = job[1].state(homes, [lull.repeating[c] for c in entries if c in lull.repeating])
        return Done(events, rated, {h.ccn: found for h in homes if (found := lull.fingerprint(h))})

    folded = (nation.resumable([c for c in ccns if c not in lull.repeating]) for ccns in states)
    jobs = list(zip(loaders, folded, strict=True))
    notes = append_states(log, nation, states, work, jobs)
    save_fingerprints(
        log, month, lull.fingerprints(own for state in notes for own in state.items())
    )
    tables.publish(months, None)
    log.unfolded.clear()
