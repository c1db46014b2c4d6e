"""What `fivestar claims` and `fivestar vbp` share: parsed options, and the `claims` extra."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import typer

from ...events.errors import Refused
from ...events.readers import cells
from ..options import usage

INSTALL = 'in the project\'s folder, run pip install ".[claims]"'

_EXTRA = ("numpy", "scipy", "statsmodels")


def parsed(name: str, parse: Callable[[str], object], metavar: str, help: str) -> Any:
    return typer.Option(name, parser=usage(parse), metavar=metavar, help=help)


def day(name: str, help: str) -> Any:
    return parsed(name, cells.day, "DATE", help)


@contextmanager
def needing_extra(what: str, otherwise: str = "") -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        if (package := (error.name or "").partition(".")[0]) not in _EXTRA:
            raise
        install = f"{what} needs {package}: {INSTALL}"
        raise Refused("; ".join(filter(None, (install, otherwise)))) from None
