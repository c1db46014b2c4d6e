"""The usual release: one new month, later than any other."""

from collections.abc import Container, Sequence

from ....events.base import AnyEntry
from ....events.months import Month, shift
from ....events.progress import Progress
from ....events.readers.release.scan import Scan
from ...folding.refold import NationalRefold
from ...folding.sparing import DOMAINS, Asleep, Sleeping, Sparing
from ...store.fingerprints import Fingerprint, save_fingerprints
from ...store.log import Log
from ...store.rows import rating_of
from ...store.tables import Months, Tables
from .compare import Comparison
from .jobs import Done, append_states, take_in
from .lull import BOTH, Lull, Lulled, Subjects
from .trace import Trace


def append_latest(
    log: Log,
    tables: Tables,
    scan: Scan,
    comparison: Comparison,
    states: Sequence[list[str]],
    covered: Container[str],
    since: Month,
    months: Months,
    progress: Progress,
) -> None:
    """`states` have all of the ledger's homes; the release can speak only of those `covered`."""
    month, (head, _) = scan.month, log.head()
    tables.clear(shift(since, 1), months.last, None)
    tables.clear_cut_points(since, since)
    nation = NationalRefold(log, tables, since, months.last, sum(map(len, states)), progress)
    lull = Lull(log, tables, scan, nation)

    def work(job: Lulled) -> Done[dict[str, Fingerprint]]:
        snapshot, short = scan.read(job.ccns, job.unchanged)
        entries = {ccn: job.texts.decoded(ccn) for ccn in job.ccns}
        traces = {
            ccn: _trace(ccn, own, month, job.unchanged.get(ccn, frozenset()))
            for ccn, own in entries.items()
            if ccn in covered
        }
        listed = comparison._replace(listings=snapshot.homes)
        events = take_in(entries, list(listed.drafts(traces, unchanged=job.unchanged)), head)
        ahead = {row.ccn: row for row in map(rating_of, job.ahead)}
        homes = [
            Sleeping(ccn, own, nation.drifts, Asleep(job.asleep[ccn], ahead[ccn]))
            if ccn in job.asleep
            else Sparing(ccn, own, nation.drifts)
            for ccn, own in entries.items()
            if ccn not in job.repeating
        ]
        rated = nation.resumable.state(homes, job.stored, job.repeating.values())
        whole = (home for home in homes if home.ccn not in short)
        return Done(events, rated, short, lull.fingerprints_of(whole, job))

    notes = append_states(log, nation, scan, states, work, map(lull.job, states))
    save_fingerprints(log, month, lull.all_fingerprints(notes))
    tables.publish(months, None)
    log.unfolded.clear()


def _trace(ccn: str, entries: list[AnyEntry], month: Month, unchanged: Subjects) -> Trace | None:
    """Of no more than is to be compared."""
    if unchanged == BOTH:
        return None
    if "surveys" in unchanged:
        entries = [entry for entry in entries if entry.event.domain not in DOMAINS["surveys"]]
    return Trace(ccn, entries, month)
