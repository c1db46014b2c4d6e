"""One wrong rule, and how to put it into a process."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Mutant(NamedTuple):
    path: Path
    place: str  # a line's number, or a rule's name
    change: str
    # Both take False for the control, which goes through the same steps and changes nothing.
    load: Callable[[bool], None]  # before fivestar is imported
    swap: Callable[[bool], None] | None = None  # after it is, where that can be done
    lines: frozenset[int] = frozenset()  # a test that runs one of these meets the change
    body: range = range(0)  # of the function
    context: str = ""  # tells it from its like, when an edit has moved the lines

    @property
    def key(self) -> str:
        return f"{self.context}: {self.change}"
