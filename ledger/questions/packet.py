"""Everything that an appeal packet states, taken from one view of the log."""

from collections.abc import Iterable
from typing import NamedTuple

from ...events.months import Month
from ...projections.appeals.exhibit import Exhibit
from ...projections.explanation.trail import Trail
from ...projections.fold.rating import Worksheet
from ...projections.inspection.lines import Line
from ...projections.rules import Edition, rules_digest
from ..store.entries import UNFOLDED
from ..store.log import Row
from .explain import Explanation, explain
from .view import View


class Packet(NamedTuple):
    sheet: Worksheet  # of the last month that the home was listed
    as_known: Trail
    restated: Trail
    explanation: Explanation
    earlier_lines: list[tuple[Line, Month, Month]]  # as citations once scored, and when
    events: list[Row]
    editions: dict[Month, Edition]
    current: Month
    head: tuple[int, str]
    rules_digest: str
    version: str = ""  # fivestar's
    pin: str = ""  # of the rules that it was made under
    exhibit: Exhibit | None = None  # what the page states, worked out from its evidence alone


def packet(view: View, ccn: str) -> Packet:
    as_known = view.worked_trail(ccn, view.first)
    explanation = explain(view, ccn, as_known)
    sheets = list(as_known.sheets.values())
    shared = [row for row in explanation.events.values() if row.ccn is None]
    own = [row for row in view.log.rows("ccn = ?", [ccn]) if not row.type.startswith(UNFOLDED)]
    return Packet(
        sheets[-1],
        as_known,
        view.restated().trail(ccn),
        explanation,
        _earlier_lines(sheets),
        sorted([*own, *shared]),
        {month: sheet.edition for month, sheet in as_known.sheets.items()},
        view.current,
        view.log.head(),
        rules_digest(),
    )


def _earlier_lines(sheets: Iterable[Worksheet]) -> list[tuple[Line, Month, Month]]:
    spans: dict[Line, tuple[Month, Month]] = {}
    month = ""
    for sheet in sheets:
        month = sheet.rating.refresh
        for line in sheet.inspection.lines:
            form = line._replace(rank=0, cycle=0)
            spans[form] = (spans.get(form, (month,))[0], month)
    return sorted(((line, *when) for line, when in spans.items() if when[1] < month), reverse=True)
