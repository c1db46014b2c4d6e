"""Events made in Python are read as a file's are, so that one set of checks serves both."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import attrs

from ...events.base import Draft, Event, Origin
from ...events.errors import Problem, Refused, quoted
from ...events.readers.batch import Batch
from ...events.readers.fields import Spelling
from ...events.vocabulary import event_types

_OWN = ("edition", "pbj_payroll", "pbj_links")  # no event file has them, but they are the user's


def batch_of(drafts: Iterable[Draft]) -> Batch:
    if not isinstance(drafts, Iterable) or isinstance(drafts, Draft):
        raise Refused("`append` takes a list of drafts: [Draft(event, Origin(name))]")
    batch = Batch()
    for number, draft in enumerate(drafts, 1):
        if not (isinstance(draft, Draft) and _is_origin(draft.origin)):
            cause = f"item {number} is not a Draft(event, Origin(name, digest, line))"
            batch.problems.append(Problem(cause))
            continue
        try:
            batch.drafts.append(draft._replace(event=_read(draft.event)))
        except ValueError as error:
            file, _, line = draft.origin
            item = "" if line else f"item {number}: "
            batch.problems += [Problem(f"{item}{cause}", file, line) for cause in error.args]
    return batch


def _read(event: Any) -> Event:
    if type(event) not in event_types().values():
        raise ValueError(f"{quoted(event)} is not an event")
    if event.origin != "user":
        raise ValueError('origin is "user" for every event but those of an ingested release')
    if event.typed:
        fields = {name: value for name, value in _written(event).items() if name != "origin"}
        if event.known_on == event.date:  # the default, which a file would leave out
            del fields["known_on"]
        return Spelling().event({"type": event.type, **fields})
    if event.type not in _OWN and event.domain != "vbp":
        raise ValueError(f'"{event.type}" is written by fivestar alone')
    if not type(event.date) is type(event.known_on) is date:
        raise ValueError("date and known_on are dates")
    own: Event = event
    return own


def _written(value: Any) -> Any:
    if attrs.has(type(value)):
        return {f.name: _written(getattr(value, f.name)) for f in attrs.fields(type(value))}
    if isinstance(value, Mapping):
        return {str(key): _written(item) for key, item in value.items()}
    if isinstance(value, tuple | list | set | frozenset):
        return [_written(item) for item in value]
    return value


def _is_origin(origin: Any) -> bool:
    return (
        isinstance(origin, Origin)
        and isinstance(origin.file, str)
        and isinstance(origin.digest, str)
        and (origin.line is None or (type(origin.line) is int and 0 <= origin.line < 2**63))
    )
