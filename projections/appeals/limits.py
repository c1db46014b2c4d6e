"""The time limits of an appeal, as they stood on a day."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ...events.readers.toml import parse


class Limit(NamedTuple):
    step: str
    what: str
    party: Literal["home", "cms"]  # who is to act
    after: Sequence[str]
    counted: Literal["date", "receipt"]
    days: int
    closed_by: Sequence[str]
    authority: str
    cut_by: Sequence[str] = ()
    caution: str = ""


class Presumption(NamedTuple):
    days: int
    authority: str


def limits(day: date) -> list[Limit]:
    entries = {step: _in_force(entries, day) for step, entries in _rules()["steps"].items()}
    return [Limit(step, **entry) for step, entry in entries.items() if entry]


def presumed_receipt(day: date) -> Presumption:
    return Presumption(**_in_force(_rules()["presumed_receipt"], day))


def _in_force(entries: list[dict[str, Any]], day: date) -> dict[str, Any]:
    begun = [entry for entry in entries if entry["from"] <= day]
    last = begun[-1] if begun else {}
    return {name: value for name, value in last.items() if name != "from"}


@cache
def _rules() -> dict[str, Any]:
    return parse(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
