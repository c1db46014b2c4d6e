"""What a Unix shell and terminal do for a program, and those of Windows leave to it."""

import glob
import io
import os
import sys
from collections.abc import Iterator, Sequence


def set_up_streams() -> None:
    """Redirected output is UTF-8 with bare line feeds everywhere, so that its bytes reproduce."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if stream.isatty():
            stream.reconfigure(errors="replace")
        else:
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def expanded(args: Sequence[str]) -> Iterator[str]:
    """With `~` and `*.csv` filled in. A pattern that matches nothing stays, to be named."""
    for before, arg in zip(["", *args], args, strict=False):
        if arg.startswith(("~/", "~\\")):
            arg = os.path.expanduser(arg)  # noqa: PTH111
        is_value = before.startswith("-") and before not in ("-", "--dry-run")
        if is_value or not {"*", "?"} & set(arg) or os.path.lexists(arg):
            yield arg
        else:  # brackets are common in the names of downloads, and no wildcard to Windows
            yield from sorted(glob.glob(arg.replace("[", "[[]"))) or [arg]  # noqa: PTH207
