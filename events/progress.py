"""How long work tells of its progress."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]  # what, how much is done, of how much


def no_progress(task: str, done: int, total: int) -> None:
    """For callers who do not watch."""
