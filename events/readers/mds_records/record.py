"""One MDS record, as item ID -> text."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ...errors import Refused, quoted
from .. import cells

NO_ANSWER = frozenset({"", "^", "-", "--------"})  # left out, skipped, not assessed, still open
NEW, MODIFY, INACTIVATE = "01", "02", "03"  # A0050
ENTRY, DEATH, NONE = "01", "12", "99"  # A0310F
DISCHARGES = ("10", "11", DEATH)

# What a correction calls the items of the record that it corrects.
EARLIER = {
    **{"A0310A": "X0600A", "A0310B": "X0600B", "A0310F": "X0600F", "A0310H": "X0600H"},
    **{"A2300": "X0700A", "A2000": "X0700B", "A1600": "X0700C"},
    **{"A0500A": "X0200A", "A0500C": "X0200C", "A0900": "X0400", "A0600A": "X0500"},
}
NAME = ("A0500A", "A0500C", "A0900")  # first, last, and date of birth
IDENTIFYING = ("BENE_ID", "RSDNT_INTRNL_ID", "A0100B", "A0600A", "A0600B", *NAME)
# Always read: they say whose record it is, of what kind, and what it corrects.
CORE_ITEMS = (
    *("A0050", "A0100B", "A0600B", "BENE_ID", "RSDNT_INTRNL_ID", "X0800"),
    *("PRODN_TEST_CD", "STATE_CD", "FAC_ID", *EARLIER, *EARLIER.values()),
)

_day = lru_cache(maxsize=2**16)(cells.day)


def _number(value: str) -> str:
    return re.sub(r"[\s-]|\.0$", "", value)


def _real(number: str) -> str:
    """999999999 and the like are typed for whoever has no number."""
    return "" if len(number) >= 9 and len(set(number)) == 1 else number


def _birth_date(value: str) -> str:
    try:
        return f"{_day(value):%Y%m%d}"
    except ValueError:  # only the year or month may be known
        return value


# One resident must not become two by how an identifier is spelled, or by a lost zero.
_SPELLINGS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("A0600A", "X0500"), lambda value: _number(value).zfill(9)),
    **dict.fromkeys(("A0900", "X0400"), _birth_date),
    **dict.fromkeys(("A0500A", "A0500C", "X0200A", "X0200C"), cells.text),
    **dict.fromkeys(("A0600B", "RSDNT_INTRNL_ID"), _number),
}


class Record(NamedTuple):
    items: Mapping[str, str]  # item IDs in upper case, values as written
    file: str
    line: int
    fingerprint: int = 0  # of all that was submitted, read or not: copies have the same

    def get(self, item: str) -> str:
        """An item's answer; "" if it has none."""
        value = self.items.get(item, "")
        if value in NO_ANSWER:
            return ""
        return _SPELLINGS[item](value) if item in _SPELLINGS else value

    def code(self, item: str) -> str:
        """A coded answer in two digits, whether or not a spreadsheet dropped the zero."""
        value = self.items.get(item, "")
        return "" if value in NO_ANSWER else value.removesuffix(".0").zfill(2)

    def number(self, item: str) -> int | None:
        """A code or a count as a whole number; None if it has no answer."""
        code = self.code(item)
        if code.isdecimal() and len(code) < 10:
            return int(code)
        if cells.is_blank(self.get(item)):
            return None
        raise self.refusal(f"{item}: {quoted(self.get(item))} is not a whole number")

    def day(self, item: str) -> date | None:
        value = self.items.get(item, "")
        try:
            return None if value in NO_ANSWER else _day(value)
        except ValueError as error:
            raise self.refusal(f"{item}: {error}") from None

    @property
    def ccn(self) -> str:
        try:
            return cells.ccn(self.get("A0100B"))
        except ValueError as error:
            raise self.refusal(f"A0100B: {error}") from None

    @property
    def identifiers(self) -> tuple[str, ...]:
        """Surest first. Only research extracts have the first two; the second is a state's own."""
        internal, name = self.get("RSDNT_INTRNL_ID"), [self.get(item).upper() for item in NAME]
        return (
            self.get("BENE_ID").upper(),
            internal and f"{self.get('A0100B').zfill(6)[:2]}-{internal}",
            _real(self.get("A0600A")),
            _real(self.get("A0600B").upper()),
            "|".join(name) if all(name) else "",
        )

    @property
    def resident(self) -> str:
        """The surest identifier in this record alone. To link records, use `identify`."""
        if known := next(filter(None, self.identifiers), None):
            return known
        raise self.refusal("no resident is named: give A0600A, A0600B, or A0500A, A0500C and A0900")

    @property
    def is_test(self) -> bool:
        """CMS checks a test record, and does not keep it."""
        return self.get("PRODN_TEST_CD").upper() in ("T", "TRUE")  # R reads T as TRUE

    @property
    def action(self) -> str:
        action = self.code("A0050") or NEW
        if action not in (NEW, MODIFY, INACTIVATE):
            raise self.refusal(f"A0050: {quoted(self.get('A0050'))} is not 1, 2 or 3")
        return action

    @property
    def tracking(self) -> str:
        """A0310F: an entry, a discharge, a death, or none of these."""
        code = self.code("A0310F") or NONE
        if code not in (NONE, ENTRY, *DISCHARGES):
            raise self.refusal(f"A0310F: {quoted(self.get('A0310F'))} is not 01, 10, 11, 12 or 99")
        return code

    @property
    def target_date(self) -> date:
        """The entry date of an entry, the discharge date of a discharge, else the reference."""
        kind = self.tracking
        item = "A1600" if kind == ENTRY else "A2000" if kind in DISCHARGES else "A2300"
        if day := self.day(item):
            return day
        raise self.refusal(f"{item}: no date")

    def refusal(self, cause: str) -> Refused:
        return Refused(cause, self.file, self.line)
