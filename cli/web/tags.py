"""Finding a tag by its number or by its words."""

import re
from datetime import date

from ...events.errors import quoted
from ...events.readers import cells
from ...projections.causes import listing
from ...projections.inspection.tags import in_force, title

_NUMBER = re.compile(r"[A-Za-z]?[\s-]*\d{3,4}\b")


def choices(day: date) -> list[str]:
    """Such as "F689 accident hazards and supervision"."""
    tags = (f"F{number}" for number in range(100, 1000))
    return [f"{tag} {title(tag) or ''}".strip() for tag in tags if in_force(tag, day)]


def find(text: str, day: date) -> str:
    if number := _NUMBER.match(text):
        return cells.tag(number[0])
    wanted = text.casefold().split()
    found = [each for each in choices(day) if all(word in each.casefold() for word in wanted)]
    whole = [each for each in found if each.casefold().split()[1:] == wanted]
    if len(whole or found) == 1:
        return (whole or found)[0].split()[0]
    if found:
        raise ValueError(f"{quoted(text)} could be {listing(found, most=6)}: choose one")
    raise ValueError(f"no tag's title has the words {quoted(text)}: give its number, such as F689")
