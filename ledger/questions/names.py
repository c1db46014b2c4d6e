"""From what a user calls a home to its CCN."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress

from ...events.errors import Refused, quoted
from ...events.readers import cells
from ..store.log import Log
from ..store.sql import json_list

SHOWN = 8

_NOT_A_LETTER = re.compile(r"[\W_]+")


def find_home(log: Log, home: str) -> str:
    """The CCN that a CCN, or a unique part of any name that the home has had, stands for."""
    home = str(home)  # a CCN may come as a number
    with suppress(ValueError):
        if log.has_home(ccn := cells.ccn(home)):
            return ccn
    return find_among(named_homes(log), home)


def named_homes(log: Log, ccns: Collection[str] | None = None) -> list[tuple[str, str | None]]:
    """Each name that these homes, or all, have had; the latest last."""
    query = (
        "SELECT ccn, json_extract(body, '$.name') FROM events WHERE type = 'facility' "
        f"AND +seq <= {log.until} AND (? IS NULL OR +ccn IN (SELECT value FROM json_each(?1)))"
    )
    return log.db.execute(query, [None if ccns is None else json_list(ccns)]).fetchall()


def names_of(log: Log, ccns: Collection[str]) -> dict[str, str | None]:
    names = {ccn: name for ccn, name in named_homes(log, ccns) if name} if ccns else {}
    return {ccn: names.get(ccn) for ccn in sorted(ccns)}


def find_among(
    homes: Iterable[tuple[str, str | None]], wanted: str, called: str = "home in the ledger"
) -> str:
    """The same, among CCNs and their names. The closest spelling wins, and a whole name."""
    listed = list(homes)
    with suppress(ValueError):
        if (ccn := cells.ccn(wanted)) in dict(listed):
            return ccn
    found: dict[str, str] = {}
    for spelled in (str.casefold, letters):
        part = spelled(cells.text(wanted))
        found = {ccn: name for ccn, name in listed if part and name and part in spelled(name)}
        whole = [ccn for ccn, name in found.items() if spelled(name) == part]
        if len(found) == 1 or len(whole) == 1:
            return (whole or list(found))[0]
        if found:
            break
    if not found:
        raise Refused(f"no {called} has the CCN or name {quoted(wanted)}")
    some = [f"{ccn} {name}" for ccn, name in sorted(found.items())[:SHOWN]]
    more = ["..."] * (len(found) > SHOWN)
    raise Refused(f"{len(found)} homes match {quoted(wanted)}: {'; '.join(some + more)}")


def letters(name: str) -> str:
    """So that "St. Mary's Health & Rehab" is "st marys health and rehab"."""
    return _NOT_A_LETTER.sub("", name.casefold().replace("&", "and"))
