import json
from contextlib import ExitStack, chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from ...events.months import month_of, shift, span
from ..options import require_empty
from ..terminal import say
from .serve import NoOpen, Port

LEDGER = "demo.db"


def demo(
    keep: Annotated[
        Path | None,
        typer.Option(
            "--keep", metavar="DIR", help="Leave the files and the ledger in this new folder."
        ),
    ] = None,
    serve: Annotated[
        bool, typer.Option("--serve", help="Open the demo's homes in your browser instead.")
    ] = False,
    port: Port = None,
    no_open: NoOpen = False,
) -> None:
    """Walk through a rating change, with invented homes.

    Needs no download, and never touches a ledger of yours.
    """
    with ExitStack() as stack:
        if keep:
            require_empty(keep, "--keep needs a folder that is new or empty")
        folder = keep or Path(stack.enter_context(TemporaryDirectory()))
        folder.mkdir(parents=True, exist_ok=True)
        if serve:
            _serve(folder, port, not no_open)
            return
        stack.enter_context(chdir(folder))
        _tell()
    print()
    if keep:
        say(f"The ledger is {keep / LEDGER}. Try `fivestar report 535001 --db {keep / LEDGER}`.")
    else:
        say(
            "The files are gone; `fivestar demo --keep DIR` keeps them. For real homes, "
            "download CMS's nursing home archive and run `fivestar ingest` on it."
        )


def _serve(folder: Path, port: int | None, browse: bool) -> None:
    from ..examples.demo.ledger import demo_ledger
    from ..web.server import run

    run(demo_ledger(folder / LEDGER), port, browse, invented=True)


def _tell() -> None:
    from ...ledger import Ledger
    from ..examples.demo import homes
    from ..examples.demo.files import write_release

    invented, months = homes.invent(), span(homes.FIRST, homes.LAST)
    ccn, name = invented[0][:2]
    cited, won = (shift(month_of(day), 1) for day in (homes.COMPLAINT, homes.WON))
    for month in months:
        write_release(Path("releases", month), month, invented)

    def releases(first: str, last: str) -> list[str]:
        return [f"releases/{month}" for month in span(first, last)]

    say(
        f"These are {len(invented)} invented homes, "
        f"with {len(months)} monthly releases in CMS's layouts."
    )
    early = Ledger(LEDGER).ingest(*releases(homes.FIRST, shift(cited, -1)))
    say(f"Ingesting those up to {early.refresh} made {early.appended:,} events.")
    _step(
        f"Then a complaint survey cites {name} at the level of immediate jeopardy.",
        "ingest",
        f"releases/{cited}",
    )

    outcome = {"type": "idr_outcome", "ccn": ccn, "date": homes.WON, "survey_date": homes.COMPLAINT}
    outcome |= {"tag": "F689", "outcome": "changed", "severity": "D"}
    Path("idr.jsonl").write_text(json.dumps(outcome, default=str) + "\n", encoding="utf-8")
    Ledger(LEDGER).ingest(*releases(shift(cited, 1), shift(won, -1)))
    _step(
        f"On {homes.WON} the home wins at IDR. Its lawyer enters the outcome.",
        "ingest",
        "idr.jsonl",
    )
    Ledger(LEDGER).ingest(*releases(won, homes.LAST))

    between = shift(cited, 1)
    _step("With the later releases in, why did its rating change?", "explain", ccn)
    _step(f"What was it in {between}?", "replay", ccn, "--as-of", between)
    _step("What should it have been?", "replay", ccn, "--as-of", between, "--restate")
    _step("What comes next?", "forecast", ccn)
    _step("Is the record untouched?", "verify")


def _step(question: str, *args: str) -> None:
    from ..main import run

    print()
    say(f"== {question}", hang=3)
    print(f"$ fivestar {' '.join(args)}")
    if status := run([*args, "--db", LEDGER]):
        raise typer.Exit(status)
