"""The demo's whole story in a ledger, for the pages."""

from pathlib import Path

from ....events.months import span
from ....events.progress import Progress, no_progress
from ....ledger import Ledger
from . import homes
from .files import write_release

WATCHED = 8


def demo_ledger(path: Path, progress: Progress = no_progress) -> Ledger:
    """Its releases are written beside it."""
    folder = path.parent / "releases"
    invented, months = homes.invent(), span(homes.FIRST, homes.LAST)
    for done, month in enumerate(months):
        progress("Inventing homes", done, len(months))
        write_release(folder / month, month, invented)
    ledger = Ledger(path)
    ledger.ingest(*(folder / month for month in months), progress=progress)
    ledger.watch(*(home.ccn for home in invented[:WATCHED]))
    return ledger
