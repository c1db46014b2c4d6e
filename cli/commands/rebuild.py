from ..options import Db, open_ledger
from ..terminal import progress, say


def rebuild(db: Db = None) -> None:
    """Fold the read tables again from the log."""
    ledger = open_ledger(db)
    with progress() as report:
        ledger.rebuild(report)
    say("Rebuilt the read tables from the log.")
    print(f"Log head: {ledger.head()}")
