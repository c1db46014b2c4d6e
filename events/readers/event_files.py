"""The user's own events: JSON Lines, or JSON."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..base import Draft, Origin
from ..errors import Problem
from ..vocabulary import event_types
from . import cells, text
from .fields import Spelling, field_name
from .sources import Source

MAX_DEPTH = 20

_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
_BETWEEN = re.compile(r"[\s,\x1a]*")


class Written(NamedTuple):
    line: int
    fields: dict[str, Any]


class EventFile(NamedTuple):
    """The events that could be read, and the faults of those that could not."""

    drafts: list[Draft]
    problems: list[Problem]


def is_event_json(source: Source) -> bool:
    types = re.findall(r'"type"\s*:\s*"([^"]*)"', start := text.preview(source), re.IGNORECASE)
    return bool(types) and ('"ccn"' in start.lower() or field_name(types[0]) in event_types())


def read_json(source: Source) -> EventFile:
    problems: list[Problem] = []
    return events_of(source, list(_json_objects(source, problems)), problems)


def events_of(
    source: Source, written: list[Written], problems: list[Problem], decimal_comma: bool = False
) -> EventFile:
    dates = (v for _, fields in written for v in fields.values() if isinstance(v, str))
    spelling = Spelling(cells.is_day_first(dates), decimal_comma)
    drafts = []
    for line, fields in written:
        try:
            drafts.append(
                Draft(spelling.event(fields), Origin(source.basename, source.digest, line))
            )
        except ValueError as error:
            problems += [Problem(cause, source.basename, line) for cause in error.args]
    return EventFile(drafts, problems)


def _json_objects(source: Source, problems: list[Problem]) -> Iterator[Written]:
    """Objects one after another, or in an array. A bad line of JSON Lines spoils only itself."""
    content = text.read_text(source).rstrip()
    at = len(content) - len(content.lstrip())
    in_array = content.startswith("[", at)
    if in_array:
        if not content.endswith("]"):
            cause = "the JSON array is never closed: is the file cut off?"
            problems.append(Problem(cause, source.basename, content.count("\n") + 1))
            return
        content, at = content[:-1], at + 1
    line, counted = 1, 0
    while (at := _skip(content, at)) < len(content):
        line, counted = line + content.count("\n", counted, at), at
        try:
            value, at = _DECODER.raw_decode(content, at)
            if not isinstance(value, dict) or _depth(value) > MAX_DEPTH:
                raise RecursionError
            yield Written(line, value)
        except (json.JSONDecodeError, RecursionError) as error:
            cause = "not an event: a JSON object of plain fields is needed"
            if isinstance(error, json.JSONDecodeError):
                cause = f"not valid JSON: {error.msg.removesuffix(' at').lower()}"
            following = content.find("\n{", counted)
            whole = (
                in_array or "\n" in content[counted : following if following > 0 else None].strip()
            )
            problems.append(
                Problem(cause, source.basename, getattr(error, "lineno", line) if whole else line)
            )
            if following < 0 or in_array or len(problems) > 1000:
                return
            at = following


def _skip(content: str, at: int) -> int:
    between = _BETWEEN.match(content, at)
    return between.end() if between else at


def _depth(value: Any) -> int:
    inner: Iterable[Any] = value.values() if isinstance(value, dict) else value
    return 1 + max((_depth(v) for v in inner if isinstance(v, dict | list)), default=0)
