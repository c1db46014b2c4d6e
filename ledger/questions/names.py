"""From what a user calls a home to its CCN."""

from contextlib import suppress

from ...events.errors import Refused, quoted
from ...events.readers import cells
from ..store.log import Log

SHOWN = 8


def find_home(log: Log, home: str) -> str:
    """The CCN that a CCN, or a unique part of any name that the home has had, stands for."""
    with suppress(ValueError):
        if log.has_home(ccn := cells.ccn(home)):
            return ccn
    wanted = cells.text(home).casefold()
    query = (
        "SELECT ccn, json_extract(body, '$.name') FROM events WHERE type = 'facility' AND +seq <= ?"
    )
    found = {
        ccn: name
        for ccn, name in log.db.execute(query, [log.until])
        if wanted and name and wanted in name.casefold()
    }
    whole = [ccn for ccn, name in found.items() if name.casefold() == wanted]
    if len(found) == 1 or len(whole) == 1:
        return str((whole or list(found))[0])
    if not found:
        raise Refused(f"no home in the ledger has the CCN or name {quoted(home)}")
    some = [f"{ccn} {name}" for ccn, name in sorted(found.items())[:SHOWN]]
    more = ["..."] * (len(found) > SHOWN)
    raise Refused(f"{len(found)} homes match {quoted(home)}: {'; '.join(some + more)}")
