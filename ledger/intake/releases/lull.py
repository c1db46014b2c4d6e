"""Which domains of which homes can sleep through a release: neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache, cached_property
from itertools import compress
from typing import NamedTuple, TypeAlias

from ....events.base import TYPES
from ....events.months import shift
from ....events.readers.release.scan import Scan
from ....events.release import Subject
from ....projections.facts.context import Context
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
from .fingerprints import Digester, older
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
        self._calm = Calm.of(log, months, nation.drifts) if self._earlier else None
        self._renewed: list[str] = []

    def job(self, ccns: list[str]) -> Lulled:
        """Also clears the first month of all that the job will give again."""
        unchanged = {
            ccn: _subjects(was.digests.surveys == now.surveys, was.digests.figures == now.figures)
            for ccn in ccns
            if (was := self._earlier.get(ccn)) and (now := self._digests.get(ccn))
        }
        ahead = folded_ahead(self._tables.db, self._first, unchanged) if self._calm else {}
        asleep, renewed, late = self._settled(unchanged, ahead)
        self._renewed += renewed
        read = [ccn for ccn in ccns if ccn not in renewed]
        stored = self._tables.plain_ratings(self._before, read)
        moved = [ccn for ccn in asleep if ccn in renewed or not ahead[ccn].alike]
        rows = self._tables.plain_ratings(self._first, moved)

        texts = self._log.entries.texts([c for c in read if c not in unchanged], self._before)
        homes = dict(texts.homes)
        for domains, some in _by_domains(read, asleep).items():
            homes |= self._texts([ccn for ccn in some if ccn in unchanged], domains, self._before)
            self._tables.clear_month(self._first, some, kept=domains)
        for domains, some in _by_domains(late, asleep).items():
            homes |= self._texts(some, domains, self._first)
        listings = {ccn: self._listings.pop(ccn) for ccn in renewed}
        texts = texts._replace(homes=homes)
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
            is_same = was.digests == self._digests[ccn] and ccn in self._listings
            if is_same and kept == ALL and ahead.sure:
                renewed[ccn] = ahead
                if later == ALL and calm.repeats:
                    continue
                late.append(ccn)
            asleep[ccn] = kept & later
        return asleep, renewed, late

    @cached_property
    def _listings(self) -> dict[str, str]:
        return last_listings(self._log, self._before)

    def _texts(self, ccns: list[str], asleep: Domains, since: str) -> Mapping[str | None, bytes]:
        """Of homes that have a fingerprint."""
        without = [name for name, kind in TYPES.items() if kind.domain in asleep]
        kept = (seq for ccn in ccns for seq in self._earlier[ccn].older)
        return self._log.entries.some_texts(ccns, since, without, kept).homes

    def fingerprints_of(self, homes: Iterable[Sparing]) -> dict[str, Fingerprint]:
        """Of some that were read, once they are folded."""
        found = {}
        for home in homes:
            ccn, record = home.ccn, home.record
            if ccn in self._digests and self._rules and home.is_as_released:
                if "inspection" in home.awake:
                    days = list(map(date.toordinal, ageing(record, self._rules)))
                else:
                    days = list(self._earlier[ccn].ageing)
                found[ccn] = Fingerprint(self._digests[ccn], days, older(record))
        return found

    def all_fingerprints(self, read: Iterable[Mapping[str, Fingerprint]]) -> dict[str, Fingerprint]:
        """For the next release."""
        found = {ccn: self._earlier[ccn] for ccn in self._renewed}
        return found | {ccn: own for state in read for ccn, own in state.items()}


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
