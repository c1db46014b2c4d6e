"""Plain text for a terminal: wrapped, aligned, and with users' text kept as text."""

import re
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..events.progress import Progress

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_NUMERIC = re.compile(r"[-+$]*[\d.,/]*%?[*~]?|[\d,]+ of [\d,]+")


def inert(text: str) -> str:
    """Text with nothing in it that a terminal would act on."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def width() -> int:
    return min(max(shutil.get_terminal_size().columns, 40), 120)


def wrap(text: str, indent: int = 0, hang: int = 0) -> str:
    return textwrap.fill(
        inert(text),
        width(),
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + hang),
        break_long_words=any(len(word) > width() - indent - hang for word in text.split()),
        break_on_hyphens=False,
    )


def say(text: str = "", indent: int = 0, hang: int = 0) -> None:
    print(wrap(text, indent, hang))


def warn(text: str) -> None:
    print(wrap(text, hang=2), file=sys.stderr)


def complain(text: str) -> None:
    """Wrapped for a person, but on one line for a log or a script."""
    print(wrap(text, hang=2) if sys.stderr.isatty() else inert(text), file=sys.stderr)


def table(
    header: Sequence[str], rows: Iterable[Sequence[object]], indent: int = 0, flex: int = -1
) -> None:
    """Print aligned columns. Column `flex` is wrapped if it is the last, else cut, to fit."""
    body = [["-" if cell is None else inert(str(cell)) for cell in row] for row in rows]
    columns = [[row[index] for row in body] for index in range(len(header))]
    right = [all(map(_NUMERIC.fullmatch, {c.strip() for c in column})) for column in columns]
    widths = [
        max(map(len, [title, *column])) for title, column in zip(header, columns, strict=True)
    ]
    flex %= len(header)
    excess = indent + sum(widths) + 2 * (len(widths) - 1) - width()
    if excess > 0 and not right[flex]:
        widths[flex] = max(widths[flex] - excess, 12)
    lines = []
    for row in [list(header), *body] if any(header) else body:
        more: list[str] = []
        if len(row[flex]) > widths[flex]:
            if flex == len(header) - 1:
                row[flex], *more = textwrap.wrap(row[flex], widths[flex], break_on_hyphens=False)
            else:
                row[flex] = row[flex][: widths[flex] - 3] + "..."
        cells = (
            c.rjust(w) if r else c.ljust(w) for c, w, r in zip(row, widths, right, strict=True)
        )
        lines.append((" " * indent + "  ".join(cells)).rstrip())
        lines += [" " * (indent + sum(widths[:-1]) + 2 * flex) + text for text in more]
    print("\n".join(lines))


@contextmanager
def progress() -> Iterator["Progress"]:
    """Progress on stderr, once work has taken a second: a bar on a terminal, else lines."""
    started = drawn = time.monotonic()
    told: set[str] = set()
    bars: list[tuple[Any, Any]] = []

    def report(task: str, done: int, total: int) -> None:
        nonlocal drawn
        now, new = time.monotonic(), task not in told
        if now - started < 1 or not (new or now - drawn > 0.1):
            return
        drawn = now
        told.add(task)
        if not sys.stderr.isatty():
            if new:
                warn(f"{task}...")
            return
        if not bars:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn

            label = TextColumn("{task.description}", markup=False)
            console = Console(stderr=True)
            # With no thread of its own, which would keep the fold from forking its workers.
            bar = Progress(label, BarColumn(), console=console, transient=True, auto_refresh=False)
            bars.append((stack.enter_context(bar), bar.add_task("")))
        bar, task_id = bars[0]
        bar.update(task_id, description=inert(task)[:48], completed=done, total=total, refresh=True)

    with ExitStack() as stack:
        yield report
