"""Sharing pure work among the processors, where a process can safely be forked."""

import gc
import os
import pickle
import select
import signal
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, suppress
from itertools import cycle
from typing import Any, TypeVar

from ..store.states import MANY_HOMES

Job = TypeVar("Job")
Result = TypeVar("Result")

MAX_WORKERS = 4  # more would wait for the one process that writes
BACKLOG = 4  # jobs for each worker, so that a long one holds up no other


def spare_processors() -> int:
    if sys.platform != "linux" or threading.active_count() > 1:
        return 0
    count = min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return count if count > 1 and hasattr(os, "memfd_create") else 0


def spread(
    work: Callable[[Job], Result], jobs: Iterable[Job], homes: int
) -> Generator[Result, None, None]:
    """Like `map`. Jobs are taken only a little ahead of their turn, and must pickle.

    The work must not touch the database: a connection does not survive a fork. A job that a worker
    does not finish is done here, so its error is raised as without workers.
    """
    with ExitStack() as stack:
        crew = None
        if homes > MANY_HOMES and (workers := spare_processors()):
            with suppress(OSError):
                crew = _Crew(work, workers, stack)
        if not crew:
            yield from map(work, jobs)
            return
        given = deque[tuple[int, Job]]()
        for desk, job in zip(cycle(crew.desks), jobs):
            if len(given) == len(crew.desks):
                yield crew.result(*given.popleft())
            crew.give(desk, job)
            given.append((desk, job))
        while given:
            yield crew.result(*given.popleft())


class _Crew:
    """A job, and then its result, lies on a desk: a file in memory, so that no writer waits.

    Only the desk's number goes down a pipe, to whichever worker is free and back.
    """

    def __init__(self, work: Callable[[Any], Any], workers: int, stack: ExitStack) -> None:
        self._work, self._stack = work, stack
        self._files = [self._own(os.memfd_create("desk")) for _ in range(workers * BACKLOG)]
        self.desks = range(len(self._files))
        self._waiting, self._giving = map(self._own, os.pipe())
        self._reports: list[int] = []
        self._done: set[int] = set()
        self._failed = False
        for _ in range(workers):
            self._start()

    def give(self, desk: int, job: object) -> None:
        if not self._failed:
            try:
                self._put(desk, job)
                os.write(self._giving, bytes([desk]))
            except OSError:
                self._failed = True

    def result(self, desk: int, job: object) -> Any:
        while desk not in self._done and not self._failed:
            reports = select.poll()
            for report in self._reports:
                reports.register(report, select.POLLIN)
            for report, _ in reports.poll():
                self._done.update(desks := os.read(report, len(self.desks)))
                self._failed |= not desks  # that worker has ended, with a job of ours
        if desk not in self._done:
            return self._work(job)
        self._done.remove(desk)
        return self._take(desk)

    def _start(self) -> None:
        report, reporting = os.pipe()
        self._reports.append(self._own(report))
        with os.fdopen(reporting, "wb", buffering=0) as done, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of polars' idle threads
            if pid := os.fork():
                self._stack.callback(_stop, pid)
                return
            try:
                gc.disable()  # it could close a connection of the parent's
                os.close(self._giving)  # so that the jobs end if the parent is killed
                while desk := os.read(self._waiting, 1):
                    self._put(desk[0], self._work(self._take(desk[0])))
                    done.write(desk)
            finally:
                os._exit(0)

    def _put(self, desk: int, value: object) -> None:
        with open(self._files[desk], "wb", closefd=False) as file:
            file.seek(0)
            pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)

    def _take(self, desk: int) -> Any:
        with open(self._files[desk], "rb", closefd=False) as file:
            file.seek(0)
            return pickle.load(file)

    def _own(self, descriptor: int) -> int:
        self._stack.callback(os.close, descriptor)
        return descriptor


def _stop(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
