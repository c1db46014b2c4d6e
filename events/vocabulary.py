"""Every type of event. Importing a module enters its classes in `TYPES`."""

from . import bookkeeping, facility, inspection, quality, release, staffing  # noqa: F401
from .base import TYPES, Event


def event_type(name: str) -> type[Event] | None:
    return TYPES.get(name) or event_types().get(name)


def event_types() -> dict[str, type[Event]]:
    # Most ledgers have none of these, and start sooner without them.
    from . import appeals, audits, details, editions, submissions, vbp  # noqa: F401

    return TYPES
