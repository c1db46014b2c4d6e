"""A home whose every cell is as in the last release gets that release's listing, redated."""

from collections.abc import Mapping
from functools import cache

import orjson

from ....events.codec import FORMAT
from ....events.months import Month, first_day
from ....events.readers.release.scan import Scan
from ....events.readers.release.snapshot import Listing
from ...store.log import Encoded, Log, encoded_as


def last_listings(log: Log, month: Month) -> dict[str, tuple[int, str]]:
    """By home, the number and body of its last `published` event of a month."""
    query = (
        "SELECT ccn, seq, body FROM events WHERE type = 'published' AND known_on = ? "
        "AND format = ? AND json_valid(body) ORDER BY seq"
    )
    rows = log.db.execute(query, [str(first_day(month)), FORMAT])
    return {ccn: (seq, body) for ccn, seq, body in rows}


def renewals(bodies: Mapping[str, str], scan: Scan) -> tuple[list[Encoded], dict[str, Listing]]:
    """The events; and which facts the release has of each home, without their values."""
    events, listings, day = [], {}, str(first_day(scan.month))
    for ccn, body in sorted(bodies.items()):
        fields = orjson.loads(body) | {"date": day}
        origin = next(held for held in scan.tables if ccn in held.homes).origin_of(ccn)
        events.append(
            encoded_as(("published", ccn, day, day), origin, orjson.dumps(fields).decode())
        )
        listings[ccn] = _listing(fields["covers"], scan.states[ccn])
    return events, listings


@cache
def _listing(covers: str, state: str | None) -> Listing:
    return Listing.unread(covers.split(), state)
