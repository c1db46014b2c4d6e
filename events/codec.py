"""Events to and from the JSON in the log.

An event is read in the format that it was written in, and brought up to date by `UPCASTS`.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from importlib import import_module
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import cattrs
import cattrs.fns
import orjson

from .base import TYPES, Event
from .errors import Refused
from .inspection import Citation

FORMAT = 1

# By format: the step that turns one of its events into the next format's.
UPCASTS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}

# Imported when first needed: most commands meet only a few types.
MODULES = (
    "facility",
    "inspection",
    "release",
    "staffing",
    "quality",
    "bookkeeping",
    "audits",
    "submissions",
    "editions",
    "vbp",
)

_converter = cattrs.Converter(omit_if_default=True, detailed_validation=False)
_day = cache(date.fromisoformat)
_converter.register_structure_hook(date, lambda text, _: _day(text))
_converter.register_structure_hook(Decimal, lambda text, _: Decimal(text))
# orjson writes dates and decimals more quickly than a hook can.
_converter.register_unstructure_hook_func(lambda kind: _is_plain(kind), cattrs.fns.identity)
_converter.register_unstructure_hook(date, cattrs.fns.identity)
_converter.register_unstructure_hook(Decimal, cattrs.fns.identity)


def _as_text(kind: Any, read: Callable[[Any], Any], write: Callable[[Any], Any]) -> None:
    _converter.register_structure_hook_func(lambda other: other == kind, lambda text, _: read(text))
    _converter.register_unstructure_hook_func(lambda other: other == kind, write)


def _is_plain(kind: Any) -> bool:
    if get_origin(kind) in (dict, Union, UnionType):
        return all(map(_is_plain, get_args(kind)))
    return kind in (str, int, bool, date, Decimal, NoneType) or get_origin(kind) is Literal


# A country's 400,000 citations have a few thousand forms, so each form is made once.
_citation, _shorthand = cache(Citation.of), cache(Citation.__str__)
_as_text(Citation, _citation, _shorthand)
_as_text(
    tuple[Citation, ...],
    lambda texts: tuple(map(_citation, texts)),
    lambda citations: list(map(_shorthand, citations)),
)
_as_text(
    frozenset[str],
    cache(lambda text: frozenset(text.split())),
    cache(lambda words: " ".join(sorted(words))),
)


def event_type(name: str) -> type[Event] | None:
    for module in MODULES:
        if name not in TYPES:
            import_module(f".{module}", __package__)
    return TYPES.get(name)


def event_types() -> dict[str, type[Event]]:
    event_type("")
    return TYPES


def encode(event: Event) -> str:
    fields = {"type": event.type, **_writer(event.type)(event)}
    return orjson.dumps(fields, default=str).decode()


def decode(body: str | bytes, format: int = FORMAT) -> Event:
    data = orjson.loads(body)
    if format != FORMAT:
        if format > FORMAT:
            raise Refused(f"the ledger has events of format {format}: upgrade fivestar to read it")
        for step in range(format, FORMAT):
            data = UPCASTS[step](data)
    read, cls = _reader(data["type"])
    return read(data, cls)


@cache
def _writer(name: str) -> Callable[[Event], dict[str, Any]]:
    return _converter.get_unstructure_hook(TYPES[name])


@cache
def _reader(name: str) -> tuple[Callable[[Any, Any], Event], type[Event]]:
    cls = event_type(name)
    if cls is None:
        raise Refused(f'the ledger has events of type "{name}": upgrade fivestar to read it')
    return _converter.get_structure_hook(cls), cls
