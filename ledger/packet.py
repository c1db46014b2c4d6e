"""Everything that an appeal packet states, taken from one view of the log."""

from typing import NamedTuple

from ..events.months import Month
from ..projections.rating import Worksheet
from ..projections.rules import Edition, rules_digest
from ..projections.trail import Trail
from .explain import Explanation, explain
from .log import Row
from .view import View


class Packet(NamedTuple):
    sheet: Worksheet  # of the last month that the home was listed
    as_known: Trail
    restated: Trail
    explanation: Explanation
    events: list[Row]
    editions: dict[Month, Edition]
    head: tuple[int, str]
    rules_digest: str


def packet(view: View, ccn: str) -> Packet:
    as_known = view.trail(ccn)
    sheet = view.sheet(ccn, as_known.ratings[-1].refresh if as_known.ratings else None)
    explanation = explain(view, ccn, as_known)
    cited = [row for row in explanation.events.values() if row.ccn is None]
    return Packet(
        sheet,
        as_known,
        view.restated().trail(ccn),
        explanation,
        sorted([*view.log.rows("ccn = ?", [ccn]), *cited]),
        {rating.refresh: view.book.edition(rating.refresh) for rating in as_known.ratings},
        view.log.head(),
        rules_digest(),
    )
