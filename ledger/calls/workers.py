"""Workers' pseudonyms, and the key that they are made with."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...events.errors import Refused
from ...events.paths import path_of
from ..questions.names import find_home
from ..store import file as store
from ..store.log import Log
from .base import Calls

if TYPE_CHECKING:
    from ...events.readers.sources import StrPath


class WorkerCalls(Calls):
    def pseudonyms(self, home: str, workers: Iterable[str]) -> dict[str, str | None]:
        """By each worker's ID, the pseudonym; None if no payroll of the home has that worker."""
        from ..intake.submissions.pseudonyms import look_up

        with store.reading(self.path) as db:
            return look_up(Log(db), find_home(Log(db), home), workers)

    def copy_key(self, other: "StrPath") -> None:
        """Take the pseudonyms' key from the ledger whose export this one was built from."""
        from ..intake.submissions.pseudonyms import KEYS, keys_of

        with store.reading(path_of(other)) as db:
            keys = keys_of(Log(db))
        if not keys:
            raise Refused("that ledger has no key for pseudonyms", str(other))
        with store.writing(self.path) as db:
            for key_id, key in keys.items():
                KEYS.put(db, key_id, key)
