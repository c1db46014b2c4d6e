"""The commands' sentences as a page sets them: dates in words, real arrows, few zeros."""

import re
from calendar import month_abbr, month_name
from datetime import date
from decimal import Decimal

from markupsafe import Markup, escape

from ...events.months import Month
from ...events.states import STATE_NAMES
from ...projections.causes import plural
from ..terminal import inert

NOTHING = "\N{EN DASH}"
ARROW = "\N{NO-BREAK SPACE}\N{RIGHTWARDS ARROW}\N{NO-BREAK SPACE}"
_WHEN = re.compile(r"(?<![\w/\\.-])(20\d\d-(?:0[1-9]|1[0-2]))(?:-(\d\d))?(?![\w/\\-]|\.\w)")
_ZEROS = re.compile(r"\d\.\d\d0\b")
_COMMAND = re.compile(r"`([^`]+)`")


def shown(value: object) -> object:
    if value is None:
        return NOTHING
    return inert(value) if type(value) is str else value


def month(when: Month) -> str:
    return f"{month_name[int(when[5:7])]} {when[:4]}"


def short_month(when: Month) -> str:
    return f"{month_abbr[int(when[5:7])]} {when[:4]}"


def day(when: date | str | None) -> str:
    text = str(when)
    return f"{month_abbr[int(text[5:7])]} {int(text[8:10])}, {text[:4]}" if when else NOTHING


def number(value: float | Decimal | None, places: int = 3) -> str:
    """With no more decimals than it needs."""
    if value is None:
        return NOTHING
    whole, _, part = f"{value:,.{places}f}".partition(".")
    return f"{whole}.{part.rstrip('0')}".rstrip(".")


def fixed(value: Decimal | None, places: int) -> str:
    return NOTHING if value is None else f"{value:.{places}f}"


def signed(value: Decimal) -> str:
    return ("+" if value > 0 else "\N{MINUS SIGN}" * (value < 0)) + number(abs(value))


def points(value: Decimal | int) -> str:
    return f"{number(abs(Decimal(value)))} point{'s' * (abs(value) != 1)}"


def sentence(text: str) -> str:
    """A file's name at the start keeps its case."""
    start = text[:1] if "." in text.partition(" ")[0][:-1] else text[:1].upper()
    return start + text[1:] + "." * (not text.endswith((".", "?")))


def plain(text: str) -> Markup:
    text = _WHEN.sub(lambda found: day(found[0]) if found[2] else month(found[1]), inert(text))
    text = _ZEROS.sub(lambda found: found[0].rstrip("0").rstrip("."), text).replace(" -> ", ARROW)
    return Markup(_COMMAND.sub(r"<code>\1</code>", str(escape(text))))


def state(code: str) -> str:
    return STATE_NAMES.get(code, code)


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


FILTERS = {
    each.__name__: each
    for each in (
        *(month, short_month, day, state),
        *(number, fixed, signed),
        *(plural, sentence, opening, plain),
    )
}
