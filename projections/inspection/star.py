"""From a score to the inspection star: the hold rule, opening stars and the abuse cap."""

from decimal import Decimal
from typing import NamedTuple

from ...events.months import Month, refresh_of
from ..facts.context import Context
from ..facts.record import Record
from .cut_points import CutPoints
from .score import InspectionScore, from_cycle_scores


class Star(NamedTuple):
    stars: int | None = None
    uncapped: int | None = None  # before the abuse cap: this is what is held
    how: str | None = None  # cut_points, held, opening or published
    since: Month | None = None


class Held(NamedTuple):
    """What the hold rule needs of last month."""

    score: float | None
    stars: int | None  # before the abuse cap
    since: Month | None
    in_release: bool


def inspection_star(
    result: InspectionScore,
    cuts: CutPoints | None,
    before: Held | None,
    record: Record,
    context: Context,
) -> Star:
    rules, month, score = context.edition.inspection, context.month, result.score
    cap = rules.abuse.cap if rules.abuse and result.abuse_icon else 5
    by_cuts = cuts.stars(score) if cuts and score is not None else None

    published, this_month = None, False
    if (entry := record.last_release.get("inspection")) and context.published_under("inspection"):
        published, this_month = entry.event.inspection, refresh_of(entry.event.known_on) == month

    if score is None:
        carried = published if result.basis is None else None
        return Star(carried, carried, "published") if carried else Star()
    if rules.hold:
        opens = published and this_month and not (before and before.in_release)
        if published and opens and score == _published_score(record, context):
            # Under CMS's cap, the star beneath is unknown: the cut points are the best guess.
            uncapped = max(published, by_cuts or 0) if published == cap else published
            return Star(min(published, cap), uncapped, "opening", month)
        if before and before.stars and before.score == float(score):
            held = before.stars
            return Star(min(held, cap), held, "held", before.since)
    if by_cuts:
        return Star(min(by_cuts, cap), by_cuts, "cut_points", month)
    if published and score == _published_score(record, context):
        return Star(published, published, "published")
    return Star()


def _published_score(record: Record, context: Context) -> Decimal | None:
    if not (entry := record.last_release.get("scores")):
        return None
    if entry.event.score is not None:
        return entry.event.score
    return from_cycle_scores(entry.event.cycles, context.edition.inspection).score
