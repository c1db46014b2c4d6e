"""What the preparer asks of an exhibit, from their own words."""

from collections.abc import Iterable
from datetime import date

from ....events.errors import Refused, quoted
from ....events.months import Month
from ....events.readers import cells
from ....projections.appeals.evidence import Brief, Named

MAX_LABEL = 200


def read_brief(
    since: Month | None,
    citation: str | None,
    delete: Iterable[str],
    downgrade: Iterable[str],
    preparer: str | None,
    matter: str | None,
    dated: date | None,
    notes: bool,
    all_citations: bool,
) -> Brief:
    try:
        return Brief(
            dated=dated or date.today(),
            preparer=_label(preparer, "preparer"),
            matter=_label(matter, "matter"),
            since=since,
            citation=_named(citation) if citation else None,
            assumed=(*map(_named, _several(delete)), *map(_lowered, _several(downgrade))),
            notes=notes,
            all_citations=all_citations,
        )
    except ValueError as error:
        raise Refused(str(error)) from None


def _several(texts: Iterable[str]) -> Iterable[str]:
    return [texts] if isinstance(texts, str) else texts


def _named(text: str, letter: str | None = None) -> Named:
    tag, _, day = text.partition("@")
    return Named(cells.tag(tag), cells.day(day) if day else None, letter)


def _lowered(text: str) -> Named:
    citation, sign, letter = text.rpartition("=")
    if not sign:
        raise ValueError(f"{quoted(text)} needs the new letter, as in F689=D")
    return _named(citation, cells.severity(letter))


def _label(text: str | None, what: str) -> str | None:
    plain = " ".join((text or "").split())
    if len(plain) > MAX_LABEL or not plain.isprintable():
        raise ValueError(f"the {what} is plain text of at most {MAX_LABEL} characters")
    return plain or None
