"""Sharing pure work among the processors, where a process can safely be forked."""

import gc
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import IO, TypeVar

from ..store.states import MANY_HOMES

Job = TypeVar("Job")
Result = TypeVar("Result")

MAX_WORKERS = 4  # more would wait for the one process that writes


def spare_processors() -> int:
    if sys.platform != "linux" or threading.active_count() > 1:
        return 0
    count = min(len(os.sched_getaffinity(0)), MAX_WORKERS)
    return count if count > 1 and hasattr(os, "memfd_create") else 0


def spread(
    work: Callable[[Job], Result], jobs: Sequence[Job], homes: Sequence[int]
) -> Generator[Result, None, None]:
    """Like `map`, given how many homes each job has.

    The work must not touch the database: a connection does not survive a fork. A job that a worker
    does not finish is done here, so its error is raised as without workers.
    """
    workers = spare_processors() if len(jobs) > 1 and sum(homes) > MANY_HOMES else 0
    takers = _takers(homes, max(workers, 1))
    pickles: dict[int, Iterator[bytes]] = {}
    pipes: list[IO[bytes]] = []
    with ExitStack() as stack:
        for number in range(workers):
            share = [job for job, taker in zip(jobs, takers, strict=True) if taker == number]
            with suppress(OSError):
                pickles[number] = _start(work, share, pipes, stack)
        for job, taker in zip(jobs, takers, strict=True):
            data = next(pickles[taker], None) if taker in pickles else None
            yield pickle.loads(data) if data else work(job)


def _takers(homes: Sequence[int], workers: int) -> list[int]:
    """The largest job first, each to the worker that has the fewest homes so far."""
    loads, takers = [0] * workers, [0] * len(homes)
    for job in sorted(range(len(homes)), key=lambda job: -homes[job]):
        takers[job] = loads.index(min(loads))
        loads[takers[job]] += homes[job]
    return takers


def _start(
    work: Callable[[Job], Result], jobs: Sequence[Job], pipes: list[IO[bytes]], stack: ExitStack
) -> Iterator[bytes]:
    """Results go to a file in memory, so that a worker never waits; their sizes, down a pipe."""
    spool = stack.enter_context(os.fdopen(os.memfd_create("results"), "wb"))
    reading, writing = os.pipe()
    pipes.append(stack.enter_context(os.fdopen(reading, "rb")))
    with os.fdopen(writing, "wb", buffering=0) as sizes, warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of polars' threads, which are idle
        if pid := os.fork():
            stack.callback(_stop, pid)
            return _spooled(pipes[-1], spool)
        try:
            gc.disable()  # it could close a connection of the parent's
            for pipe in pipes:  # so that a write fails if the parent is killed
                pipe.close()
            for job in jobs:
                size = spool.write(pickle.dumps(work(job), pickle.HIGHEST_PROTOCOL))
                spool.flush()
                sizes.write(b"%d\n" % size)
        finally:
            os._exit(0)


def _spooled(sizes: IO[bytes], spool: IO[bytes]) -> Iterator[bytes]:
    start = 0
    for size in map(int, sizes):
        yield os.pread(spool.fileno(), size, start)
        start += size


def _stop(pid: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
