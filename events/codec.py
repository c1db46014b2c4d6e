"""Events to and from the JSON in the log.

An event is read in the format that it was written in, and brought up to date by `UPCASTS`.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from importlib import import_module
from typing import Any

import cattrs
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
_converter.register_unstructure_hook(Decimal, str)
_converter.register_structure_hook(Decimal, lambda text, _: Decimal(text))
_converter.register_unstructure_hook(date, cache(date.isoformat))
_day = cache(date.fromisoformat)
_converter.register_structure_hook(date, lambda text, _: _day(text))
_words = cache(lambda text: frozenset(text.split()))
_converter.register_structure_hook_func(lambda cls: cls == frozenset[str], lambda t, _: _words(t))
_converter.register_unstructure_hook_func(
    lambda cls: cls == frozenset[str], cache(lambda words: " ".join(sorted(words)))
)

# A country's 400,000 citations have a few thousand forms, so each form is made once.
_citation, _shorthand = cache(Citation.of), cache(Citation.__str__)
_converter.register_unstructure_hook(Citation, _shorthand)
_converter.register_structure_hook(Citation, lambda text, _: _citation(text))
_converter.register_structure_hook_func(
    lambda cls: cls == tuple[Citation, ...], lambda texts, _: tuple(map(_citation, texts))
)


def event_type(name: str) -> type[Event] | None:
    for module in MODULES:
        if name not in TYPES:
            import_module(f".{module}", __package__)
    return TYPES.get(name)


def event_types() -> dict[str, type[Event]]:
    event_type("")
    return TYPES


def to_dict(event: Event) -> dict[str, Any]:
    data = {"type": event.type, "ccn": None, **_writer(event.type)(event)}
    if data["ccn"] is None:
        del data["ccn"]
    return data


def encode(event: Event) -> str:
    return orjson.dumps(to_dict(event)).decode()


def decode(body: str, format: int = FORMAT) -> Event:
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
