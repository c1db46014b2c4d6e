"""Options of the commands for many homes."""

from pathlib import Path
from typing import Annotated

import typer

Owner = Annotated[
    str | None, typer.Option("--owner", help="Part of the name of an owner or a manager.")
]
WatchList = Annotated[
    str | None, typer.Option("--list", metavar="NAME", help="Only the homes of this watch list.")
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: stdout.")
]
