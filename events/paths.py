"""A path as a user gives it."""

from os import PathLike
from os.path import expanduser
from pathlib import Path


def path_of(given: str | PathLike[str]) -> Path:
    """With `~` for the home folder. `Path.expanduser` would fail on a name like `~$book.xlsx`."""
    return Path(expanduser(given))  # noqa: PTH111
