"""What CMS would reject in a PBJ upload that can still be read.

The forms are those of CMS's schema 4.10.0; the codes and dates are known second-hand.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import TypeAlias

from ...errors import Problem, quoted
from ...states import STATE_NAMES
from ...submissions import Quarter

CURRENT_VERSION, REQUIRED_FROM = "4.10.0", "2026Q1"  # the first quarter due after 1 April 2026
EARLIER_DAILY_HOURS = Decimal(24)
JOB_CODES, PAY_CODES = range(1, 41), range(1, 4)

Written: TypeAlias = Mapping[tuple[str, str], list[int]]  # an element and its text: the lines

_DATE = r"\d{4}-\d\d-\d\d(Z|[+-]\d\d:\d\d)?"
_SOFTWARE = r"[\w\-.+/@,' &]"


def _form(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.ASCII).fullmatch


def _among(codes: range) -> Callable[[str], object]:
    return lambda text: re.fullmatch(r"\+?[0-9]{1,9}", text) and int(text) in codes


def _is_employment_date(text: str) -> bool:
    return not text or (bool(re.fullmatch(_DATE, text)) and "1895" <= text[:4] <= "2050")


# By element: a test of its text, and what it must be.
EDITS: dict[str, tuple[Callable[[str], object], str]] = {
    "jobTitleCode": (_among(JOB_CODES), "a job code from 1 to 40"),
    "payTypeCode": (_among(PAY_CODES), "a pay code of 1, 2 or 3"),
    "hours": (_form(r"\+?\d*(\.\d{0,2}0*)?"), "a plain number with at most two decimals"),
    "date": (_form(_DATE), "written like 2026-06-01"),
    "hireDate": (_is_employment_date, "a date like 2026-06-01, from 1895 to 2050"),
    "terminationDate": (_is_employment_date, "a date like 2026-06-01, from 1895 to 2050"),
    "employeeId": (_form(r"[\w,.\-\\ ]{1,30}"), "up to 30 letters, digits, spaces or _ , . - \\"),
    "facilityId": (_form(r".{1,16}"), "at most 16 characters"),
    "stateCode": (STATE_NAMES.__contains__, "two capital letters"),
    "reportQuarter": (_form("[1-4]"), "one digit"),
    "processType": (_form("merge|replace"), "in lower case"),
    "softwareVendorName": (_form(_SOFTWARE + "{1,30}"), "up to 30 plain characters"),
    "softwareVendorEmail": (_form(r"(?=.{1,50}$)[^@\s]+@[\w.-]+\.\w{2,3}"), "a short address"),
    "softwareProductName": (_form(_SOFTWARE + "{1,50}"), "up to 50 plain characters"),
    "softwareProductVersion": (_form(r"[\w\-.+/@,' ]{1,20}"), "up to 20 plain characters"),
}


def is_current(version: str, quarter: Quarter) -> bool:
    """Whether a file is held to the limits of version 4.10.0."""
    if not re.fullmatch(r"\d{1,3}(\.\d{1,3}){1,2}", version, re.ASCII):
        return quarter >= REQUIRED_FROM
    return [int(part) for part in version.split(".")[:2]] >= [4, 10]


def fatal_edits(written: Written, quarter: Quarter, file: str) -> Iterator[Problem]:
    """One for each kind of fault, at its first line."""
    versions = [(text, lines[0]) for (name, text), lines in written.items() if name == "version"]
    for version, line in versions:
        if not version:
            yield Problem("the header has no fileSpecVersion", file, line)
        elif quarter >= REQUIRED_FROM and version != CURRENT_VERSION:
            state = "unknown" if is_current(version, quarter) else "retired"
            required = f"{CURRENT_VERSION} is required from April 2026"
            cause = f"version {quoted(version)} is {state}; {required}"
            yield Problem(cause, file, line)
    for element, (passes, wanted) in EDITS.items():
        faults = {
            text: lines
            for (name, text), lines in written.items()
            if name == element and not passes(text)
        }
        if faults:
            shown = ", ".join(map(quoted, list(faults)[:5]))
            lines = [line for own in faults.values() for line in own]
            times = f" ({len(lines):,} times)" if len(lines) > 1 else ""
            yield Problem(f"{element} must be {wanted}, not {shown}{times}", file, min(lines))
