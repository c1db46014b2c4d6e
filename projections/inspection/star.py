"""From a score to the inspection star: the hold rule, opening stars and the abuse cap."""

from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from ...events.months import Month, refresh_of
from ..context import Context
from .cut_points import CutPoints
from .score import InspectionScore, from_cycle_scores

if TYPE_CHECKING:
    from ..rating import Rating
    from ..record import Record


class Star(NamedTuple):
    stars: int | None = None
    uncapped: int | None = None  # before the abuse cap: this is what is held
    how: str | None = None  # cut_points, held, opening or published
    since: Month | None = None


def inspection_star(
    result: InspectionScore,
    cuts: CutPoints | None,
    before: "Rating | None",
    record: "Record",
    context: Context,
) -> Star:
    rules, month, score = context.edition.inspection, context.month, result.score
    cap = rules.abuse.cap if rules.abuse and result.abuse_icon else 5
    by_cuts = cuts.stars(score) if cuts and score is not None else None

    theirs, this_month = None, False
    if (entry := record.said.get("inspection")) and context.published_under("inspection"):
        theirs, this_month = entry.event.inspection, refresh_of(entry.event.known_on) == month

    if score is None:
        carried = theirs if result.basis is None else None
        return Star(carried, carried, "published") if carried else Star()
    if rules.hold:
        opens = theirs and this_month and not (before and before.in_release)
        if theirs and opens and score == _published_score(record, context):
            # Under CMS's cap, the star beneath is unknown: the cut points are the best guess.
            uncapped = max(theirs, by_cuts or 0) if theirs == cap else theirs
            return Star(min(theirs, cap), uncapped, "opening", month)
        if before and before.inspection_uncapped and before.inspection_score == float(score):
            held = before.inspection_uncapped
            return Star(min(held, cap), held, "held", before.inspection_since)
    if by_cuts:
        return Star(min(by_cuts, cap), by_cuts, "cut_points", month)
    if theirs and score == _published_score(record, context):
        return Star(theirs, theirs, "published")
    return Star()


def _published_score(record: "Record", context: Context) -> Decimal | None:
    if not (entry := record.said.get("scores")):
        return None
    if entry.event.score is not None:
        return entry.event.score
    return from_cycle_scores(entry.event.cycles, context.edition.inspection).score
