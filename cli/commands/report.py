import sys
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from ...events.errors import Refused
from ..options import Db, Home, LogHead, day, month_option, open_ledger
from ..terminal import say, warn


def report(
    home: Home,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "--out",
            "-o",
            metavar="FILE",
            help="An .html or .pdf, or - for stdout. Default: report-CCN-MONTH.html.",
        ),
    ] = None,
    as_of: Annotated[
        str | None, month_option("--as-of", "--to", help="The last month. Default: the current.")
    ] = None,
    log_head: LogHead = None,
    db: Db = None,
    pin: Annotated[
        str | None,
        typer.Option("--pin", help="From an earlier report: give its figures, or fail."),
    ] = None,
    since: Annotated[str | None, month_option("--from", help="The first month.")] = None,
    citation: Annotated[
        str | None, typer.Option(metavar="TAG[@DATE]", help="Tell of this disputed citation.")
    ] = None,
    delete: Annotated[
        list[str] | None, typer.Option(metavar="TAG[@DATE]", help="A scenario: if it is deleted.")
    ] = None,
    downgrade: Annotated[
        list[str] | None,
        typer.Option(metavar="TAG[@DATE]=LETTER", help="A scenario: if it is lowered."),
    ] = None,
    preparer: Annotated[str | None, typer.Option(metavar="NAME", help="Who prepared it.")] = None,
    matter: Annotated[str | None, typer.Option(metavar="TEXT", help="The case or docket.")] = None,
    dated: Annotated[date | None, day("--date", "The exhibit's date. Default: today.")] = None,
    notes: Annotated[bool, typer.Option("--notes", help="Print your private notes.")] = False,
    all_citations: Annotated[
        bool, typer.Option("--all-citations", help="Also list those too old to be scored.")
    ] = False,
    evidence: Annotated[
        Path | None,
        typer.Option(metavar="ZIP", help="Also write what the other side needs to check it."),
    ] = None,
) -> None:
    """Write an exhibit for an appeal, as HTML or PDF."""
    from ...ledger.questions.evidence.bundle import zipped
    from ..render.packet.limits import on_trust
    from ..render.packet.page import exhibit_bytes
    from ..render.packet.pdf import printed
    from ..render.packet.story import finding

    ledger = open_ledger(db)
    packet = ledger.report(
        home,
        as_of,
        log_head=log_head,
        pin=pin,
        since=since,
        citation=citation,
        delete=delete or (),
        downgrade=downgrade or (),
        preparer=preparer,
        matter=matter,
        dated=dated,
        notes=notes,
        all_citations=all_citations,
    )
    assert packet.exhibit
    page, files = exhibit_bytes(packet), {}
    if output != "-":
        path = Path(output or f"report-{packet.explanation.ccn}-{packet.explanation.refresh}.html")
        if evidence and evidence.resolve() == path.resolve():
            raise Refused("the exhibit and its evidence need a file each", str(path))
        files[path] = printed(page) if path.suffix.lower() == ".pdf" else page
    if evidence:
        files[evidence] = zipped(packet.exhibit.evidence)
    for path in files:
        if path.exists() and path.samefile(ledger.path):
            raise Refused("that is the ledger itself; name another file", str(path))
    tell = warn if output == "-" else say
    for path, content in files.items():
        path.write_bytes(content)
        tell(f"Wrote {path}")
    if output == "-":
        sys.stdout.write(page.decode())
    else:
        say(" ".join(finding(packet.exhibit)))
    for text in on_trust(packet.exhibit.evidence) if evidence else ():
        tell(text)
