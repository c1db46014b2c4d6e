"""Sending a command's output to a file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from ..events.errors import Refused


@contextmanager
def delivered(output: Path | None, ledger: Path) -> Iterator[bool]:
    """What is printed goes to the file, once it is whole. Gives False if it goes to stdout."""
    if output is None or str(output) == "-":
        yield False
        return
    if output.exists() and output.samefile(ledger):
        raise Refused("that is the ledger itself", str(output))
    data = io.BytesIO()
    with redirect_stdout(io.TextIOWrapper(data, encoding="utf-8", newline="")) as text:
        yield True
    text.flush()
    output.write_bytes(data.getvalue())
