"""Events about the ledger itself."""

from attrs import frozen

from .base import Event, event


@event("refresh", "shared", typed=False)
@frozen(kw_only=True)
class Refresh(Event):
    """Time has passed."""


@event("retraction", "log")
@frozen(kw_only=True)
class Retraction(Event):
    """An earlier event was wrong. It counts no more from the day this is known."""

    event: int
    ccn: str | None = None


@event("superseded", "log", typed=False)
@frozen(kw_only=True)
class Superseded(Event):
    """Events drawn from a release no longer follow from it, and have never counted.

    A re-issue or a back-filled month changes what a release's differences are.
    """

    events: tuple[int, ...]
    ccn: str | None = None


@event("redated", "log", typed=False)
@frozen(kw_only=True)
class Redated(Event):
    """A back-filled release already had what these events say, so they count from its month."""

    events: tuple[int, ...]
    ccn: str


@event("undo", "log", typed=False)
@frozen(kw_only=True)
class Undo(Event):
    """The ingest of the events from `first` to `last` is taken back, and has never counted."""

    first: int
    last: int
    # The events of all undone ingests that an ingest in force gave again. The last undo's count.
    kept: tuple[int, ...] = ()
