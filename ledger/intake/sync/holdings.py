"""Which of CMS's releases a ledger has, for the states that are wanted."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from pathlib import Path

from ....events.months import Month, month_of
from ....events.readers.release.layouts import UNRATED
from ....events.readers.release.release import NATIONAL_STATES, Release
from ....projections.facts.history import current
from ...store import file as store
from ...store.log import Log

EVERY_STATE = "*"
WHOLE = ("provider", "citations", "mds", "claims")  # the tables that every full release has


class Holdings:
    """A look at the ledger as it is now; the file is not kept open during a download."""

    def __init__(self, path: Path, states: Iterable[str]) -> None:
        self._path, self._wanted = path, set(states) or {EVERY_STATE}
        self._states: dict[Hashable, set[str]] = defaultdict(set)
        self._months: dict[str, Month] = {}
        if not path.exists():
            return
        with store.reading(path) as db:
            log = Log(db)
            files = {s: e for s, e in current(log.shared()) if e.type == "release_file"}
            for seq, row in log.numbered(files).items():
                event = files[seq]
                month = month_of(event.date)
                for key in (event.archive, (month, row.digest), (month, event.table)):
                    self._states[key].update(event.states or [EVERY_STATE])
                self._months[event.archive] = month

    def month_of(self, archive: str) -> Month | None:
        """The month in a zip of this name, if any of it has been ingested."""
        return self._months.get(archive)

    def has_zip(self, archive: str) -> bool:
        return self._has(archive)

    def has_files(self, release: Release) -> bool:
        parts = [part for part in release.parts if part.layout not in UNRATED] or release.parts
        return all(self._has((release.month, part.origin.digest)) for part in parts)

    def has_nation(self, month: Month) -> bool:
        """Whether it has the whole country's release, wherever that came from."""
        if not all(EVERY_STATE in self._states[month, table] for table in WHOLE):
            return False
        query = "SELECT count(DISTINCT state) FROM ratings_history WHERE refresh = ? AND in_release"
        with store.reading(self._path) as db:
            return bool(db.execute(query, [month]).fetchone()[0] >= NATIONAL_STATES)

    def _has(self, key: Hashable) -> bool:
        return EVERY_STATE in self._states[key] or self._wanted <= self._states[key]
