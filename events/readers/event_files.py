"""The user's own events: JSON Lines, JSON, or a sheet with one row a citation."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from attrs import evolve, fields_dict

from ..base import Draft, Origin
from ..codec import event_type, event_types
from ..errors import Problem
from . import cells, text
from .fields import Spelling, field_name
from .sources import Source
from .tables import Table

MAX_DEPTH = 20
CITATION_FIELDS = ("tag", "severity", "past_noncompliance", "waived", "also_complaint", "dispute")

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


def is_event_sheet(table: Table) -> bool:
    return table.has("type", "kind") and table.has("date") and table.has("ccn", "event")


def read_json(source: Source) -> EventFile:
    problems: list[Problem] = []
    return _events(source, list(_json_objects(source, problems)), problems)


def read_sheet(table: Table) -> EventFile:
    """Rows of one survey, or of one QM refresh, make one event."""
    names = [field_name(title) for title in table.titles]
    table.locate({name: name for name in names if name})  # no column twice
    problems: list[Problem] = []
    rows = [
        Written(
            line, {n: cell.strip() for n, cell in zip(names, row, strict=False) if cell.strip()}
        )
        for line, row in table.rows()
    ]
    written = [Written(line, _shaped(fields)) for line, fields in rows]
    read = _events(table.source, written, problems, decimal_comma=table.delimiter == ";")
    return EventFile(_merged(read.drafts), read.problems)


def _events(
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
            problems += [Problem(cause, source.name, line) for cause in error.args]
    return EventFile(drafts, problems)


def _json_objects(source: Source, problems: list[Problem]) -> Iterator[Written]:
    """Objects one after another, or in an array. A bad line of JSON Lines spoils only itself."""
    content = text.read_text(source).rstrip()
    at = len(content) - len(content.lstrip())
    in_array = content.startswith("[", at)
    if in_array:
        if not content.endswith("]"):
            cause = "the JSON array is never closed: is the file cut off?"
            problems.append(Problem(cause, source.name, content.count("\n") + 1))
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
                Problem(cause, source.name, getattr(error, "lineno", line) if whole else line)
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


def _shaped(row: dict[str, str]) -> dict[str, Any]:
    """A flat row in the shape of its event."""
    fields: dict[str, Any] = {"type": "survey"} if "kind" in row else {}
    for name, cell in row.items():
        outer, _, inner = name.partition(".")
        if inner and isinstance(fields.setdefault(outer, {}), dict):
            fields[outer][inner] = cell
        else:
            fields[name] = cell
    kind = field_name(str(fields.get("type", "")))
    for name in ("name", "state"):  # often filled down every row, for the eye
        if (cls := event_type(kind)) and name not in fields_dict(cls):
            fields.pop(name, None)
    if kind == "survey" and (cited := {n: fields.pop(n) for n in CITATION_FIELDS if n in fields}):
        fields["citations"] = [cited]
    elif kind == "qm_refresh" and isinstance(fields.get("measure"), str):
        measure, value = fields.pop("measure"), fields.pop("value", None)
        if "denominator" in fields:
            fields["quarters"] = {
                measure: [{"value": value, "denominator": fields.pop("denominator")}]
            }
        else:
            fields["values"] = {measure: value}
    return fields


def _merged(drafts: list[Draft]) -> list[Draft]:
    merged: dict[Any, Draft] = {}
    for number, draft in enumerate(drafts):
        event: Any = draft.event
        if event.type not in ("survey", "qm_refresh"):
            merged[number] = draft
            continue
        key = (
            event.type,
            event.ccn,
            event.date,
            event.known_on,
            event.corrects,
            getattr(event, "kind", None),
        )
        if key in merged:
            first: Any = merged[key].event
            notes = dict.fromkeys(filter(None, (first.note, event.note)))
            more: dict[str, Any] = {"note": "; ".join(notes) or None}
            if event.type == "survey":
                more["citations"] = first.citations + event.citations
            else:
                longer = {c: first.quarters.get(c, ()) + s for c, s in event.quarters.items()}
                more |= {"values": first.values | event.values, "quarters": first.quarters | longer}
            draft = Draft(evolve(first, **more), merged[key].origin)
        merged[key] = draft
    return list(merged.values())
