"""Telling from its columns alone which subjects of a home a release leaves as they were."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from ....events.base import AnyEntry
from ....events.readers.release import provider
from ....events.readers.release.digests import of_texts, scrambled
from ....events.readers.release.held import Held
from ....events.readers.release.scan import SUBJECTS, Scan
from ....projections.fold.rating import DOMAINS
from ....projections.rules.schema import InspectionRules
from ...store.fingerprints import Digests
from ...store.texts import FIGURES

_PLACES = {domain: place for place, domain in enumerate(DOMAINS)}
_PLACES["listing"] = _PLACES["inspection"]


class Digester:
    def __init__(self, scan: Scan, rules: InspectionRules) -> None:
        self._states = scan.states
        self._figures = [(held.homes, name) for held in scan.tables if (name := _figures(held))]
        cited = {ccn for t in scan.tables if t.layout == "citations" for ccn in t.homes}
        cited.difference_update(*scan.cut.values())
        # The same cells imply other facts in another setting.
        settings = {"surveys": rules.cycles, "answers": sorted(scan.rosters.items())}
        columns = (_across_tables(scan, name, settings.get(name)) for name in Digests._fields)
        # Those with a state and citations: no other home bears on what is said of these.
        self.homes = {
            ccn: Digests(*own)
            for (ccn, state), *own in zip(scan.states.items(), *columns, strict=True)
            if state and ccn in cited
        }

    def place(self, ccn: str) -> tuple[str, tuple[str, ...]]:
        """The home's state, and the figures that the release has for it."""
        listed = [name for homes, name in self._figures if ccn in homes]
        return self._states[ccn] or "", tuple(listed)


def _across_tables(scan: Scan, name: str, setting: object) -> list[int]:
    """For each of the release's homes. One that is cut off in all its tables is not among them."""
    found = of_texts([state or "" for state in scan.states.values()], setting)
    for homes, digests in scan.digests.get(name, ()):
        places = np.array(list(map(homes.get, scan.states, repeat(-1))), np.intp)
        listed = places >= 0
        found[listed] = scrambled(found[listed] + digests[places[listed]])
    return list(found.tolist())


def _figures(held: Held) -> str | None:
    if held.layout == "provider":
        return "hours" if provider.has_hours(held.columns) else None
    return held.layout if SUBJECTS[held.layout] == "figures" else None


def bearing(entries: Sequence[AnyEntry], head: int) -> list[list[int]]:
    """A fingerprint's `events`, of a home's. Those of the release come after `head`."""
    found: list[list[int]] = [[] for _ in range(len(DOMAINS) + 1)]
    given = set()
    for seq, event in reversed(entries):
        if (kind := event.type) in FIGURES:
            slot = kind, getattr(event, FIGURES[kind])
            if seq > head:
                given.add(slot)
            if slot in given and (seq <= head or kind == "published"):
                continue
        found[_PLACES.get(event.domain, -1)].append(seq)
    return found
