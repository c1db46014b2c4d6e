"""Which subjects of which homes can sleep through a release: neither decoded nor scored."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache
from itertools import compress
from typing import NamedTuple, TypeAlias

from ....events.base import TYPES
from ....events.months import shift
from ....events.readers.release.scan import Scan
from ....events.release import Subject
from ....projections.facts.context import Context
from ...folding.calm import Calm
from ...folding.drift import ageing
from ...folding.refold import NationalRefold
from ...folding.sparing import DOMAINS, Sparing
from ...store.fingerprints import Digests, Fingerprint, fingerprints
from ...store.log import Log
from ...store.repeats import folded_ahead
from ...store.rows import Plain
from ...store.tables import Tables
from ...store.texts import Texts
from .fingerprints import Digester, older

Subjects: TypeAlias = frozenset[Subject]

BOTH: Subjects = frozenset(DOMAINS)


class Lulled(NamedTuple):
    """One state, to be compared and rated."""

    ccns: list[str]
    digests: dict[str, Digests]
    unchanged: dict[str, Subjects]  # those that the release has as the last one did
    asleep: dict[str, Subjects]  # of those, the ones that nothing stirs
    repeating: dict[str, Plain]  # the homes that are not folded at all, as peers
    texts: Texts  # without the events of what sleeps or repeats
    stored: list[Plain]  # the rows of the month before the fold's first
    ahead: list[Plain]  # and of the first, for the homes that sleep


class Lull:
    """For a fold whose first month is still stored as it was folded ahead."""

    def __init__(self, log: Log, tables: Tables, scan: Scan, nation: NationalRefold) -> None:
        self._log, self._tables, months = log, tables, nation.resumable.months
        self._first, self._before = months[0], shift(months[0], -1)
        context = Context(log.shared())
        self._rules = context.edition.inspection if context.advance(scan.month) else None
        self._digester = Digester(scan, self._rules) if self._rules else None
        self._earlier = fingerprints(log, self._before) if months[0] == scan.month else {}
        self._calm = Calm.of(log, months, nation.drifts) if self._earlier else None
        self._repeating: list[str] = []

    def job(self, ccns: list[str]) -> Lulled:
        """Also clears the first month of all that the job will give again."""
        digests = self._digester.digests(ccns) if self._digester else {}
        unchanged = {
            ccn: _subjects(was.digests.surveys == now.surveys, was.digests.figures == now.figures)
            for ccn, now in digests.items()
            if (was := self._earlier.get(ccn))
        }
        asleep, repeating = self._settled(unchanged, digests)
        self._repeating += repeating
        folded = [ccn for ccn in ccns if ccn not in repeating]
        stored = self._tables.plain_ratings(self._before, folded)
        ahead = self._tables.plain_ratings(self._first, asleep)
        alike: dict[Subjects | None, list[str]] = defaultdict(list)
        for ccn in folded:
            alike[asleep.get(ccn, frozenset()) if ccn in unchanged else None].append(ccn)
        read: dict[str | None, bytes] = {}
        for subjects, some in alike.items():
            read.update(self._texts(some, subjects).homes)
            self._tables.clear_month(self._first, some, kept=_domains(subjects or frozenset()))
        texts = Texts(read, self._before, self._log.entries.retracted)
        return Lulled(ccns, digests, unchanged, asleep, repeating, texts, stored, ahead)

    def _settled(
        self, unchanged: Mapping[str, Subjects], digests: Mapping[str, Digests]
    ) -> tuple[dict[str, Subjects], dict[str, Plain]]:
        asleep, repeating = dict[str, Subjects](), dict[str, Plain]()
        if not ((calm := self._calm) and self._digester):
            return asleep, repeating
        for ccn, ahead in folded_ahead(self._tables.db, self._first, unchanged).items():
            same, was = unchanged[ccn], self._earlier[ccn]
            days = list(map(date.fromordinal, was.ageing))
            subjects = _subjects(
                "surveys" in same and calm.keeps_surveys(ahead, days),
                "figures" in same and calm.keeps_figures(*self._digester.place(ccn)),
            )
            if (
                subjects == BOTH
                and was.digests == digests[ccn]
                and ahead.steady
                and calm.ends_alike
            ):
                repeating[ccn] = ahead.peer
            elif subjects:
                asleep[ccn] = subjects
        return asleep, repeating

    def _texts(self, ccns: list[str], asleep: Subjects | None) -> Texts:
        """None is for homes that have no fingerprint."""
        if asleep is None:
            return self._log.entries.texts(ccns, self._before)
        without = [name for name, kind in TYPES.items() if kind.domain in _domains(asleep)]
        kept = (seq for ccn in ccns for seq in self._earlier[ccn].older)
        return self._log.entries.some_texts(ccns, self._before, without, kept)

    def fingerprints_of(self, homes: Iterable[Sparing], job: Lulled) -> dict[str, Fingerprint]:
        """Once they are folded."""
        found = {}
        for home in homes:
            ccn, record = home.ccn, home.record
            if ccn in job.digests and self._rules and home.is_as_released:
                if "surveys" in job.asleep.get(ccn, ()):
                    days = self._earlier[ccn].ageing
                else:
                    days = list(map(date.toordinal, ageing(record, self._rules)))
                found[ccn] = Fingerprint(job.digests[ccn], days, older(record))
        return found

    def all_fingerprints(
        self, folded: Iterable[Mapping[str, Fingerprint]]
    ) -> dict[str, Fingerprint]:
        """For the next release."""
        found = {ccn: self._earlier[ccn] for ccn in self._repeating}
        return found | {ccn: own for state in folded for ccn, own in state.items()}


@cache
def _subjects(surveys: bool, figures: bool) -> Subjects:
    return frozenset(compress(DOMAINS, (surveys, figures)))


@cache
def _domains(subjects: Subjects) -> set[str]:
    return {domain for subject in subjects for domain in DOMAINS[subject]}
