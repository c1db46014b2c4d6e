"""A user's own edition of the rules."""

from attrs import frozen

from .base import Event, event
from .months import Month


@event("edition", "shared", typed=False)
@frozen(kw_only=True)
class OwnEdition(Event):
    """Rules that replace the shipped ones from the month `first`, to `last` if given."""

    name: str
    first: Month
    last: Month | None = None
    toml: str
