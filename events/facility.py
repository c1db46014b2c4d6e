"""A home's identity and standing."""

from typing import Literal

from attrs import frozen

from .base import HomeEvent, event


@event("facility", "facility")
@frozen(kw_only=True)
class Facility(HomeEvent):
    """A home opens, or is renamed or sold. What is left out stays; a chain of "" is none."""

    state: str | None = None
    name: str | None = None
    chain: str | None = None
    chain_id: str | None = None


@event("closure", "facility")
@frozen(kw_only=True)
class Closure(HomeEvent):
    pass


@event("special_focus", "facility")
@frozen(kw_only=True)
class SpecialFocus(HomeEvent):
    status: Literal["entered", "exited"]
