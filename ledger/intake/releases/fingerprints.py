"""Telling from its columns alone which subjects of a home a release leaves as they were."""

from collections.abc import Iterable
from hashlib import blake2b

from ....events.readers.release import provider
from ....events.readers.release.held import Held
from ....events.readers.release.scan import SUBJECTS, Scan
from ....projections.facts.record import Record
from ....projections.rules.schema import InspectionRules
from ...store.fingerprints import Digests


class Digester:
    def __init__(self, scan: Scan, rules: InspectionRules) -> None:
        self._states, self._cycles = scan.states, rules.cycles
        self._cut = set().union(*scan.cut.values())
        self._cited = {ccn for t in scan.tables if t.layout == "citations" for ccn in t.homes}
        self._rows = [scan.digests.get(name, ()) for name in Digests._fields]
        self._figures = [(held.homes, name) for held in scan.tables if (name := _figures(held))]

    def digests(self, ccns: Iterable[str]) -> dict[str, Digests]:
        """Of those with a state and citations: no other home bears on what is said of these."""
        return {
            ccn: self._digests(ccn, state)
            for ccn in ccns
            if ccn in self._cited and ccn not in self._cut and (state := self._states[ccn])
        }

    def _digests(self, ccn: str, state: str) -> Digests:
        found, salt = [], f"{state} {self._cycles}".encode()
        for tables in self._rows:
            rows = b"".join([rows[homes[ccn]] for homes, rows in tables if ccn in homes])
            found.append(blake2b(rows, digest_size=12, salt=salt).hexdigest())
        return Digests(*found)

    def place(self, ccn: str) -> tuple[str, tuple[str, ...]]:
        """The home's state, and the figures that the release has for it."""
        listed = [name for homes, name in self._figures if ccn in homes]
        return self._states[ccn] or "", tuple(listed)


def _figures(held: Held) -> str | None:
    if held.layout == "provider":
        return "hours" if provider.has_hours(held.columns) else None
    return held.layout if SUBJECTS[held.layout] == "figures" else None


def older(record: Record) -> list[int]:
    return sorted({e.seq for e in record.last_release.values() if e is not record.published})
