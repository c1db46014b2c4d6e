"""One step of reading, done on a thread of its own while the next step takes what it gives."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

DEPTH = 2  # items, so that neither step waits on every one


def ahead(items: Iterator[T]) -> Iterator[T]:
    """The same items, none of which may be None. An error comes in its turn."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        coming = deque(pool.submit(next, items, None) for _ in range(DEPTH))
        while (item := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item


@contextmanager
def beside(work: Callable[[T], R], items: Iterable[T]) -> Iterator[Iterator[R]]:
    """Like `map`, but begun at once, and never waiting for its results to be taken."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    try:
        yield pool.map(work, items)
    finally:
        pool.shutdown(cancel_futures=True)
