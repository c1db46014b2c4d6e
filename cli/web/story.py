"""Why a rating is what it is, and what comes next, for a reader who is in a hurry."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...projections.arithmetic import THOUSANDTH
from ...projections.causes import Cause, Change, listing, plural
from ...projections.explanation.exceptions import exception_doubt
from ...projections.explanation.margins import margins, next_text, standing_quality
from ...projections.explanation.trail import Moment
from ...projections.explanation.wording import FOUR, is_taken, leading, missing
from ...projections.fold.rating import Rating, Worksheet
from ...projections.inspection.accounting import beyond, unexplained
from ..render.common import caveat_text, rating_moves
from ..render.summary import mixed_text, overall_text
from ..render.trail import held_text, moment_title, possible
from . import stars, words

CHIEF = 3  # causes with points, of one change
OVERALL = "It starts from the inspection star. Very good or very poor staffing and quality move it."


class Turn(NamedTuple):
    """A month in which stars moved."""

    moment: Moment
    headline: str
    projected: bool
    whose: str  # a caution, unless CMS published the stars at both ends

    @property
    def changes(self) -> list[Change]:
        """Those of the domains that moved; failing that, the overall star's."""
        behind = [c for c in self.moment.changes if c.domain in moved(self.moment)]
        return [change for change in behind if change.domain != "overall"] or behind

    @property
    def told(self) -> list[Change]:
        return [change._replace(causes=chief(change)[0]) for change in self.changes]


def turns(moments: Sequence[Moment]) -> list[Turn]:
    """The last projected move, the last real one, and the overall star's last: the latest first."""
    found = [turn for moment in reversed(moments) if (turn := _turn(moment))]
    past = [turn for turn in found if not turn.projected]
    overall = [turn for turn in past if "overall" in moved(turn.moment)]
    told = [*found[:1], *past[:1], *overall[:1]]
    return [turn for turn in found if turn in told]


def moved(moment: Moment) -> list[str]:
    before, after = moment.before, moment.rating
    return [s for s in FOUR if before and after and leading(before, s) != leading(after, s)]


def chief(change: Change) -> tuple[list[Cause], int]:
    """The causes that weigh most, with all that carry no points; and how many are left out."""
    scored = sorted(
        (c for c in change.causes if c.points),
        key=lambda c: abs(float(c.points or 0)),
        reverse=True,
    )
    kept = scored if len(scored) <= CHIEF + 1 else scored[:CHIEF]
    return kept + [c for c in change.causes if c.points is None], len(scored) - len(kept)


def gist(moment: Moment) -> str:
    """A month in a line."""
    if not (moment.before and moment.rating):
        return words.opening(moment_title(moment))
    scores = [
        f"{c.domain} score {words.number(c.score_before)} -> {words.number(c.score_after)}"
        for c in moment.changes
        if c.score_after != c.score_before
    ]
    stars_moved = rating_moves(moment.before, moment.rating)
    return words.opening(stars_moved or "; ".join(["the same stars", *scores]))


def overall(sheet: Worksheet) -> str:
    if not sheet.overall:
        return overall_text(sheet)
    unmoved = " Nothing moves it." * (len(sheet.overall) == 1)
    return f"{OVERALL} {overall_text(sheet)}{unmoved}"


def inspection_notes(sheet: Worksheet) -> Iterator[str]:
    result, cuts = sheet.inspection, sheet.cut_points
    for cycle, points in unexplained(result).items() if result.placed else ():
        yield f"unexplained: {beyond(cycle, points)}"
    if cuts and result.score is not None:
        yield f"the score is {cuts.position(result.score)}"
        yield f"the cut points are {cuts.provenance}"
    if result.abuse_icon and (abuse := sheet.edition.inspection.abuse):
        why = ", ".join(f"{n.tag} at {n.severity} on {n.date}" for n in result.abuse_lines)
        yield f"the abuse icon{why and f' ({why})'} caps the star at {abuse.cap}"
    yield from domain_notes(sheet, "inspection")


