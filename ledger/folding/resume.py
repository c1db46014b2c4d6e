"""Shortcut: start from a month's stored ratings, and not from the ledger's first month."""

from collections.abc import Iterable, Mapping, Sequence

from ...events.errors import Refused
from ...events.months import Month
from ...projections.facts.context import Context
from ...projections.fold.home import Home
from ...projections.fold.rating import Rating, Worksheet
from ...projections.fold.refresh import advance
from ...projections.inspection.cut_points import CutPoints


def resume(
    homes: Sequence[Home],
    context: Context,
    month: Month,
    stored: Iterable[Rating],
    cuts: Mapping[str, CutPoints],
) -> None:
    """Leave the homes as a fold to this month would."""
    if not advance(homes, context, month):
        return
    rows = {rating.ccn: rating for rating in stored}
    for home in homes:
        if not home.record.open:
            continue
        if home.ccn not in rows:
            cause = f"the read tables lack home {home.ccn}; run `fivestar verify`, then `rebuild`"
            raise Refused(cause)
        inspection = home.inspect(context)
        staffing, quality = home.score_staffing(context), home.score_quality(context)
        row = rows[home.ccn]
        lines = cuts.get(row.state)
        home.sheet = Worksheet(row, inspection, staffing, quality, (), lines, context.edition)
