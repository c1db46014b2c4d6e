"""Events to and from the JSON in the log.

An event is read in the format that it was written in, and brought up to date by `UPCASTS`.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import repeat
from operator import attrgetter
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import cattrs
import cattrs.fns
import orjson

from .base import TYPES, Event
from .errors import Refused
from .inspection import Citation
from .vocabulary import event_type

FORMAT = 1

# By format: the step that turns one of its events into the next format's.
UPCASTS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}

_converter = cattrs.Converter(omit_if_default=True, detailed_validation=False)
_converter.register_structure_hook(date, cache(lambda text, _: date.fromisoformat(text)))
_converter.register_structure_hook(Decimal, lambda text, _: Decimal(text))
# orjson writes dates and decimals more quickly than a hook can.
_converter.register_unstructure_hook_func(lambda kind: _is_plain(kind), cattrs.fns.identity)
_converter.register_unstructure_hook(date, cattrs.fns.identity)
_converter.register_unstructure_hook(Decimal, cattrs.fns.identity)


def _read_as(kind: Any, read: Callable[[Any, Any], Any]) -> None:
    _converter.register_structure_hook_func(lambda other: other == kind, read)


def _as_text(kind: Any, read: Callable[[Any, Any], Any], write: Callable[[Any], Any]) -> None:
    _read_as(kind, read)
    _converter.register_unstructure_hook_func(lambda other: other == kind, write)


def _optional(kind: Any) -> Callable[[Any, Any], Any]:
    inner = get_args(kind)[0]
    read = _converter.get_structure_hook(inner)
    return lambda value, _: None if value is None else read(value, inner)


def _several(kind: Any) -> Callable[[Any, Any], Any]:
    inner = get_args(kind)[0]
    read, inners = _converter.get_structure_hook(inner), repeat(inner)
    return lambda values, _: tuple(map(read, values, inners))


def _one_of(kind: Any) -> Callable[[Any, Any], Any]:
    """cattrs' own hook raises a bare Exception, which no caller could tell from a fault of ours."""
    words = {word: word for word in get_args(kind)}
    return lambda word, _: words[word]


def _is_literal(kind: Any) -> bool:
    origin: Any = get_origin(kind)
    return origin is Literal


_converter.register_structure_hook_factory(_is_literal, _one_of)
# cattrs' own hooks for these look up the inner type's hook at every value.
_converter.register_structure_hook_factory(lambda k: get_args(k)[1:] == (NoneType,), _optional)
_converter.register_structure_hook_factory(lambda k: get_args(k)[1:] == (...,), _several)
_read_as(Decimal | None, lambda text, _: None if text is None else Decimal(text))
_read_as(
    dict[str, Decimal | None],
    lambda texts, _: {key: None if t is None else Decimal(t) for key, t in texts.items()},
)
_read_as(
    dict[str, tuple[float | None, ...]],
    lambda scores, _: dict(zip(scores, map(tuple, scores.values()), strict=True)),
)


def _is_plain(kind: Any) -> bool:
    if get_origin(kind) in (dict, tuple, Union, UnionType):
        return all(map(_is_plain, get_args(kind)))
    return kind in (str, int, float, bool, date, Decimal, NoneType, Any, ...) or _is_literal(kind)


_shorthand = attrgetter("shorthand")
_as_text(Citation, lambda text, _: Citation.of(text), _shorthand)
_as_text(
    tuple[Citation, ...],
    lambda texts, _: tuple(map(Citation.of, texts)),
    lambda citations: list(map(_shorthand, citations)),
)
_as_text(
    frozenset[str],
    cache(lambda text, _: frozenset(text.split())),
    cache(lambda words: " ".join(sorted(words))),
)


def encode(event: Event) -> str:
    fields = {"type": event.type, **_writer(event.type)(event)}
    return orjson.dumps(fields, default=str).decode()


def decode(body: str | bytes, format: int = FORMAT) -> Event:
    return structured(upcast(orjson.loads(body), format))


def upcast(data: dict[str, Any], format: int) -> dict[str, Any]:
    if format > FORMAT:
        raise Refused(f"the ledger has events of format {format}: upgrade fivestar to read it")
    for step in range(format, FORMAT):
        data = UPCASTS[step](data)
    return data


def structured(data: dict[str, Any]) -> Event:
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
