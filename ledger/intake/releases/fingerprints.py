"""Telling from its columns alone which subjects of a home a release leaves as they were."""

from collections.abc import Iterable
from hashlib import blake2b

from ....events.readers.release import provider
from ....events.readers.release.held import Held
from ....events.readers.release.scan import Scan
from ....projections.facts.record import Record
from ....projections.inspection.cycles import counts_by_age
from ....projections.rules.schema import InspectionRules
from ...store.fingerprints import Digests


class Digester:
    def __init__(self, scan: Scan, rules: InspectionRules) -> None:
        self._states, self._cycles = scan.states, rules.cycles
        self._cut = set().union(*scan.cut.values())
        self._tables = scan.tables
        self._cited = {ccn for t in scan.tables if t.layout == "citations" for ccn in t.homes}
        self._rows = scan.digests

    def digests(self, ccns: Iterable[str]) -> dict[str, Digests]:
        """Of those with a state and citations: no other home bears on what is said of these."""
        return {
            ccn: Digests._make([self._digest(name, ccn) for name in Digests._fields])
            for ccn in ccns
            if ccn in self._cited and self._states.get(ccn) and ccn not in self._cut
        }

    def _digest(self, name: str, ccn: str) -> str:
        tables = self._rows.get(name, ())
        rows = b"".join([rows[homes[ccn]] for homes, rows in tables if ccn in homes])
        place = f"{self._states[ccn]} {self._cycles}".encode()
        return blake2b(rows, digest_size=12, salt=place).hexdigest()

    def place(self, ccn: str) -> tuple[str, frozenset[str]]:
        """The home's state, and the figures that the release has for it."""
        listed = (name for held in self._tables if ccn in held.homes for name in _figures(held))
        return self._states[ccn] or "", frozenset(listed)


def _figures(held: Held) -> tuple[str, ...]:
    if held.layout != "provider":
        return (held.layout,)
    return ("hours",) if provider.has_hours(held.columns) else ()


def ageing(record: Record, rules: InspectionRules) -> list[int]:
    """The latest standard surveys count by their rank, and so do not age."""
    visits = record.inspection.visits
    ranked = sorted(key for key in visits if key[1] == "standard")[-rules.cycles :]
    aged = (v for key, v in visits.items() if key not in ranked and counts_by_age(v, rules))
    return [visit.date.toordinal() for visit in aged]


def older(record: Record) -> list[int]:
    return sorted({e.seq for e in record.last_release.values() if e is not record.published})
