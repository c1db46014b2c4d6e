"""One home's way through the releases, as the log has it and as it should be."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain
from operator import attrgetter

from attrs import fields

from ....events.base import TYPES, AnyEntry, Entry, Event
from ....events.months import Month, refresh_of, shift
from ....projections.facts.history import in_force, redated
from .known import Facts, Finding, Known
from .recall import recall


class Trace:
    def __init__(self, ccn: str, entries: Sequence[AnyEntry], start: Month) -> None:
        self.read_on(entries)
        self._as_logged: Known | None = None
        self._logged_until = ""
        self._known = Known(ccn)
        self._replay(self._known, "", shift(start, -1))
        self._pending: list[Event] = []  # the last month's, applied only if another follows
        self._redated: set[int] = set()
        self._superseded: list[AnyEntry] = []

    def read_on(self, entries: Sequence[AnyEntry]) -> None:
        """The same events again, with any of later months."""
        self.logged: dict[Month, list[AnyEntry]] = defaultdict(list)
        for entry in in_force(entries):
            if entry.event.origin == "release":
                self.logged[refresh_of(entry.event.known_on)].append(entry)

    def known(self) -> Known:
        if self._pending:
            self._known.apply(Entry(0, event) for event in self._pending)
            self._pending = []
        return self._known

    def recalled(self, month: Month) -> Facts | None:
        if month not in self.logged:
            return None
        return recall(self._logged_by(month), self.logged[month], month)

    def covers(self, month: Month) -> frozenset[str]:
        """What the log has that month's release as covering."""
        found = (e.covers for _, e in self.logged.get(month, ()) if e.type == "published")
        return next(found, frozenset())

    def is_brought_forward(self, month: Month) -> bool:
        """Whether an earlier month now has all of this one's events, but for its listing."""
        return [event.type for _, event in self._still_in(month)] == ["published"]

    def stands_as_logged(self, month: Month) -> bool:
        """Whether the home is open, and in a state, as the log had it after this month."""
        now, was = self.known().record, self._logged_by(month).record
        return now.open == was.open and (now.state == was.state or not now.open)

    def _logged_by(self, month: Month) -> Known:
        self._as_logged = self._as_logged or Known(self._known.record.ccn)
        self._replay(self._as_logged, self._logged_until, month)
        self._logged_until = month
        return self._as_logged

    def settle(
        self, month: Month, findings: list[Finding]
    ) -> tuple[tuple[int, ...], tuple[int, ...], list[Finding]]:
        """Given a month's true events: those to supersede, to redate, and to append."""
        self.known()  # takes in the month before
        self._pending = wanted = [event for event, _ in findings]
        stale = []
        if logged := self._still_in(month):
            had = [entry.event for entry in logged]
            stale = [entry for entry in logged if entry.event not in wanted]
            findings = [finding for finding in findings if finding[0] not in had]
            self._superseded += stale
        early, missing = [], []
        following = self._still_in(min((m for m in self.logged if m > month), default=""))
        for finding in findings:
            if twin := following and _twin(finding[0], following):
                early.append(twin)
            else:
                missing.append(finding)
        self._redated.update(early)
        return tuple(entry.seq for entry in stale), tuple(early), missing

    def superseded_like(self, event: Event) -> int | None:
        """The event that this one takes the place of, if that is plain."""
        alike = (
            seq
            for seq, old in reversed(self._superseded)
            if old.type == event.type
            and (old.date == event.date or redated(old, event.known_on) == event)
        )
        return next(alike, None)

    def _still_in(self, month: Month) -> list[AnyEntry]:
        return [entry for entry in self.logged.get(month, ()) if entry.seq not in self._redated]

    def _replay(self, known: Known, after: Month, until: Month) -> None:
        months = [month for month in sorted(self.logged) if after < month <= until]
        known.apply(chain.from_iterable(map(self.logged.__getitem__, months)))


def _twin(event: Event, later: Sequence[AnyEntry]) -> int | None:
    """A later month's event that says the same. Rulings keep their order, so are not moved."""
    if event.type == "published" or hasattr(event, "tag"):
        return None
    content = _content(event.type)
    return next(
        (seq for seq, e in later if e.type == event.type and content(e) == content(event)), None
    )


@cache
def _content(kind: str) -> Callable[[Event], object]:
    """All that `redated` leaves as it is."""
    dates = ("known_on",) if kind == "survey" else ("known_on", "date")
    return attrgetter(*(f.name for f in fields(TYPES[kind]) if f.eq and f.name not in dates))
