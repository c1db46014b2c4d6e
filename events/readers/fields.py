"""An event from the fields that a person wrote, each read as its type asks."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import attrs

from ..base import Event
from ..errors import quoted
from ..inspection import Citation, Survey
from ..quality import MEASURE_NAMES, measure_code
from ..states import NATION
from ..vocabulary import event_type, event_types
from . import cells

MAX_TEXT = 10_000
MAX_CITATIONS = 500  # on one survey: CMS has about 200 health tags

_TITLE = re.compile(r"(?<=\d) - [A-Za-z].{3,}")  # after a tag, as the template offers it
_ALSO = {"annual": "standard", "recertification": "standard"}
_BY_NAME: dict[str, Callable[[str], str]] = {
    "ccn": cells.ccn,
    "tag": lambda cell: cells.tag(_TITLE.sub("", cell)),
    "severity": cells.severity,
    "state": lambda cell: NATION if cell.strip().upper() == NATION else cells.state(cell),
    "quarter": lambda cell: re.sub(r"[\s-]", "", cell).upper(),
}
_MEASURE_FIELDS = ("values", "quarters")


class Faults(ValueError):
    """Everything that is wrong with one event."""


@attrs.frozen
class Spelling:
    """How one file writes dates and numbers."""

    day_first: bool = False
    decimal_comma: bool = False

    def event(self, written: Mapping[str, Any]) -> Event:
        fields = {field_name(name): value for name, value in written.items()}
        kind = field_name(str(fields.pop("type", None) or ""))
        if kind == "correction":
            return self.event(_as_replacement(fields))
        if kind == "iidr_outcome":
            kind, fields = "idr_outcome", {"process": "IIDR", **fields}
        cls = event_type(kind) if kind else None
        if cls is None or not cls.typed:
            known = [name for name, known in event_types().items() if known.typed]
            raise Faults(_unknown("type", kind, [*known, "correction"]) if kind else 'no "type"')
        event: Event = self._object(cls, fields)
        if isinstance(event, Survey) and fields.get("known_on") and event.known_on == event.date:
            return attrs.evolve(event, at_once=True)
        return event

    def _object(self, cls: Any, written: Any) -> Any:
        if not isinstance(written, Mapping):
            raise ValueError(f"{quoted(written)} is not an object with fields")
        fields = {field.name: field for field in attrs.fields(cls) if field.name != "origin"}
        given = {field_name(name): value for name, value in written.items()}
        given = {
            k: v
            for k, v in given.items()
            if v is not None and (v != "" or k in ("chain", "chain_id"))
        }
        faults = [_unknown("field", name, fields) for name in given if name not in fields]
        values = {}
        for name, field in fields.items():
            try:
                if name in given:
                    values[name] = self._value(field.type, name, given[name])
                elif _accepts_none(field.type) and field.default is attrs.NOTHING:
                    values[name] = None
                elif field.default is attrs.NOTHING:
                    faults.append(f'the field "{name}" is missing')
            except ValueError as error:
                faults += [f"{name}: {cause}" for cause in error.args]
        if faults:
            raise Faults(*faults)
        return cls(**values)

    def _value(self, kind: Any, name: str, written: Any) -> Any:
        origin, args = get_origin(kind), get_args(kind)
        if origin in (Union, UnionType):
            inner = next(arg for arg in args if arg is not NoneType)
            blank = isinstance(written, str) and inner is not str and cells.is_blank(written)
            return None if written is None or blank else self._value(inner, name, written)
        if origin in (tuple, frozenset):
            if not isinstance(written, list):
                raise ValueError(f"{quoted(written)} is not a list")
            if args[0] is Citation and len(written) > MAX_CITATIONS:
                raise ValueError(f"a survey has at most {MAX_CITATIONS} citations")
            return origin(_each(lambda item: self._value(args[0], name, item), written))
        if origin is dict:
            if not isinstance(written, Mapping):
                raise ValueError(f"{quoted(written)} is not an object")
            key = _measure if name in _MEASURE_FIELDS else lambda k: self._value(args[0], "", k)
            return dict(
                _each(lambda p: (key(p[0]), self._value(args[1], "", p[1])), written.items())
            )
        if kind is Citation and isinstance(written, str) and len(words := written.split()) >= 2:
            *tag, severity = words
            written = {"tag": "".join(tag), "severity": severity}
        if attrs.has(kind):
            return self._object(kind, written)
        if isinstance(written, list | Mapping) or written is None:
            raise ValueError("a single value is needed")
        return self._scalar(kind, name, str(written))

    def _scalar(self, kind: Any, name: str, text: str) -> Any:
        if len(text) > MAX_TEXT:
            raise ValueError(f"more than {MAX_TEXT:,} characters")
        if get_origin(kind) is Literal:
            options = {cells.key(str(option)): option for option in get_args(kind)}
            options |= {word: same for word, same in _ALSO.items() if same in options}
            if cells.key(text) not in options:
                raise ValueError(
                    f"{quoted(text)} is not one of {', '.join(map(str, get_args(kind)))}"
                )
            return options[cells.key(text)]
        if kind is date:
            return cells.day(text, self.day_first)
        if kind is Decimal:
            return cells.number(text, self.decimal_comma or cells.has_decimal_commas([text]))
        if kind in (int, bool):
            return cells.count(text.lstrip("#")) if kind is int else cells.flag(text)
        return _BY_NAME.get(name, cells.text)(text.encode(errors="replace").decode())


def field_name(title: str) -> str:
    return re.sub(r"[\s-]+", "_", title.strip().lower())


def _as_replacement(fields: dict[str, Any]) -> dict[str, Any]:
    """A correction is its replacement event, marked with the event that it corrects."""
    replacement = fields.pop("replacement", None)
    if not isinstance(replacement, Mapping) or not fields.get("event") or not fields.get("date"):
        raise Faults('a correction needs "event", "date" and a "replacement" event')
    day = fields.pop("date")
    return {"known_on": day, "corrects": fields.pop("event"), **fields, **replacement}


def _each(read: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    values, faults = [], list[str]()
    for item in items:
        try:
            values.append(read(item))
        except ValueError as error:
            faults += error.args
    if faults:
        raise Faults(*faults)
    return values


def _measure(text: str) -> str:
    if code := measure_code(text) or (field_name(text) in MEASURE_NAMES and field_name(text)):
        return code
    raise ValueError(_unknown("measure", text, sorted(MEASURE_NAMES)))


def _accepts_none(kind: Any) -> bool:
    return NoneType in get_args(kind)


def _unknown(what: str, name: str, known: Iterable[str]) -> str:
    options = list(known)
    close = get_close_matches(name[:100], options, 1)
    hint = f'did you mean "{close[0]}"?' if close else f"known: {', '.join(options)}"
    return f"unknown {what} {quoted(name)}; {hint}"
