"""Work that needs packages which the plain install lacks."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..events.errors import Refused

INSTALL = 'in the project\'s folder, run pip install ".[claims]"'

_EXTRA = ("numpy", "scipy", "statsmodels")


@contextmanager
def needing_extra(what: str, otherwise: str = "") -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        if (package := (error.name or "").partition(".")[0]) not in _EXTRA:
            raise
        install = f"{what} needs {package}: {INSTALL}"
        raise Refused("; ".join(filter(None, (install, otherwise)))) from None
