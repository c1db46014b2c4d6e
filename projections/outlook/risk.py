"""Who is about to lose a star, and who is close to gaining one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from ..arithmetic import weighted
from ..causes import listing, plural
from ..explanation.margins import Margin
from ..explanation.wording import FOUR, differs, is_estimate, leading, missing_notes
from ..fold.rating import Rating, Worksheet
from .ageing import SurveyDue
from .budget import Budget

LOSING, LIKELY, EXPOSED = "losing a star", "likely to lose a star", "could lose a star"
FOCUS, CANDIDATE = "in Special Focus", "Special Focus candidate"
GAINING, CLOSE = "gaining a star", "could gain a star"
STEADY, UNKNOWN, UNRATED = "steady", "no risk seen", "not rated"
# In the order of the table.
LEVELS = {
    **dict.fromkeys((LOSING, LIKELY, EXPOSED, FOCUS, CANDIDATE), "lose"),
    **dict.fromkeys((GAINING, CLOSE), "gain"),
    STEADY: "steady",
    **dict.fromkeys((UNKNOWN, UNRATED), "unknown"),
}
NEAR = {"staffing": 10, "quality": 20}  # points: one step of one measure

Reason = tuple[str, str]  # a label, and a sentence


class Risk(NamedTuple):
    label: str
    level: str  # lose, gain, steady or unknown
    threats: list[str]
    chances: list[str]
    gaps: list[str]  # what could not be looked at

    @property
    def reasons(self) -> list[str]:
        return [*self.threats, *self.chances, *self.gaps]

    @property
    def order(self) -> int:
        return list(LEVELS).index(self.label)


def risk(
    now: Worksheet,
    coming: Rating | None,
    margins: Sequence[Margin],
    budget: Budget,
    survey: SurveyDue | None,
    candidate: str | None,
) -> Risk:
    """`coming` is the next refresh if nothing new happens; `candidate`, why it is one."""
    rating = now.rating
    found = [*_moving(rating, coming), *_surveyed(budget, survey), *_near(now, margins)]
    found += [(CANDIDATE, candidate)] if candidate else []
    if rating.special_focus:
        found.append((FOCUS, "The home is in the Special Focus program."))
    found.sort(key=lambda reason: list(LEVELS).index(reason[0]))
    rated = leading(rating, "overall")
    gaps = list(_gaps(rating, margins, budget)) if rated else missing_notes(rating)[:1]
    label = found[0][0] if found else UNRATED if not rated else UNKNOWN if gaps else STEADY
    threats, chances = ([t for k, t in found if LEVELS[k] == level] for level in ("lose", "gain"))
    return Risk(label, LEVELS[label], threats, chances, [] if rating.special_focus else gaps)


def points_text(change: Decimal) -> str:
    return f"{abs(change).normalize():f} point" + "s" * (abs(change) != 1)


def _moving(rating: Rating, coming: Rating | None) -> Iterator[Reason]:
    moves: dict[tuple[str, str], list[str]] = defaultdict(list)
    overtaken = False
    for star in FOUR:
        ours, then = getattr(rating, star), getattr(coming, star, None)
        last = getattr(rating, f"last_cms_{star}")
        if rating.projected and ours and last and ours != last:
            when, was, now = (
                f"Since CMS's last release, by our count for {rating.refresh}",
                last,
                ours,
            )
            doubt = is_estimate(rating, star)
        elif coming and ours and then and then != ours and not differs(rating, star):
            when, was, now = f"In {coming.refresh}, with no news", ours, then
            doubt = is_estimate(coming, star)
            overtaken |= star == "inspection" and then < ours and _is_no_worse(rating, coming)
        else:
            continue
        told = f"{star} goes from {was} to {now}" + " (an estimate)" * doubt
        moves[LOSING if now < was else GAINING, when].append(told)
    for (label, when), stars in moves.items():
        why = " Its score is no worse, but is above the state's cut point."
        yield label, f"{when}, {listing(stars)}." + why * (overtaken and label == LOSING)


def _is_no_worse(rating: Rating, coming: Rating) -> bool:
    same_cap = coming.abuse_icon <= rating.abuse_icon
    return same_cap and (coming.inspection_score or 0) <= (rating.inspection_score or 0)


def _surveyed(budget: Budget, survey: SurveyDue | None) -> Iterator[Reason]:
    if not (survey and survey.expected) or budget.last is None:
        return
    soon = "A standard survey could come any day, and" + ", by estimate," * budget.estimated
    like = f"{soon} one like the last ({budget.last:,} points)"
    if budget.lost:
        yield LIKELY, f"{soon} even a clean one costs an inspection star."
    elif budget.keep is not None and budget.last > budget.keep:
        yield LIKELY, f"{like} costs an inspection star: there is room for {budget.keep:,}."
    elif budget.gain is not None and budget.last <= budget.gain:
        yield CLOSE, f"{like} gains an inspection star."


def _near(sheet: Worksheet, margins: Sequence[Margin]) -> Iterator[Reason]:
    citation = weighted(sheet.edition.inspection.points["D"], sheet.inspection.weight(1))
    for domain, stars, _, change, held in margins:
        now = getattr(sheet.rating, domain)
        if differs(sheet.rating, domain) or abs(change) > NEAR.get(domain, citation):
            continue
        if held:
            text = f"The inspection star is held: any change of score makes it {stars}."
        elif domain != "inspection":
            side = "losing" if stars < now else "gaining"
            text = f"{domain.capitalize()} is {points_text(change)} from {side} a star."
        elif stars < now:
            text = f"One more citation at D would leave {plural(stars, 'inspection star')}."
        else:
            text = f"The inspection score is {points_text(change)} from {plural(stars, 'star')}."
        doubt = " That is an estimate." * is_estimate(sheet.rating, domain)
        yield EXPOSED if stars < now else CLOSE, text + doubt


def _gaps(rating: Rating, margins: Sequence[Margin], budget: Budget) -> Iterator[str]:
    measured = {m.domain for m in margins if not differs(rating, m.domain)}
    unknown = [
        domain
        for domain in FOUR[1:]
        if domain not in measured and (leading(rating, domain) or 0) > 1
    ]
    if budget.last is None and (leading(rating, "inspection") or 0) > 1:
        unknown.append("the next survey")
    if unknown:
        yield f"The ledger has too little to give a margin for {listing(unknown)}."
