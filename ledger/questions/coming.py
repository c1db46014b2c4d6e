"""The quality stars that a home's own MDS records foretell."""

from collections.abc import Iterator
from typing import NamedTuple

from ...events.months import Month, refresh_of, shift
from ...events.quality import MEASURE_TABLES, QmRefresh
from ...events.submissions import shift_quarter
from ..folding.plain import Request
from .view import MAX_PROJECTION, View


class Coming(NamedTuple):
    refresh: Month  # the first in which CMS would use the records
    quarter: str  # their last
    stars: int | None
    low: int | None
    high: int | None
    measures: list[str]  # the codes that the records give anew
    assumed: list[str]  # quarters that neither CMS nor the records have given
    why: str = ""  # there is no star


def coming_quality(view: View, ccn: str) -> Iterator[Coming]:
    """One for each refresh after the ledger's month in which a preview starts to count."""
    where = "ccn = ? AND +type = 'qm_refresh'"
    rows = list(view.log.rows(f"{where} AND known_on > ?", [ccn, f"{view.current}-01"]))
    for month in sorted({refresh_of(row.event.known_on) for row in rows}):
        if month > shift(view.current, MAX_PROJECTION):
            break
        home, _ = view.standing(ccn, month)
        sources = {code: entry.event for code, entry in home.record.quality.sources.items()}
        new = {c: e for c, e in sources.items() if e.preview and refresh_of(e.known_on) == month}
        folded = view.folded(Request(month, month, [ccn])) if new else []
        for sheet in (sheet for refresh in folded for sheet in refresh.sheets):
            quality = sheet.quality
            last = max(s.quarter or "" for code, e in new.items() for s in e.quarters[code])
            assumed = {q for code, event in new.items() for q in _gaps(event, code)}
            # CMS's last star, where it stands in for missing values, foretells nothing.
            if stars := None if quality.basis == "published" else quality.stars:
                low, high = quality.low or stars, quality.high or stars
                yield Coming(month, last, stars, low, high, sorted(new), sorted(assumed))
            else:
                why = quality.exception or "; ".join(quality.notes)
                yield Coming(month, last, None, None, None, sorted(new), [], why)


def _gaps(event: QmRefresh, code: str) -> list[str]:
    own = {sample.quarter or "" for sample in event.quarters[code]}
    window = (shift_quarter(max(own), -back) for back in range(4))
    if MEASURE_TABLES.get(code) == "qrp" or (code in event.values and not event.through):
        return []
    return [q for q in window if (event.through or "") < q and q not in own]
