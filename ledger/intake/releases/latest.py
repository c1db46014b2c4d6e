"""The usual release: one new month, later than any other."""

from collections.abc import Container, Mapping, Sequence
from typing import cast

from ....events.base import AnyEntry
from ....events.codec import decode
from ....events.months import Month, shift
from ....events.progress import Progress
from ....events.readers.release.scan import Scan
from ....events.release import Published
from ....projections.fold.rows import differing
from ...folding.refold import NationalRefold, Rated
from ...folding.repeat import Renewed
from ...folding.sleeping import Sleeping
from ...folding.sparing import Sparing
from ...store.fingerprints import Fingerprint, save_fingerprints
from ...store.log import Log
from ...store.repeats import Ahead
from ...store.rows import peer_of, rating_of
from ...store.tables import Months, Tables
from .compare import Comparison
from .jobs import Done, append_states, take_in
from .lull import BOTH, DOMAINS, Lull, Lulled, Subjects
from .renewals import renewals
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
        snapshot, short = scan.read(job.read, job.unchanged)
        again, unread = renewals(job.listings, scan)
        entries = {ccn: job.texts.decoded(ccn) for ccn in (*job.read, *job.late)}
        traces = {
            ccn: _trace(ccn, entries[ccn], month, job.unchanged.get(ccn, frozenset()))
            for ccn in job.read
            if ccn in covered
        }
        listed = comparison._replace(listings=snapshot.homes | unread)
        implied = listed.implied({**dict.fromkeys(unread), **traces})
        events = take_in(entries, listed.drafts(traces, implied, job.unchanged), head, again)
        rated, homes = _rated(job, entries, nation)
        whole = (home for home in homes if home.ccn not in short)
        return Done(events, rated, short, lull.fingerprints_of(whole, entries, head))

    notes = append_states(log, nation, scan, states, work, map(lull.job, states))
    read = {ccn: own.numbered(head, by) for state, by in notes for ccn, own in state.items()}
    save_fingerprints(log, month, lull.renewed() | read)
    tables.publish(months, None)
    log.unfolded.clear()


def _rated(
    job: Lulled, entries: Mapping[str, list[AnyEntry]], nation: NationalRefold
) -> tuple[Rated, list[Sparing]]:
    """With the homes that were read, as the fold leaves them."""
    stored = {row.ccn: row for row in map(rating_of, job.stored)}
    ahead = stored | {row.ccn: row for row in map(rating_of, job.ahead)}

    def home(ccn: str) -> Sparing:
        if asleep := job.asleep.get(ccn):
            return Sleeping(ccn, entries[ccn], nation.drifts, asleep, ahead[ccn])
        return Sparing(ccn, entries[ccn], nation.drifts)

    homes, late = list(map(home, job.read)), {home(ccn): ahead[ccn] for ccn in job.late}
    renewed = [_renewed(row, job.listings[ccn]) for ccn, row in job.renewed.items()]
    return nation.resumable.state(homes, stored.values(), renewed, late), homes


def _renewed(row: Ahead, listing: str) -> Renewed:
    differs = differing(row.stars, cast(Published, decode(listing))) if row.stars else row.differs
    return Renewed(peer_of(row.peer), row.held, differs)


def _trace(ccn: str, entries: list[AnyEntry], month: Month, unchanged: Subjects) -> Trace | None:
    """Of no more than is to be compared."""
    if unchanged == BOTH:
        return None
    if "surveys" in unchanged:
        entries = [entry for entry in entries if entry.event.domain not in DOMAINS["surveys"]]
    return Trace(ccn, entries, month)
