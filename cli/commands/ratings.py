from ..options import AsOf, Chain, Db, Format, State, TableFormat, open_ledger
from ..render.common import refresh_note
from ..render.ratings import print_ratings
from ..selecting import Owner, WatchList


def ratings(
    as_of: AsOf = None,
    state: State = None,
    chain: Chain = None,
    owner: Owner = None,
    watch_list: WatchList = None,
    format: TableFormat = Format.table,
    db: Db = None,
) -> None:
    """Print every home's stars, beside CMS's."""
    ledger = open_ledger(db)
    found = ledger.ratings(as_of, state=state, chain=chain, owner=owner, watch_list=watch_list)
    current = ledger.current()
    edition = ledger.rulebook().edition(as_of or current)
    note = refresh_note(as_of or current, current, projected=any(r.projected for r in found))
    print_ratings(found, format, note, edition)
