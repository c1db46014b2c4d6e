"""One cell of text as a value. Each parser raises ValueError with the cause."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import TypeVar

from ..errors import quoted
from ..months import Month, month_of
from ..states import STATE_NAMES

T = TypeVar("T")

MISSING = frozenset({"", ".", "-", "--", "na", "n/a", "#n/a", "nan", "null", "not available"})
FIRST_YEAR, LAST_YEAR = 1900, 2199

_STATES = {word: code for code, name in STATE_NAMES.items() for word in (code, name.upper())}
_MONTHS = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_TIME = re.compile(
    r"(?:[ T]+|:)\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]m)?\s*(z|utc|[+-]\d\d:?\d\d)?$", re.IGNORECASE
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})|(\d{4})(\d\d)(\d\d)(?:\.0)?")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:(\d{1,2})(?:st|nd|rd|th)?[-. ]*([a-z]{3,9})|([a-z]{3,9})[-. ]*(\d{1,2})(?:st|nd|rd|th)?\b)"
    r"[-., ]*(\d{4}|\d\d)"
)
_NUMBER = re.compile(r"[+-]?(\d{1,15}\.?\d{0,30}|\.\d{1,30})(e[+-]?\d{1,2})?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def is_blank(text: str) -> bool:
    return text.strip().lower() in MISSING


def optional(parse: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda text: None if is_blank(text) else parse(text)


def text(cell: str) -> str:
    return " ".join(cell.split())


def name(cell: str) -> str:
    """Text, less what R and spreadsheets write where there is none."""
    return "" if cell.strip() in ("NA", "#N/A") else text(cell)


def key(title: str) -> str:
    """A title or a label without its case, spacing and punctuation."""
    return re.sub(r"[^a-z0-9]", "", title.lower())


def ccn(cell: str) -> str:
    if len(cell) == 6 and cell.isascii() and cell.isdigit():
        return cell
    value = re.sub(r"\.0+$", "", cell.strip().lstrip("'=").strip('"').upper())
    # Nursing homes are numbered 5000 to 6499, so only these can have lost just a zero.
    if re.fullmatch(r"[1-9][56AEF]\d{3}", value, re.ASCII):
        return "0" + value
    if re.fullmatch(r"[0-9A-Z]\d[0-9A-Z]\d{3}", value, re.ASCII):
        return value
    if re.fullmatch(r"\d([.,]\d+)?E[+-]?\d+|\d{7,}", value):
        raise ValueError(
            f"{quoted(cell)} is a CCN that a spreadsheet turned into a number (14E247 becomes "
            "1.4E+248); use the original file, or import the column as text"
        )
    raise ValueError(
        f"{quoted(cell)} is not a CCN (six characters, such as 015009)" if value else "no CCN"
    )


def state(cell: str) -> str:
    if code := _STATES.get(text(cell).upper()):
        return code
    raise ValueError(f"{quoted(cell)} is not a state (such as RI)")


def tag(cell: str) -> str:
    """`F689`, from `F689`, `F-0689`, `0689` or `689.0`."""
    if found := re.fullmatch(r"(?:([FKE])[- ]?)?(\d{1,4})(?:\.0+)?", cell.strip().upper()):
        return f"{found[1] or 'F'}{int(found[2]):03}"
    raise ValueError(f"{quoted(cell)} is not a deficiency tag (such as F689)")


def severity(cell: str) -> str:
    letter = cell.strip().upper()
    if letter == "FALSE":  # R takes a column of F for one of truth values
        return "F"
    if len(letter) != 1 or not "A" <= letter <= "L":
        raise ValueError(f"{quoted(cell)} is not a scope and severity letter (A to L)")
    return letter


def flag(cell: str) -> bool:
    word = cell.strip().lower()
    if word in ("y", "yes", "true", "t", "1", "1.0", "x"):
        return True
    if word in ("n", "no", "false", "f", "0", "0.0", ""):
        return False
    raise ValueError(f"{quoted(cell)} is neither Y nor N")


def number(cell: str, decimal_comma: bool = False) -> Decimal:
    """A number that is not negative."""
    if len(cell) < 15 and cell.isascii() and cell.replace(".", "", 1).isdigit():
        return Decimal(cell)
    value = text(cell).lower().replace("\N{MINUS SIGN}", "-").strip(" %$")
    value = _without_grouping(value, " ")
    if decimal_comma and "," in value:
        value = _without_grouping(value, ".").replace(",", ".")
    elif _THOUSANDS.fullmatch(value):
        value = value.replace(",", "")
    if not _NUMBER.fullmatch(value):
        raise ValueError(f"{quoted(cell)} is not a number")
    result = Decimal(value)
    if result < 0:
        raise ValueError(f"{quoted(cell)} is negative")
    if result >= 10**15:
        raise ValueError(f"{quoted(cell)} is too large")
    return abs(result)


def _without_grouping(value: str, mark: str) -> str:
    """A mark counts as grouping only before three digits: `8 30` is not 830."""
    return re.sub(rf"(?<=\d)[{mark}](?=\d{{3}}(?!\d))", "", value)


def count(cell: str) -> int:
    value = number(cell, has_decimal_commas([cell]))
    if value != int(value):
        raise ValueError(f"{quoted(cell)} is not a whole number")
    return int(value)


def has_decimal_commas(cells: Iterable[str]) -> bool:
    """Whether some comma in a column cannot be a thousands separator."""
    return any("," in cell and not _THOUSANDS.fullmatch(cell.strip(" %$")) for cell in cells)


def has_thousands_points(amounts: Iterable[str]) -> bool:
    """Whether every point in a column of money can be a thousands separator."""
    pointed = (cell.strip(" $") for cell in amounts if "." in cell and not is_blank(cell))
    return all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?", cell) for cell in pointed)


def day(cell: str, day_first: bool = False, counted: bool = True) -> date:
    value = _TIME.sub("", cell.strip()).lower()
    try:
        if found := _YEAR_FIRST.fullmatch(value):
            year, month, dom = (int(part) for part in found.groups() if part)
        elif found := _YEAR_LAST.fullmatch(value):
            month, dom, year = int(found[1]), int(found[3]), _year(found[4])
            if day_first:
                month, dom = dom, month
        elif found := _NAMED.fullmatch(value):
            month = _month_number(found[2] or found[3])
            dom, year = int(found[1] or found[4]), _year(found[5])
        elif counted and re.fullmatch(r"[1-6]\d{4}(\.0+)?", value):  # a spreadsheet's count of days
            return date(1899, 12, 30) + timedelta(int(value[:5]))
        else:
            raise ValueError
        if FIRST_YEAR <= year <= LAST_YEAR:
            return date(year, month, dom)
    except ValueError:
        pass
    raise ValueError(f"{quoted(cell)} is not a date (such as 2026-06-01)" if value else "no date")


def are_spreadsheet_days(cells: Iterable[str]) -> bool:
    """Stata, SAS and R count days from 1960 or 1970, and so do not reach 30000 before 2042."""
    return any(re.match(r"\s*[3-6]\d{4}(?!\d)", cell) for cell in cells)


def is_day_first(cells: Iterable[str], firsts: Iterable[str] = ()) -> bool:
    """US order holds unless the dates themselves show the other, and none shows US order.

    `firsts` are dates known to be the 1st of a month, so that 01/06/2026 shows it too.
    """
    parts = [f for cell in cells if (f := _YEAR_LAST.fullmatch(_TIME.sub("", cell.strip())))]
    if any(int(found[3]) > 12 for found in parts):
        return False
    return any(int(found[1]) > 12 for found in parts) or any(
        re.match(r"\s*0?1[-/.](0?[2-9]|1[0-2])[-/.]", cell) for cell in firsts
    )


def month(cell: str) -> Month:
    """`2026-06`, `Jun2026` or any date in the month."""
    value = cell.strip().lower()
    try:
        if found := re.fullmatch(r"(\d{4})[-/](\d{1,2})", value):
            return month_of(day(f"{found[1]}-{found[2]}-1"))
        if found := re.fullmatch(r"([a-z]{3,9})[-_ ]?(\d{4})", value):
            return month_of(day(f"1 {found[1]} {found[2]}"))
        return month_of(day(value))
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a month (such as 2026-06)") from None


def _month_number(name: str) -> int:
    return [full.startswith(name) for full in _MONTHS].index(True) + 1


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 69 else 1900)
