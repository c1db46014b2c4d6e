"""Sharing pure work among the processors, where a process can safely be forked."""

import gc
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, suppress
from typing import IO, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

MAX_WORKERS = 4  # more would wait for the one process that writes


def spare_processors() -> int:
    if sys.platform != "linux" or threading.active_count() > 1:
        return 0
    count = min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return count if count > 1 else 0


def spread(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: int
) -> Generator[Result, None, None]:
    """Like `map`. The work must not touch the database: a connection does not survive a fork.

    A job that a worker does not finish is done here, so its error is raised as without workers.
    """
    pipes: dict[int, IO[bytes]] = {}
    with ExitStack() as stack:
        for number in range(workers):
            with suppress(OSError):
                pipes[number] = _start(work, jobs[number::workers], list(pipes.values()), stack)
        for number, job in enumerate(jobs):
            try:
                result = pickle.load(pipes[number % max(workers, 1)])
            except (KeyError, EOFError, pickle.UnpicklingError):
                result = work(job)
            yield result


def _start(
    work: Callable[[Job], Result], jobs: Sequence[Job], others: list[IO[bytes]], stack: ExitStack
) -> IO[bytes]:
    reading, writing = os.pipe()
    results = stack.enter_context(os.fdopen(reading, "rb"))
    with os.fdopen(writing, "wb") as sink, warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of polars' threads, which are idle
        if pid := os.fork():
            stack.callback(_stop, pid)
            return results
        try:
            gc.disable()  # it could close a connection of the parent's
            for pipe in (results, *others):  # so that a write fails if the parent is killed
                pipe.close()
            for job in jobs:
                pickle.dump(work(job), sink, pickle.HIGHEST_PROTOCOL)
                sink.flush()
        finally:
            os._exit(0)


def _stop(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
