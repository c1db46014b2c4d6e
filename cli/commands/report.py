import sys
from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ..options import AsOf, Db, Home, LogHead, open_ledger
from ..terminal import say


def report(
    home: Home,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "--out",
            "-o",
            metavar="FILE",
            help="Or - for stdout. Default: report-CCN-MONTH.html.",
        ),
    ] = None,
    as_of: AsOf = None,
    log_head: LogHead = None,
    db: Db = None,
    pin: Annotated[
        str | None,
        typer.Option("--pin", help="From an earlier report: give its figures, or fail."),
    ] = None,
) -> None:
    """Write a self-contained HTML packet for an appeal."""
    from ..render.packet.page import render

    ledger = open_ledger(db)
    packet = ledger.report(home, as_of, log_head=log_head, pin=pin)
    page = render(packet).encode("ascii", "xmlcharrefreplace")
    if output == "-":
        sys.stdout.write(page.decode())
        return
    path = Path(output or f"report-{packet.explanation.ccn}-{packet.explanation.refresh}.html")
    if path.exists() and path.samefile(ledger.path):
        raise Refused("that is the ledger itself; name another file", str(path))
    path.write_bytes(page)
    say(f"Wrote {path}")
