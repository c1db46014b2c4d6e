"""What the latest release said of each home, in brief, to tell which homes the next one changes.

They only save work. Without them, a release is compared with the homes' events, to the same end.
"""

import sqlite3
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import orjson

from ...events.months import Month
from .aside import Aside
from .entries import FOLDED
from .folds import fivestar_version
from .log import Log
from .rows import moved_on
from .tables import version
from .texts import DAMAGE

# One row: the head of the log once that release was in it, and the homes as JSON.
FINGERPRINTS = Aside(
    "fingerprints",
    "id INTEGER PRIMARY KEY, month TEXT, version TEXT, seq INTEGER, hash TEXT, homes",
)


class Digests(NamedTuple):
    surveys: int  # of the cells that tell of the home's surveys and citations
    figures: int  # of its hours, turnover and measures, and of who it is
    answers: int  # of CMS's stars and scores


class Fingerprint(NamedTuple):
    digests: Digests
    ageing: list[int]  # the days of the surveys that count by their age, as ordinals
    # The events that still bear on the home, but for that release's `published`: those of each
    # domain, in the order of `DOMAINS`, and then those that all domains need.
    events: list[list[int]]

    def numbered(self, after: int, by: int) -> "Fingerprint":
        """With the events after a number moved on in the log."""
        events = [moved_on(seqs, after, by) for seqs in self.events]
        return Fingerprint(self.digests, self.ageing, events)


def _version() -> str:
    """Another release may read the same cells otherwise."""
    return f"{version()}:{fivestar_version()}"


def save_fingerprints(log: Log, month: Month, homes: Mapping[str, Fingerprint]) -> None:
    FINGERPRINTS.put(log.db, 1, month, _version(), *log.head(), orjson.dumps(homes, default=tuple))


def drop_fingerprints(db: sqlite3.Connection) -> None:
    FINGERPRINTS.remove(db, "1")


def fingerprints(log: Log, month: Month) -> dict[str, Fingerprint]:
    """Of the homes that have had no event since this month's release, if it was the last."""
    for *_, seq, head, homes in FINGERPRINTS.rows(
        log.db, "month = ? AND version = ?", [month, _version()]
    ):
        if Log(log.db, seq).head() != (seq, head) or any(undo.seq > seq for undo in log.undos):
            break
        since = log.db.execute(f"SELECT ccn FROM events WHERE seq > ? AND {FOLDED}", [seq])
        touched = {ccn for (ccn,) in since}
        with suppress(*DAMAGE):
            found = orjson.loads(homes).items()
            return {
                ccn: Fingerprint(Digests(*own), *rest)
                for ccn, (own, *rest) in found
                if ccn not in touched
            }
    return {}
