"""One new month, earlier than some others.

For most homes it only brings forward some events of the next release. From there on those homes
are as the log has them, so their later months are neither compared nor folded again.
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ....events.base import AnyEntry, Draft, Origin
from ....events.months import Month, first_day
from ....events.progress import Progress
from ....events.readers.release.scan import Scan
from ....events.readers.release.snapshot import Listing
from ....projections.facts.history import in_force
from ...folding.refold import Job, NationalRefold
from ...folding.rejoin import Rejoining
from ...folding.sparing import Sparing
from ...store.log import Encoded, Log
from ...store.rows import rating_of
from ...store.tables import Months, Tables
from ...store.texts import FIGURES
from .compare import Comparison
from .jobs import Done, append_states, origin_later, take_in, with_origins
from .trace import Trace

Reader = Callable[[str, Month], list[AnyEntry]]  # a home's events, at least to a month
_PASSING = ("redated", *FIGURES)  # once the next release has given its own figures


def append_earlier(
    log: Log,
    tables: Tables,
    scan: Scan,
    comparison: Comparison,
    later: Sequence[Month],
    states: Sequence[list[str]],
    covered: Container[str],
    months: Months,
    progress: Progress,
) -> Callable[[], None]:
    """As `append_latest`. Gives what then remains to be done, for the `later` releases' months."""
    month, (head, _) = scan.month, log.head()
    steps = [Comparison(m, {}, Origin(f"release of {m}"), origin_later, (), []) for m in later]
    rejoining = Rejoining(log, tables, month, later[0], months.last)
    tables.clear(month, later[0], None)
    nation = NationalRefold(log, tables, month, later[0], sum(map(len, states)), progress)

    def work(job: Job) -> Done[tuple[list[Encoded], set[str]]]:
        (snapshot, short), read = scan.read(job.ccns), job.texts.decoded
        filled = comparison._replace(listings=snapshot.homes, origin_of=origin_later)
        entries = {ccn: _until_next(read, ccn, later[0]) for ccn in job.ccns}
        met = {ccn: own for ccn, own in entries.items() if ccn in covered}
        own, rest, apart = _compared(met, read, [filled, *steps])
        events = take_in(entries, own + rest, head)
        homes = [Sparing(*home, nation.drifts) for home in entries.items()]
        apart |= {home.ccn for home in homes if not (home.is_as_released and home.ccn in covered)}
        rated = nation.resumable.state(homes, map(rating_of, job.stored))
        return Done(events[: len(own)], rated, short, (events[len(own) :], apart))

    done = append_states(log, nation, scan, states, work, map(nation.job, states))
    notes = [note for note, _ in done]

    def finish() -> None:
        log.append_encoded(with_origins(log, (event for events, _ in notes for event in events)))
        rejoining.finish({ccn for _, apart in notes for ccn in apart}, progress)
        tables.publish(months, None)
        log.unfolded.clear()

    return finish


def _until_next(read: Reader, ccn: str, month: Month) -> list[AnyEntry]:
    """Events are brought forward from a home's next release, which may be later than this one."""
    entries, day = read(ccn, month), first_day(month)
    is_listed = any(e.type == "published" and e.date == day for _, e in in_force(entries))
    return entries if is_listed else read(ccn, "")


def _compared(
    homes: Mapping[str, list[AnyEntry]], read: Reader, steps: Sequence[Comparison]
) -> tuple[list[Draft], list[Draft], set[str]]:
    """A state's drafts for the month, those for later ones, and the homes that stay apart."""
    filled, following, *rest = steps
    traces = {ccn: Trace(ccn, entries, filled.month) for ccn, entries in homes.items()}
    drafts = list(filled.drafts(traces))
    apart = {*_homes(draft for draft in drafts if draft.event.type not in _PASSING)}
    apart.update(_unrenewed(traces, drafts, following.month))

    # A home that the two releases give alike is known without recalling the second.
    news = {*_homes(draft for draft in drafts if draft.event.type not in ("redated", "published"))}
    alike = {
        ccn: Listing.unread(covers, filled.listings[ccn].facts["state"])
        for ccn in traces.keys() & filled.listings.keys() - apart - news
        if {"state", "citation_rows"} <= filled.listings[ccn].facts.keys()
        and traces[ccn].is_brought_forward(following.month)
        and (covers := traces[ccn].covers(following.month))
    }
    others = {ccn: trace for ccn, trace in traces.items() if ccn not in alike}
    implied = following._replace(listings=alike).implied({**dict.fromkeys(alike), **others})
    later = list(following.drafts(others, implied))
    apart.update(_homes(later))

    # Who is open decides whether a release covers a state, and so who has closed.
    alone = all(trace.stands_as_logged(following.month) for trace in others.values())
    going = {ccn: trace for ccn, trace in traces.items() if rest and (ccn in apart or not alone)}
    for ccn, trace in going.items():
        trace.read_on(read(ccn, ""))
    for step in rest:
        later += step.drafts(going, step.as_logged(going) if alone else None)
    return drafts, later, apart.union(_homes(later))


def _homes(drafts: Iterable[Draft]) -> Iterator[str]:
    return (getattr(draft.event, "ccn", "") for draft in drafts)


def _unrenewed(traces: Mapping[str, Trace], drafts: Sequence[Draft], month: Month) -> Iterator[str]:
    """The homes of which this month's release says less than the one before it, or has no hours.

    Hours are adjusted by the averages of their own quarter, which the back-fill may have brought.
    """
    events: list[Any] = [draft.event for draft in drafts]
    before = {event.ccn: event.covers for event in events if event.type == "published"}
    for ccn, trace in traces.items():
        covers = trace.covers(month)
        stale = "hours" not in covers and "hours" in trace.known().figures
        if not covers or stale or not covers.issuperset(before.get(ccn, ())):
            yield ccn
