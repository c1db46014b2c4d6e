"""What a reader of other files, such as PBJ submissions, is given during an ingest."""

from typing import NamedTuple

from ..events.progress import Progress
from .log import Log


class Intake(NamedTuple):
    log: Log  # with this ingest's releases and event files already appended
    progress: Progress
    warnings: list[str]
    ccn: str | None  # the home, for files that do not name one
