"""What moved a star besides its score: the cut points, the hold, the cap, and CMS's own star."""

from collections.abc import Iterator

from ...events.states import STATE_NAMES
from ..causes import Cause, listing
from ..fold.rating import Worksheet, exact
from ..inspection.cut_points import WORDS, CutPoints
from ..inspection.lines import survey_name
from .margins import quality_bands

BASES = {
    "computed": "computed from its inputs",
    "estimated": "estimated, as CMS used a value that it does not publish",
    "published_scores": "worked out from CMS's cycle scores, as no citations came",
    "published": "CMS's own star, carried over as the inputs are missing",
    None: "unknown, as the inputs are missing",
}
STAYS = {"long_stay": "long-stay", "short_stay": "short-stay"}


def besides(domain: str, before: Worksheet, after: Worksheet) -> Iterator[Cause]:
    old, new = before.rating, after.rating
    was, now = getattr(old, f"{domain}_basis"), getattr(new, f"{domain}_basis")
    result = getattr(after, domain)
    moved = getattr(old, domain) != getattr(new, domain) and old.unrated == new.unrated
    if was == now == "published":
        if moved:
            text = "; ".join(["CMS published another star", *result.notes])
            yield Cause("published", text, None, result.events)
    elif was != now and {was, now} != {"computed", "estimated"}:
        yield Cause("basis", f"the rating is now {BASES[now]}", None, result.events)
    if domain == "inspection":
        if old.abuse_icon != new.abuse_icon:
            yield _abuse(after)
        if moved:
            yield from _inspection(before, after)
    elif moved:
        yield from _estimate(domain, before, after)
    for stay, name in STAYS.items() if domain == "quality" else ():
        if getattr(old, stay) != getattr(new, stay) and old.unrated == new.unrated:
            stars = " -> ".join(str(getattr(rating, stay) or "none") for rating in (old, new))
            yield Cause(stay, f"{name} stars {stars}")


def _estimate(domain: str, before: Worksheet, after: Worksheet) -> Iterator[Cause]:
    was, now = (getattr(sheet.rating, domain) for sheet in (before, after))
    if ours := _overruled(domain, after):
        text = (
            f"CMS's star of {now} is taken, as it lies within the range of our estimate of {ours}"
        )
        yield Cause("published", text)
    elif ours := _overruled(domain, before):
        yield Cause("published", f"CMS's star of {was} no longer stands in for our {ours}")


def _overruled(domain: str, sheet: Worksheet) -> int | None:
    """The star that an estimated score gives, if CMS's was taken in its place."""
    result = getattr(sheet, domain)
    if result.basis != "estimated" or result.score is None:
        return None
    bands = quality_bands(sheet) if domain == "quality" else sheet.edition.staffing.stars
    ours = bands.award(result.score) if bands else None
    return ours if ours != result.stars else None


def _inspection(before: Worksheet, after: Worksheet) -> Iterator[Cause]:
    old, new, was, now = before.rating, after.rating, before.cut_points, after.cut_points
    if new.inspection_star == "opening":
        text = "CMS's star is taken as the opening star, as the month before has no release"
        yield Cause("opening", text)
    elif new.inspection_star == "cms":
        text = f"CMS published {new.inspection} for this score, which stands over any estimate"
        yield Cause("published", text)
    elif new.inspection_score is None or new.inspection_star == "held":
        return
    elif not now:
        yield Cause("cut_points", "the ledger has too few homes to set cut points")
    elif not was:
        if old.inspection_score is not None:
            yield Cause("cut_points", "there are now enough homes to set cut points")
    elif old.inspection:
        stars, abuse = was.stars(exact(new.inspection_score)), after.edition.inspection.abuse
        crossed = min(stars, abuse.cap if abuse and new.abuse_icon else 5) != new.inspection
        if crossed:
            yield _line(was, now, stars, new.inspection_uncapped or stars)
        if after.edition.inspection.hold and (crossed or old.held_against_cut_points):
            yield _hold(before, after)


def _line(was: CutPoints, now: CutPoints, by_old: int, by_new: int) -> Cause:
    better = by_new if by_new > by_old else by_new + 1
    ends = [cuts.limits[5 - better] for cuts in (was, now)]
    state = STATE_NAMES.get(now.state, now.state)
    between = f"{WORDS[better]} stars and {WORDS[better - 1]}"
    estimated = "estimated " * now.estimated
    text = f"{state}'s {estimated}line between {between} moved from {ends[0]} to {ends[1]}"
    if was.basis != now.basis:
        text += f"; the cut points are now {now.provenance}"
    return Cause("cut_points", text)


def _hold(before: Worksheet, after: Worksheet) -> Cause:
    old, new = before.rating, after.rating
    if old.inspection_score != new.inspection_score:
        text = "the change of score ended the hold on the star"
    elif old.has("estimated_lines") and not new.has("estimated_lines"):
        text = "the star was an estimate, which is not held against known cut points"
    else:
        text = "a new standard survey ended the hold on the star"
    if old.held_against_cut_points:
        would = WORDS[old.inspection_by_cut_points or 1]
        text += f"; the cut points already gave the old score {would}"
    return Cause("hold", text)


def _abuse(sheet: Worksheet) -> Cause:
    result, rule = sheet.inspection, sheet.edition.inspection.abuse
    if not (result.abuse_icon and rule):
        return Cause("abuse_icon", "the abuse icon is lifted, and with it the cap on the star")
    cited = [
        f"{n.tag} at {n.severity} on the {survey_name(n.date, n.kind)}" for n in result.abuse_lines
    ]
    keys = {line.survey for line in result.abuse_lines}
    events = tuple(
        seq for visit, _, _ in result.placed if visit.key in keys for seq in visit.events
    )
    why = f" ({listing(cited, most=2)})" if cited else ""
    return Cause(
        "abuse_icon",
        f"the abuse icon{why} caps the star at {rule.cap}",
        None,
        events or result.events,
    )