def domain_notes(sheet: Worksheet, domain: str) -> Iterator[str]:
    result, rating = getattr(sheet, domain), sheet.rating
    yield from filter(None, [getattr(result, "exception", None), *result.notes])
    if result.basis is None and not result.notes and (why := missing(rating).get(domain)):
        yield f"no star: {why}"
    if low := getattr(rating, f"{domain}_low", None):
        yield f"our star is an estimate: {possible(low, getattr(rating, f'{domain}_high'))}"
    yield from mixed_text(sheet) if domain == "quality" else ()
    yield from exception_doubt(sheet) if domain == "staffing" else ()
    if domain in (rating.unconfirmed or ""):
        yield caveat_text(domain, sheet.edition.caveats[domain])


def next_stars(sheet: Worksheet, domain: str) -> Iterator[tuple[str, str]]:
    """Each margin of a domain in a sentence, and whether it is a `gain` or a `lose`."""
    now, cuts = getattr(sheet.rating, domain), sheet.cut_points
    doubt = ""
    if domain == "inspection" and cuts and cuts.estimated:
        doubt = ", by estimated cut points"
    elif domain == "quality" and standing_quality(sheet):
        doubt = ", whatever the values that CMS does not publish"
    if low := getattr(sheet.rating, f"{domain}_low", None):
        span = possible(low, getattr(sheet.rating, f"{domain}_high"))
        stands = " CMS's star stands while it is among those." * is_taken(sheet.rating, domain)
        yield "steady", f"The score is an estimate, with {span}.{stands}"
    if domain == "inspection" and sheet.rating.held_against_cut_points:
        yield "steady", held_text(sheet.rating, cuts, placed=False)
    near = [margin for margin in margins(sheet) if margin.domain == domain]
    for margin in near:
        way = "more" if margin.change > 0 else "fewer"
        cause = f"{words.points(margin.change)} {way}, a score of {words.number(margin.score)},"
        if margin.held:
            cause = "The next change of score"
        level, verb = ("gain", "bring") if margin.stars > now else ("lose", "drop it to")
        yield level, f"{cause} would {verb} {plural(margin.stars, 'star')}{doubt}."
    if domain == "inspection" and cuts:
        apart = [min(abs(m.score - line) for line in cuts.limits) for m in near if not m.held]
        if max(apart, default=0) > 3 * THOUSANDTH:
            yield "steady", "The home's own score helps to set the state's lines, and moves them."
    for text in next_text(sheet, domain):
        if not text.startswith("Next"):
            yield "steady", text
    result = getattr(sheet, domain)
    if exception := getattr(result, "exception", None):
        yield "steady", words.sentence(exception)
    elif now and result.score is None:
        yield "steady", "The ledger has no score for this star, and so no distance to the next."
    elif not now:
        yield "steady", words.sentence(f"no star: {missing(sheet.rating).get(domain)}")


def _turn(moment: Moment) -> Turn | None:
    before, after = moment.before, moment.rating
    if not (before and after and (which := moved(moment))):
        return None
    first, *others = which
    headline = words.sentence(_move(before, after, first))
    if others:
        headline += " " + words.sentence(listing([_move(before, after, s) for s in others]))
    ours = [words.month(r.refresh) for r in (before, after) if not stars.is_published(r)]
    whose = f"The ledger has no stars from CMS for {' or '.join(ours)}, so those are ours."
    # Where CMS has never rated the home, the page has said that all its stars are ours.
    return Turn(moment, headline, after.projected, whose * bool(ours and stars.last_month(after)))


def _move(before: Rating, after: Rating, star: str) -> str:
    old, new = leading(before, star), leading(after, star)
    name = "the overall rating" if star == "overall" else star
    if not (old and new):
        verb = "would go" if after.projected else "went"
        return f"{name} {verb} from {_count(old)} to {_count(new)}"
    down, up = ("would fall", "would rise") if after.projected else ("fell", "rose")
    return f"{name} {down if new < old else up} from {old} to {plural(new, 'star')}"


def _count(count: int | None) -> str:
    return plural(count, "star") if count else "no rating"
