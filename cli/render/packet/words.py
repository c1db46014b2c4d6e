"""Dates, months and the ledger's own sentences, as a reader of an exhibit expects them."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import groupby

from ....events.months import Month, shift
from ....projections.causes import listing, plural

_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August", "September"),
    *("October", "November", "December"),
)
# The terminal speaks to the user, in shorthand. An exhibit is read by others.
_REWORDED = {
    r" -> ": " to ",
    r"\bits inputs\b": "the figures behind it",
    r"\bthat you entered\b": "that the preparer entered",
    r"\bevents of your own\b": "entries of the preparer's",
    r"\byour own\b": "the preparer's",
    r"; if they are two surveys, give yours .*": "",
    r"\byours\b": "the preparer's",
    r"\byour\b": "the preparer's",
    r"`": "",
    r"\b([Tt])he ledger\b": r"\1he record",
}


def month_name(month: Month) -> str:
    return f"{_MONTHS[int(month[5:]) - 1]} {month[:4]}"


def day_name(day: date) -> str:
    return f"{_MONTHS[day.month - 1]} {day.day}, {day.year}"


def months_name(months: Sequence[Month]) -> str:
    """Such as "November 2025 to January 2026 and March 2026"."""
    runs = [
        [month_name(month) for _, month in run]
        for _, run in groupby(enumerate(months), key=lambda pair: shift(pair[1], -pair[0]))
    ]
    return listing([run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs], most=6)


def star_count(count: int | None) -> str:
    return plural(count, "star") if count else "no rating"


def reworded(text: str) -> str:
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    return text
