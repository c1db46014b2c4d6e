"""From a score to the inspection star: the hold rule, CMS's own stars and the abuse cap."""

from typing import NamedTuple

from ...events.months import Month, refresh_of
from ..facts.context import Context
from ..facts.record import Record
from ..rules.schema import InspectionRules
from .cut_points import CmsStar, CutPoints
from .score import InspectionScore, from_cycle_scores

TAKEN = ("opening", "cms", "published")  # the ways in which a star is CMS's, and not ours


class Star(NamedTuple):
    stars: int | None = None
    uncapped: int | None = None  # before the abuse cap: this is what is held
    how: str | None = None  # cut_points, held, or one of TAKEN
    since: Month | None = None
    estimated: bool = False  # as it was cut by estimated lines


class Held(NamedTuple):
    """What the hold rule needs of last month."""

    score: float | None
    stars: int | None  # before the abuse cap
    since: Month | None
    in_release: bool
    estimated: bool = False


def inspection_star(
    result: InspectionScore,
    cuts: CutPoints | None,
    before: Held | None,
    cms: CmsStar | None,
    month: Month,
    rules: InspectionRules,
) -> Star:
    score = result.score
    if score is None:
        return Star(cms.stars, cms.stars, "published") if cms and not result.basis else Star()
    cap = rules.abuse.cap if rules.abuse and result.abuse_icon else 5
    by_cuts = cuts.stars(score) if cuts else None
    settled = bool(cuts and not cuts.estimated)

    if cms and cms.refresh == month and cms.score == score:
        opens = rules.hold and not (before and before.in_release and not before.estimated)
        if opens or not settled:
            # Under CMS's cap, the star beneath is unknown: the cut points are the best guess.
            uncapped = max(cms.stars, by_cuts or 0) if cms.stars == cap else cms.stars
            how = "cms" if not rules.hold or (before and before.in_release) else "opening"
            return Star(min(cms.stars, cap), uncapped, how, month)
    # An estimate is not held against lines that are known.
    holds = rules.hold and before and not (before.estimated and settled)
    if holds and before and before.stars and before.score == float(score):
        return Star(min(before.stars, cap), before.stars, "held", before.since, before.estimated)
    if by_cuts:
        return Star(min(by_cuts, cap), by_cuts, "cut_points", month, not settled)
    if cms and cms.score == score:
        return Star(cms.stars, cms.stars, "published")
    return Star()


def cms_star(record: Record, context: Context) -> CmsStar | None:
    entry = record.last_release.get("inspection")
    if not (entry and entry.event.inspection and context.published_under("inspection")):
        return None
    event = entry.event
    score = event.score
    if score is None and event.cycles:
        score = from_cycle_scores(event.cycles, context.edition.inspection).score
    return CmsStar(
        refresh_of(event.known_on), entry.event.inspection, score, bool(event.abuse_icon)
    )
