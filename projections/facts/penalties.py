"""Audit penalties, which start with an event and lift with none."""

from collections.abc import Sequence

from ...events.audits import Audit
from ...events.base import Entry
from ...events.months import Month, refresh_of, shift


def penalty(
    audits: Sequence[Entry[Audit]], kind: str, month: Month, usual: int, after: int = 0
) -> tuple[Entry[Audit], Month] | None:
    """The audit whose penalty is in force, and the refresh at which it lifts.

    It runs for the `usual` months, or as long as the audit says, and then `after` more.
    """
    running = []
    for entry in audits:
        audit = entry.event
        lifts = shift(refresh_of(audit.known_on), (audit.months or usual) + after)
        if audit.kind == kind and audit.outcome != "passed" and month < lifts:
            running.append((entry, lifts))
    return max(running, key=lambda found: found[1], default=None)
