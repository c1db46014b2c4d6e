"""Long work, one piece at a time, which a page watches."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from ...events.errors import Refused
from ...ledger.intake.ingest import Ingested

PATIENCE = 1  # seconds; work that is done by then needs no progress bar


@dataclass
class Job:
    title: str
    finished_title: str
    summary: str = ""
    task: str = "Starting"
    done: int = 0
    total: int = 0
    running: bool = True
    ingests: list[Ingested] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def progress(self, task: str, done: int, total: int) -> None:
        self.task, self.done, self.total = task, done, total


class Jobs:
    def __init__(self) -> None:
        self.last: Job | None = None
        self._starting = threading.Lock()

    @property
    def busy(self) -> bool:
        return bool(self.last and self.last.running)

    def require_idle(self) -> None:
        if self.last and self.last.running:
            raise Refused(f"other work is under way ({self.last.title}); try again when it ends")

    def start(self, job: Job, work: Callable[[Job], object]) -> None:
        with self._starting:
            self.require_idle()
            self.last = job
        thread = threading.Thread(target=_carry_out, args=(job, work), daemon=True)
        thread.start()
        thread.join(PATIENCE)


def _carry_out(job: Job, work: Callable[[Job], object]) -> None:
    try:
        work(job)
    except Refused as error:
        job.problems = list(map(str, error.problems))
    except OSError as error:
        job.problems = [error.strerror or str(error)]
    except Exception:
        logging.getLogger("fivestar").exception(job.title)
        job.problems = ["a fault in fivestar stopped it; the window that runs fivestar has details"]
    finally:
        job.running = False
