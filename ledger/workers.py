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

MANY_HOMES = 2000  # from which workers save time
MAX_WORKERS = 4  # more would wait for the one process that writes
PIPE_SIZE = 2**20  # the most that Linux allows by default


def spare_processors() -> int:
    if sys.platform != "linux" or threading.active_count() > 1:
        return 0
    count = min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return count if count > 1 else 0


def spread(
    work: Callable[[Job], Result], jobs: Sequence[Job], homes: Sequence[int]
) -> Generator[Result, None, None]:
    """Like `map`, given how many homes each job has.

    The work must not touch the database: a connection does not survive a fork. A job that a worker
    does not finish is done here, so its error is raised as without workers.
    """
    workers = spare_processors() if len(jobs) > 1 and sum(homes) > MANY_HOMES else 0
    loads, takers = [0] * max(workers, 1), []
    for count in homes:
        takers.append(taker := loads.index(min(loads)))
        loads[taker] += count
    pipes: dict[int, IO[bytes]] = {}
    with ExitStack() as stack:
        for number in range(workers):
            share = [job for job, taker in zip(jobs, takers, strict=True) if taker == number]
            with suppress(OSError):
                pipes[number] = _start(work, share, list(pipes.values()), stack)
        for job, taker in zip(jobs, takers, strict=True):
            try:
                result = pickle.load(pipes[taker])
            except (KeyError, EOFError, pickle.UnpicklingError):
                result = work(job)
            yield result


def _start(
    work: Callable[[Job], Result], jobs: Sequence[Job], others: list[IO[bytes]], stack: ExitStack
) -> IO[bytes]:
    reading, writing = os.pipe()
    _widen(writing)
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


def _widen(pipe: int) -> None:
    """So that a worker can go on to its next job while the last one's result waits."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_SIZE)


def _stop(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
