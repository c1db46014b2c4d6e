"""Telling from its columns alone which subjects of a home a release leaves as they were."""

from itertools import repeat

import numpy as np

from ....events.readers.release import provider
from ....events.readers.release.digests import of_texts, scrambled
from ....events.readers.release.held import Held
from ....events.readers.release.scan import SUBJECTS, Scan
from ....projections.facts.record import Record
from ....projections.rules.schema import InspectionRules
from ...store.fingerprints import Digests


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


def older(record: Record) -> list[int]:
    return sorted({e.seq for e in record.last_release.values() if e is not record.published})
