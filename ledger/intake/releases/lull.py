"""Which domains of which homes can sleep through a release: neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from datetime import date
from functools import cache
from itertools import chain, compress
from typing import NamedTuple, TypeAlias

from ....events.base import AnyEntry
from ....events.months import shift
from ....events.readers.release.scan import Scan
from ....events.release import Subject
from ....projections.facts.context import Context
from ....projections.fold import rating
from ...folding.calm import Calm
from ...folding.drift import FIGURES, Domains, ageing
from ...folding.refold import NationalRefold
from ...folding.sparing import ALL, Sparing
from ...store.fingerprints import Fingerprint, fingerprints
from ...store.log import Log
from ...store.repeats import Ahead, folded_ahead
from ...store.rows import Plain
from ...store.tables import Tables
from ...store.texts import Texts
from .fingerprints import Digester, bearing
from .renewals import last_listings

Subjects: TypeAlias = frozenset[Subject]

DOMAINS: dict[Subject, Domains] = {"surveys": frozenset({"inspection"}), "figures": FIGURES}
BOTH: Subjects = frozenset(DOMAINS)


class Lulled(NamedTuple):
    """One state, to be compared and rated."""

    read: list[str]  # the homes that are compared with the release, and folded from its month
    unchanged: dict[str, Subjects]  # what the release has of them as the last one did
    renewed: dict[str, Ahead]  # the other homes: it has no news of them, and their rows stand
    listings: dict[str, str]  # of those, in the last release
    late: list[str]  # those of them that a later month stirs
    asleep: dict[str, Domains]  # of the homes that are read or late: what no month stirs
    texts: Texts  # of the same, without the events of what sleeps
    stored: list[Plain]  # the rows of the month before the fold's first
    ahead: list[Plain]  # and of the first: for the late, and where what sleeps has moved


class Lull:
    """For a fold whose first month is still stored as it was folded ahead."""

    def __init__(self, log: Log, tables: Tables, scan: Scan, nation: NationalRefold) -> None:
        self._log, self._tables, months = log, tables, nation.resumable.months
        self._first, self._before = months[0], shift(months[0], -1)
        context = Context(log.shared())
        self._rules = context.edition.inspection if context.advance(scan.month) else None
        self._digester = Digester(scan, self._rules) if self._rules else None
        self._digests = self._digester.homes if self._digester else {}
        self._earlier = fingerprints(log, self._before) if months[0] == scan.month else {}
        self._listings = last_listings(log, self._before) if self._earlier else {}
        self._calm = Calm.of(log, months, nation.drifts) if self._earlier else None
        self._renewed: list[str] = []

    def job(self, ccns: list[str]) -> Lulled:
        """Also clears the first month of all that the job will give again."""
        unchanged = {
            ccn: _subjects(was.digests.surveys == now.surveys, was.digests.figures == now.figures)
            for ccn in ccns
            if (was := self._earlier.get(ccn)) and (now := self._digests.get(ccn))
            if ccn in self._listings
        }
        ahead = folded_ahead(self._tables.db, self._first, unchanged) if self._calm else {}
        asleep, renewed, late = self._settled(unchanged, ahead)
        self._renewed += renewed
        read = [ccn for ccn in ccns if ccn not in renewed]
        stored = self._tables.plain_ratings(self._before, read)
        moved = [*late, *(ccn for ccn in read if asleep.get(ccn) and not ahead[ccn].alike)]
        rows = self._tables.plain_ratings(self._first, moved)
        for domains, some in _by_domains(read, asleep).items():
            self._tables.clear_month(self._first, some, kept=domains)
        texts = self._texts(read, late, unchanged, asleep)
        listings = {ccn: self._listings[ccn][1] for ccn in renewed}
        return Lulled(read, unchanged, renewed, listings, late, asleep, texts, stored, rows)

    def _settled(
        self, unchanged: Mapping[str, Subjects], stored: Mapping[str, Ahead]
    ) -> tuple[dict[str, Domains], dict[str, Ahead], list[str]]:
        asleep, renewed, late = dict[str, Domains](), dict[str, Ahead](), list[str]()
        if not ((calm := self._calm) and self._digester):
            return asleep, renewed, late
        for ccn, ahead in stored.items():
            was, (state, covers) = self._earlier[ccn], self._digester.place(ccn)
            kept = _domains(unchanged[ccn]) & calm.kept_at_first(ahead, state, covers)
            later = calm.kept_later(ahead, state, list(map(date.fromordinal, was.ageing)))
            if was.digests == self._digests[ccn] and kept == ALL and ahead.sure:
                renewed[ccn] = ahead
                if later == ALL and calm.repeats:
                    continue
                late.append(ccn)
            asleep[ccn] = kept & later
        return asleep, renewed, late

    def _texts(
        self, read: list[str], late: list[str], known: Container[str], asleep: Mapping[str, Domains]
    ) -> Texts:
        """Of the homes that are `known` by a fingerprint, only the events that are needed."""
        entries, told = self._log.entries, [ccn for ccn in read if ccn in known]
        seqs = [self._listings[ccn][0] for ccn in told]
        for ccn in (*told, *late):
            awake = _flags(ALL.difference(asleep.get(ccn, ())))
            seqs += chain.from_iterable(compress(self._earlier[ccn].events, awake))
        texts = entries.texts([ccn for ccn in read if ccn not in known], self._before)
        return texts._replace(homes={**texts.homes, **entries.numbered_texts(seqs)})

    def fingerprints_of(
        self, homes: Iterable[Sparing], entries: Mapping[str, list[AnyEntry]], head: int
    ) -> dict[str, Fingerprint]:
        """Of some that were read, once they are folded. Their new events come after `head`."""
        found = {}
        for home in homes:
            ccn = home.ccn
            if not (ccn in self._digests and self._rules and home.is_as_released):
                continue
            was, events = self._earlier.get(ccn), bearing(entries[ccn], head)
            days = [day.toordinal() for day in ageing(home.record, self._rules)]
            if was:  # what slept was not decoded, and is as it was
                days = days if "inspection" in home.awake else was.ageing
                both = zip(events, was.events, _flags(home.awake), strict=True)
                events = [now if is_awake else then for now, then, is_awake in both]
            found[ccn] = Fingerprint(self._digests[ccn], days, events)
        return found

    def renewed(self) -> dict[str, Fingerprint]:
        return {ccn: self._earlier[ccn] for ccn in self._renewed}


@cache
def _flags(awake: Domains) -> list[bool]:
    """For each list of a fingerprint's events, whether it is needed."""
    return [*(domain in awake for domain in rating.DOMAINS), True]


def _by_domains(ccns: Iterable[str], asleep: Mapping[str, Domains]) -> dict[Domains, list[str]]:
    alike = defaultdict(list)
    for ccn in ccns:
        alike[asleep.get(ccn, frozenset())].append(ccn)
    return alike


@cache
def _subjects(surveys: bool, figures: bool) -> Subjects:
    return frozenset(compress(DOMAINS, (surveys, figures)))


@cache
def _domains(subjects: Subjects) -> Domains:
    return frozenset(domain for subject in subjects for domain in DOMAINS[subject])
