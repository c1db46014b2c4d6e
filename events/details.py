"""What CMS's releases say of a home besides its rating: where it is, its owners, its penalties."""

from typing import Any

from attrs import frozen

from .base import Event, HomeEvent, event


@event("listed_details", "details", typed=False)
@frozen(kw_only=True)
class ListedDetails(HomeEvent):
    """The details of a home that differ from those last stored, of whatever month those were."""

    values: dict[str, Any]


@event("listed_homes", "details", typed=False)
@frozen(kw_only=True)
class ListedHomes(Event):
    """A month's table gave these `fields` of these homes, as the log has them at this event."""

    table: str
    fields: tuple[str, ...]
    homes: str  # CCNs, with spaces between
    states: tuple[str, ...] = ()  # whose homes were read, if not all
