"""What every event has, and an event's place in the log."""

import datetime as dt
from collections.abc import Callable
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from attrs import Factory, field, frozen

E = TypeVar("E", bound="Event")
E_co = TypeVar("E_co", bound="Event", covariant=True)

TYPES: dict[str, type["Event"]] = {}


@frozen(kw_only=True)
class Event:
    type: ClassVar[str]
    domain: ClassVar[str]  # which fold it is for
    typed: ClassVar[bool]  # whether an event file may hold it

    date: dt.date  # when it happened
    known_on: dt.date = field(default=Factory(lambda self: self.date, takes_self=True))
    origin: Literal["user", "release"] = "user"
    note: str | None = None
    corrects: int | None = None  # the number of the event that this one replaces


@frozen(kw_only=True)
class HomeEvent(Event):
    ccn: str


def event(name: str, domain: str, typed: bool = True) -> Callable[[type[E]], type[E]]:
    """Enter a class in the vocabulary, under the `type` that files and the log call it."""

    def register(cls: type[E]) -> type[E]:
        cls.type, cls.domain, cls.typed = name, domain, typed
        TYPES[name] = cls
        return cls

    return register


class Entry(NamedTuple, Generic[E_co]):
    """An event and its number in the log."""

    seq: int
    event: E_co


class Origin(NamedTuple):
    """Where an event was read."""

    file: str
    digest: str = ""
    line: int | None = None


class Draft(NamedTuple):
    """An event that is not in the log yet."""

    event: Event
    origin: Origin


AnyEntry = Entry[Any]
