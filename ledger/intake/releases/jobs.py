"""Comparing and rating each state in one job, so that its events are decoded only once."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import Generic, NamedTuple, TypeVar

from ....events.base import AnyEntry, Draft, Entry, Event, Origin
from ....events.codec import decode
from ....events.errors import Refused
from ....events.readers.release.extracts import too_few
from ....events.readers.release.scan import Scan
from ...folding.refold import NationalRefold, Rated
from ...folding.workers import spread
from ...store.log import Encoded, Log, encoded

Job = TypeVar("Job")
Note = TypeVar("Note")


class Done(NamedTuple, Generic[Note]):
    events: list[Encoded]
    rated: Rated
    short: list[str]  # the homes whose citations were too few to be used
    note: Note


def take_in(
    homes: Mapping[str, list[AnyEntry]],
    drafts: Iterable[Draft],
    head: int,
    renewals: Sequence[Encoded] = (),
) -> list[Encoded]:
    """A state cannot know how many events others will have, so numbers its own from `head`.

    Each of the `renewals` goes where its home's draft would have.
    """
    events: list[tuple[Encoded, Event | None]] = [(encoded(d), d.event) for d in drafts]
    if renewals:
        events += ((plain, None) for plain in renewals)
        events.sort(key=lambda pair: pair[0][1] or "")
    for seq, (plain, event) in enumerate(events, head + 1):
        if (entries := homes.get(plain[1] or "")) is not None:
            entries.append(Entry(seq, event or decode(plain[-1])))
    return [plain for plain, _ in events]


def origin_later(seq: int) -> Origin:
    """A job cannot look up where an event was read, so leaves its number in place of the line."""
    return Origin("", line=seq)


def with_origins(log: Log, events: Iterable[Encoded]) -> Iterator[Encoded]:
    for event in events:
        yield event if event[4] else (*event[:4], *log.origin(event[6] or 0), event[7])


def append_states(
    log: Log,
    nation: NationalRefold,
    scan: Scan,
    states: Sequence[list[str]],
    work: Callable[[Job], Done[Note]],
    jobs: Iterable[Job],
) -> list[tuple[Note, int]]:
    """Gives each job's note, and how far its events were moved on in the log."""
    notes, short, (head, _) = [], [], log.head()

    def written(results: Iterable[Done[Note]]) -> Iterator[Encoded]:
        earlier = 0
        for ccns, done in zip(states, results, strict=True):
            nation.write(ccns, done.rated, head, earlier)
            notes.append((done.note, earlier))
            short.extend(done.short)
            earlier += len(done.events)
            yield from with_origins(log, done.events)

    try:
        with closing(spread(work, jobs, nation.homes)) as results:
            log.append_encoded(written(results))
    except Refused:
        scan.snapshot()  # tells the faults of the whole file, and not just of one state's rows
        raise
    if short:
        scan.warnings.append(too_few(scan.month, short))
    nation.finish()
    return notes
