"""Reads and runs the rule cases in tests/cases. docs/testing.md describes their format."""

import csv
import json
import re
import tomllib
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from string import Template

import attrs

from fivestar.events.errors import Refused
from fivestar.ledger import Ledger

from . import ROOT
from .events import HOME, causes

FOLDER = ROOT / "tests" / "cases"
INPUTS = ("events", "files", "options")
KEYS = {"name", "guide", "as_of", "ccn", "expect", "table", *INPUTS}
SHARED_BY_ALL_HOMES = ("averages", "cut_points", "retraction")


def read_cases():
    """Each case by its name, with what the top of its file gives to all."""
    for path in sorted(FOLDER.rglob("*.toml")):
        common = tomllib.loads(path.read_text(encoding="utf-8"))
        for own in common.pop("case"):
            case = _merged(common, own)
            name = f"{path.parent.name}/{path.stem}: {case['name']}"
            assert case.keys() <= KEYS, f"{name}: unknown keys {case.keys() - KEYS}"
            assert case.get("guide"), f"{name}: say where the expected figures come from"
            yield name, case


def differences(case, folder):
    """Each expected figure that the ledger does not give."""
    ledgers = {}
    for row, trial in _trials(case):
        assert trial.get("expect"), "a case must expect something"
        inputs = repr([trial.get(key) for key in INPUTS])
        if inputs not in ledgers:
            ledgers[inputs] = _ingested(trial, folder / str(len(ledgers)))
        ledger, refusal = ledgers[inputs]
        words = trial["expect"].get("refused")
        if refusal or words:
            if not (refusal and words and words in refusal):
                yield f"{row}: expected the refusal {words!r}, got {refusal!r}"
            continue
        months = trial.get("as_of")
        for month in months if isinstance(months, list) else [months]:
            answers = Answers(ledger, str(trial.get("ccn", HOME)), month)
            for name, expected in trial["expect"].items():
                if (found := _plain(answers[name])) != _plain(expected):
                    yield f"{row} {month or ''}: {name} is {found}, not {expected}"


class Answers:
    """What a ledger says of one home in one month, by a column's name or a dotted path."""

    def __init__(self, ledger, ccn, month):
        self.ledger, self.ccn, self.month, self.sheet = ledger, ccn, month, None

    def __getitem__(self, name):
        first, *rest = name.split(".")
        if first == "rules":
            return _follow(self.ledger.rulebook().edition(self.month), rest)
        if first == "log":
            return _follow([row.event for row in self.ledger.events(type=rest[0])], rest[1:])
        if first == "census":
            return self._residents(date.fromisoformat(rest[0]))
        if first == "causes":
            return _follow(causes(self.ledger, self.month, rest[0], self.ccn), rest[1:])
        self.sheet = self.sheet or self.ledger.show(self.ccn, self.month)
        return _follow(self.sheet if rest else self.sheet.rating, [first, *rest])

    def _residents(self, day):
        first = day.replace(month=(day.month - 1) // 3 * 3 + 1, day=1)
        quarter = f"{day.year}Q{(day.month + 2) // 3}"
        return self[f"log.census.{quarter}.residents"][(day - first).days]


def _follow(found, steps):
    """In a list, a step is a place from 1, what an item is about, or a field of every item."""
    for step in steps:
        if found is None:
            break
        if isinstance(found, Mapping):
            found = found.get(step)
        elif type(found) not in (list, tuple):
            found = getattr(found, step)
        elif step.isdigit():
            found = found[int(step) - 1]
        elif named := [item for item in found if step in _names(item)]:
            found = named[-1]
        else:
            found = [getattr(item, step) for item in found]
    return found


def _names(item):
    return [getattr(item, field, None) for field in ("measure", "tag", "quarter", "state")]


def _plain(value):
    """One form for a figure as a case writes it and as the ledger holds it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float | Decimal | Fraction):
        return round(float(value), 9)
    if attrs.has(type(value)):
        value = attrs.asdict(value, recurse=False)
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | frozenset):
        return [_plain(v) for v in (sorted(value) if isinstance(value, frozenset) else value)]
    if isinstance(value, str) and re.fullmatch(r"\d+/\d+", value):
        return _plain(Fraction(value))
    return "none" if value is None else str(value)


def _merged(common, own):
    if isinstance(common, dict) and isinstance(own, dict):
        merged = common | {key: _merged(common.get(key), value) for key, value in own.items()}
        if "events" in common and "events" in own:
            merged["events"] = common["events"] + own["events"]
        return merged
    return own


def _trials(case):
    """The case once for each row of its table. A column that fills no `$blank` is expected."""
    if "table" not in case:
        yield "", _filled(case, {})
        return
    lines = [line.partition("#")[0].strip() for line in case["table"].splitlines()]
    titles, *rows = ([cell.strip() for cell in line.split("|")] for line in lines if line)
    assert rows, "a table needs a row"
    blanks = Template(repr(case)).get_identifiers()
    for cells in rows:
        row = dict(zip(titles, cells, strict=True))
        trial = _filled({"expect": {}} | case, row)
        for title, cell in row.items():
            if title in ("as_of", "ccn"):
                trial[title] = cell.split() if title == "as_of" else cell
            elif title not in blanks and cell:
                trial["expect"][title] = _value(cell)
        yield " | ".join(cells), trial


def _filled(part, row):
    """A field whose blank is filled from an empty cell is left out."""
    if isinstance(part, dict):
        filled = {Template(k).safe_substitute(row): _filled(v, row) for k, v in part.items()}
        return {key: value for key, value in filled.items() if value is not None}
    if isinstance(part, list):
        return [value for item in part if (value := _filled(item, row)) is not None]
    if not isinstance(part, str):
        return part
    if part.startswith("$") and part[1:] in row:
        return _value(row[part[1:]]) if row[part[1:]] else None
    return Template(part).safe_substitute(row)


def _value(cell):
    try:
        return tomllib.loads(f"cell = {cell}")["cell"]
    except tomllib.TOMLDecodeError:
        return cell


def _ingested(trial, folder):
    """A ledger of the files and then the events, and the message if either is refused."""
    folder.mkdir()
    ledger = Ledger(folder / "fivestar.db")
    files = [_written(folder / name, rows) for name, rows in trial.get("files", {}).items()]
    events = [
        event if event["type"] in SHARED_BY_ALL_HOMES else {"ccn": HOME, **event}
        for event in trial.get("events", ())
    ]
    lines = "\n".join(json.dumps(event, default=str) for event in events).replace('"none"', "null")
    try:
        if files:
            ledger.ingest(*files, **trial.get("options", {}))
        if events:
            ledger.ingest(_written(folder / "events.jsonl", lines))
    except Refused as refusal:
        return ledger, str(refusal)
    return ledger, None


def _written(path, content):
    """From the file's text, or from one row or several, each by column."""
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        if isinstance(content, str):
            file.write(content)
        else:
            rows = [content] if isinstance(content, dict) else content
            writer = csv.DictWriter(file, list({title: 0 for row in rows for title in row}))
            writer.writeheader()
            writer.writerows(rows)
    return path
