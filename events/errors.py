"""The one error that users see."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Problem(NamedTuple):
    cause: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        if self.file is None:
            return self.cause
        line = f", line {self.line}" if self.line else ""
        return f"{self.file}{line}: {self.cause}"


class Refused(Exception):
    """Bad input, or a question that the ledger cannot answer. Nothing was changed."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.problems = [Problem(cause, file, line)]

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refuse_any(problems: Iterable[Problem]) -> None:
    """Raise one error that lists every problem, if there are any."""
    if found := sorted(dict.fromkeys(problems), key=lambda p: (p.file or "", p.line or 0)):
        error = Refused(*found[0])
        error.problems = found
        raise error


def quoted(value: object) -> str:
    """A user's value, short and inert enough to stand in a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(names: Sequence[str], most: int) -> str:
    """The first few of a list, for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
