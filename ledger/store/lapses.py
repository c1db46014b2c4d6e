"""Which logged events count no more."""

from collections.abc import Sequence
from contextlib import suppress

from ...events.errors import Refused
from ...projections.facts.history import lapsed
from .entries import OTHER_PROJECTIONS
from .log import Log, Row
from .sql import AMENDS, json_list


def lapses(log: Log, rows: Sequence[Row]) -> dict[int, str]:
    """For each of these events that counts no more, why."""
    ccns = {row.ccn for row in rows if row.ccn}
    apart = {row.type for row in rows if row.type.startswith(OTHER_PROJECTIONS)}
    amended = log.db.execute(
        "SELECT DISTINCT ccn FROM events WHERE ccn IN (SELECT value FROM json_each(?)) "
        f"AND (+type = 'superseded' OR {AMENDS})",
        [json_list(ccns)],
    )
    why: dict[int, str] = {}
    with suppress(Refused):  # a damaged log must still be listed
        why |= lapsed(log.shared())
        why |= lapsed(log.of_types(*apart, "retraction") if apart else [])
        for _, entries in log.entries.fetch([ccn for (ccn,) in amended], ""):
            why |= lapsed(entries)
    why |= {row.seq: f"undone by event {by}" for row in rows if (by := log.undone_by(row.seq))}
    return {row.seq: why[row.seq] for row in rows if row.seq in why}
