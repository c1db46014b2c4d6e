"""What a tag and a letter mean, and whether a tag was in force."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from ...events.readers.toml import parse

RENUMBERED = date(2017, 11, 28)
OLD_NUMBERS = range(150, 528)

_HARM = (
    "potential for minimal harm",
    "potential for more than minimal harm",
    "actual harm",
    "immediate jeopardy",
)
_SCOPE = ("isolated", "a pattern", "widespread")
LETTERS = {
    letter: f"{_HARM[index // 3]}, {_SCOPE[index % 3]}"
    for index, letter in enumerate("ABCDEFGHIJKL")
}


def title(tag: str) -> str | None:
    """An old number has the title of the tag that took its place, or else one of its own."""
    tags = _tags()
    found: str | None = tags["titles"].get(tags["renumbered"].get(tag, tag))
    return found or tags["old_titles"].get(tag)


def titled(tag: str) -> str:
    return f"{tag} ({found})" if (found := title(tag)) else tag


def titles_in_force(day: date) -> dict[str, str]:
    return {tag: text for tag, text in _tags()["titles"].items() if in_force(tag, day)}


@cache
def doubt(tag: str, day: date) -> str | None:
    """Why a tag is unlikely on a survey of this day, with the nearest that was in force."""
    if in_force(tag, day):
        return None
    tags = _tags()
    later = tags["renumbered"].get(tag) or tags["retired"].get(tag, {}).get("for")
    known = [other for other in (*tags["titles"], *tags["renumbered"]) if in_force(other, day)]
    near = later if later in known else min(known, key=lambda other: _distance(tag, other))
    return (
        f"{tag} is not known to be a tag in force on {day}, and is scored as given; "
        f"the nearest is {titled(near)}"
    )


def in_force(tag: str, day: date) -> bool:
    if day < RENUMBERED:
        return tag[1:].isdigit() and int(tag[1:]) in OLD_NUMBERS
    tags = _tags()
    first = tags["added"].get(tag, RENUMBERED)
    last = tags["retired"].get(tag, {}).get("after", date.max)
    return tag in tags["titles"] and bool(first <= day <= last)


def _distance(typed: str, tag: str) -> tuple[int, bool, int]:
    """The same digits in another order, or else the fewest wrong; then the commoner tag."""
    wrong = sum(a != b for a, b in zip(typed, tag, strict=False))
    apart = abs(int(typed[1:]) - int(tag[1:])) if typed[1:].isdigit() else 0
    return 0 if sorted(typed) == sorted(tag) else wrong, tag not in _tags()["common"], apart


@cache
def _tags() -> dict[str, Any]:
    return parse(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
