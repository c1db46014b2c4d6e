"""Jinja, as the pages that are saved as files use it: users' text stays text."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..terminal import inert


def templates_in(folder: Path, missing: str | None = None) -> Environment:
    """`missing` is printed in place of None."""

    def shown(value: object) -> object:
        if value is None:
            return missing
        return inert(value) if type(value) is str else value

    return Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=shown,
    )
