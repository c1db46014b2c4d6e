"""A kind of file, such as PBJ submissions, and what its reader is given during an ingest."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ...events.base import Draft
from ...events.progress import Progress
from ...events.readers.batch import Found
from ..store.log import Log


class Intake(NamedTuple):
    log: Log  # with this ingest's releases and event files already appended
    progress: Progress
    warnings: list[str]
    ccn: str | None  # the home, for files that do not name one
    waiting: Sequence[
        Draft
    ] = ()  # the user's events of homes that these files may be first to list
    read_only: bool = False  # as in a what-if


class Kind(Protocol):
    """A module that reads a kind of file. Releases and event files are the core's own."""

    def recognises(self, found: Found) -> bool: ...

    def drafts(self, files: Sequence[Found], intake: Intake) -> list[Draft]: ...
