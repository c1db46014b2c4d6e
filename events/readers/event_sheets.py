"""The user's own events as a sheet: one row a citation, or a measure's value."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from attrs import evolve, fields_dict

from ..base import Draft, Event
from ..errors import Problem, Refused, quoted
from ..vocabulary import event_type
from .event_files import EventFile, Written, events_of
from .fields import MAX_CITATIONS, field_name
from .tables import Table

CITATION_FIELDS = ("tag", "severity", "past_noncompliance", "waived", "also_complaint", "dispute")
MEASURE_FIELDS = ("measure", "value", "denominator", "quarter")
EVERYDAY = ("survey", "idr_outcome", "revisit", "facility")
SURVEY_FIELDS = ("type", "ccn", "date", "known_on", "kind", "corrects")
_REMARKS = ("note", "name", "state")
EXAMPLE = "EXAMPLE"  # the CCN in the template's example, and the title of its first column


def is_event_sheet(table: Table) -> bool:
    return table.has("type", "kind") and table.has("date") and table.has("ccn", "event")


def read_sheet(table: Table, warnings: list[str]) -> EventFile:
    """Rows of one survey, or of one QM refresh, make one event."""
    names = [field_name(title) for title in table.titles]
    body = [(line, [cell.strip() for cell in row]) for line, row in table.rows()]
    types = {field_name(row[names.index("type")]) for _, row in body} if "type" in names else set()
    known = _fields_of(types | {"survey"} if "kind" in names else types)
    used = {at: name for at, name in enumerate(names) if name.partition(".")[0] in known}
    table.locate({name: name for name in used.values()})  # no column twice
    is_example = names[0] == EXAMPLE.lower()
    warnings += [
        _extra(table, at, known)
        for at in range(is_example, len(names))
        if at not in used and any(row[at] for _, row in body)
    ]
    problems: list[Problem] = []
    rows = [Written(line, {n: row[at] for at, n in used.items() if row[at]}) for line, row in body]
    rows = list(_filled_down(rows))
    if is_example:
        rows = [row for row in rows if row.fields.get("ccn") != EXAMPLE]
    written = [Written(line, _shaped(fields)) for line, fields in rows]
    _limit_citations(table, written)
    read = events_of(table.source, written, problems, decimal_comma=table.delimiter == ";")
    return EventFile(_merged(read.drafts), [*read.problems, *_ambiguous(read.drafts)])


def _limit_citations(table: Table, rows: Sequence[Written]) -> None:
    """Before the rows are read, which takes long."""
    counts = Counter[str]()
    for line, fields in rows:
        if "citations" in fields:
            counts[survey := str([fields.get(name) for name in ("ccn", "date", "kind")])] += 1
            if counts[survey] > MAX_CITATIONS:
                cause = f"a survey has at most {MAX_CITATIONS} citations"
                raise Refused(cause, table.source.basename, line)


def _fields_of(types: set[str]) -> set[str]:
    """The columns that these types may fill. An everyday one on the wrong row is a fault."""
    classes = [event_type(name) or Event for name in {*types, *EVERYDAY}]
    own = {name for cls in classes for name in fields_dict(cls)}
    return own | {*CITATION_FIELDS, *MEASURE_FIELDS, "type", "event", "replacement"}


def _extra(table: Table, at: int, known: set[str]) -> str:
    title = table.titles[at]
    close = get_close_matches(field_name(title)[:100], sorted(known), 1, 0.75)
    hint = f' Did you mean "{close[0]}"?' if close else ""
    which = quoted(title) if title else at + 1
    return (
        f"{table.source.name}: the column {which} is no field of its events, and is not read.{hint}"
    )


def _filled_down(rows: Sequence[Written]) -> Iterator[Written]:
    """A citation is of the survey above it, if it leaves that survey's cells blank or the same."""
    survey: dict[str, str] = {}
    for line, row in rows:
        cited = "tag" in row and row.keys() <= {*SURVEY_FIELDS, *CITATION_FIELDS, *_REMARKS}
        same = all(row[name] == survey.get(name) for name in SURVEY_FIELDS if name in row)
        # A row that names its survey in full stands alone.
        if cited and same and not row.keys() >= {"ccn", "date", "kind"}:
            row = survey | row
        is_survey = "kind" in row and field_name(row.get("type", "survey")) == "survey"
        survey = {name: row[name] for name in SURVEY_FIELDS if name in row and is_survey}
        yield Written(line, row)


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
        # A clean survey's row may still say N under the marks.
        if any(cell.lower() not in ("n", "no", "false", "0") for cell in cited.values()):
            fields["citations"] = [cited]
    elif kind == "qm_refresh" and isinstance(fields.get("measure"), str):
        measure, value = fields.pop("measure"), fields.pop("value", None)
        if "denominator" in fields:
            sample = {name: fields.pop(name, None) for name in ("denominator", "quarter")}
            fields["quarters"] = {measure: [{"value": value, **sample}]}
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
                more["separate"] = first.separate or event.separate
            else:
                longer = {c: first.quarters.get(c, ()) + s for c, s in event.quarters.items()}
                more |= {"values": first.values | event.values, "quarters": first.quarters | longer}
            draft = Draft(evolve(first, **more), merged[key].origin)
        merged[key] = draft
    return list(merged.values())


def _ambiguous(rows: Sequence[Draft]) -> Iterator[Problem]:
    """Rows of one measure that could each replace the last, or be quarters to be averaged."""
    days: dict[tuple[str, str, bool], list[Any]] = defaultdict(list)
    for draft in rows:
        event: Any = draft.event
        if event.type != "qm_refresh":
            continue
        _, (file, _, line) = draft
        for code in event.values:
            if event.date in days[event.ccn, code, False]:
                yield Problem(f"measure {code} has two values of {event.date}", file, line)
            days[event.ccn, code, False].append(event.date)
        for code, (sample, *_) in event.quarters.items():
            earlier = days[event.ccn, code, True]
            if (
                not sample.quarter
                and earlier
                and earlier.count(earlier[-1]) == 1
                and event.date not in earlier
            ):
                cause = f"measure {code} has rows of several dates: name each row's `quarter`"
                yield Problem(cause, file, line)
            earlier.append(event.date)
