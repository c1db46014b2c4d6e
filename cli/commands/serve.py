from typing import Annotated

import typer

from ...ledger.calls.sync import SOURCE
from ..options import Db, open_ledger

Port = Annotated[
    int | None,
    typer.Option(
        "--port", min=0, max=65535, help="0 is any. Default: 8555, or any if that is taken."
    ),
]
NoOpen = Annotated[bool, typer.Option("--no-open", help="Print the address, and open no browser.")]


def serve(
    port: Port = None,
    no_open: NoOpen = False,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Offer no form that changes the ledger.")
    ] = False,
    source: Annotated[
        str, typer.Option("--source", metavar="URL", help="The site to download releases from.")
    ] = SOURCE,
    db: Db = None,
) -> None:
    """Open the ledger in your browser, on this computer only.

    The first line printed is the address, with its token. Ctrl-C stops it.
    """
    from ..web.server import run

    run(open_ledger(db), port, not no_open, read_only, source)
