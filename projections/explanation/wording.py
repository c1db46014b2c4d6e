"""What must be said beside a rating's stars. All of it is read from the row alone."""

from typing import NamedTuple

from ..causes import listing
from ..fold.rating import DOMAINS, Rating
from ..inspection.star import TAKEN

FOUR = ("overall", *DOMAINS)
NAMES = {"long_stay": "long-stay", "short_stay": "short-stay", "rn_staffing": "RN staffing"}

MARKS = {
    "estimated_lines": "Our inspection star is an estimate, and so is our overall star: the ledger "
    "has only some of the homes that set the cut points. CMS's HlthInspecCutpointsState file "
    "would settle it.",
    "no_staffing": "The overall star is made without staffing, which could move it; "
    "CMS's ProviderInfo file would supply that.",
    "no_quality": "The overall star is made without quality, which could move it; CMS's "
    "QualityMsr_MDS, QualityMsr_Claims and SNF QRP files would supply that.",
    "no_survey_dates": "No survey dates came with the citations, so a clean survey or a revisit "
    "would be missed; CMS's ProviderInfo file has them.",
    "no_dispute_flags": "The citations came without their dispute flags (IDR and IIDR), so some "
    "may be scored that CMS leaves out.",
    "no_special_focus": "Special Focus status is missing, and CMS does not rate those homes; "
    "its ProviderInfo file has it.",
    "mixed_measures": "The quality stars mix measure values from releases of different quarters.",
    "unlisted": "No CMS release in the ledger lists the home: it is known from staffing files, "
    "and may have closed since.",
    "own_events": "The ledger has events of your own for the home, which CMS may not count.",
}
_FILES = {
    "inspection": "CMS's HealthCitations or ProviderInfo file",
    "staffing": "CMS's ProviderInfo file",
    "quality": "CMS's QualityMsr_MDS, QualityMsr_Claims and SNF QRP files",
}
MISSING = {
    "special_focus": "the home is in the Special Focus program",
    "too_new": "the home has had fewer than two standard surveys",
    "no_inspection": "it needs an inspection star",
    "too_few_surveys": "fewer than two standard surveys are known",
    "no_cut_points": "the ledger has too few homes to set cut points; "
    "CMS's HlthInspecCutpointsState file would supply them",
    "no_inputs": "its inputs are missing; {files} would supply them",
    "excluded": "the hours are excluded or withheld",
    "not_scored": "too few measures have enough cases, or an audit withholds it",
}


class Differing(NamedTuple):
    """A star in which ours is not what CMS published for the month."""

    star: str
    cms: int | None
    ours: int | None
    why: str

    def __str__(self) -> str:
        name = NAMES.get(self.star, self.star).replace("_", " ")
        theirs, ours = self.cms or "no star", self.ours or "none"
        return f"For {name}, CMS published {theirs}; ours is {ours}: {self.why}."


def differs(rating: Rating, star: str) -> bool:
    return star in (rating.differs or "").split()


def leading(rating: Rating, star: str) -> int | None:
    """The star to state first: CMS's, wherever it published another."""
    found: int | None = getattr(rating, f"cms_{star}" if differs(rating, star) else star)
    return found


def leading_stars(rating: Rating) -> tuple[int | None, ...]:
    return tuple(leading(rating, star) for star in FOUR)


def is_estimate(rating: Rating, star: str) -> bool:
    if getattr(rating, star) is None:
        return False
    if star in ("overall", "inspection"):
        return rating.has("estimated_lines")
    return bool(getattr(rating, f"{star}_basis", None) == "estimated")


def is_partial(rating: Rating) -> bool:
    """Whether the overall star rests on part of the inputs."""
    return bool(rating.overall) and any(m.startswith("no_") for m in (rating.marks or "").split())


def leading_text(rating: Rating, star: str) -> str:
    """Such as "3", or "3 (CMS's; ours is 4)"."""
    ours = f" (CMS's; ours is {getattr(rating, star) or 'none'})" * differs(rating, star)
    return f"{leading(rating, star) or 'none'}{ours}"


def star_text(rating: Rating, star: str) -> str:
    """The same, or with what a star of ours rests on: "3 (estimate)"."""
    ours, doubts = getattr(rating, star), []
    if ours and ours != getattr(rating, f"cms_{star}") and not differs(rating, star):
        doubts += ["estimate"] * is_estimate(rating, star)
        doubts += ["from part of the inputs"] * (star == "overall" and is_partial(rating))
    return leading_text(rating, star) + (f" ({', '.join(doubts)})" if doubts else "")


def stars_text(rating: Rating) -> str:
    return ", ".join(f"{star} {star_text(rating, star)}" for star in FOUR)


def differences(rating: Rating) -> list[Differing]:
    return [
        Differing(star, getattr(rating, f"cms_{star}"), getattr(rating, star), why(rating, star))
        for star in (rating.differs or "").split()
    ]


def why(rating: Rating, star: str) -> str:
    """What is known to account for a star of ours that is not CMS's."""
    own = "; your own events may account for it" * rating.has("own_events")
    if rating.unrated:
        return MISSING[rating.unrated] + own
    if reason := missing(rating).get(star):
        return reason
    if getattr(rating, f"cms_{star}") is None:
        return "CMS withheld it, and the ledger does not show why" + own
    if star == "overall":
        if parts := [domain for domain in DOMAINS if differs(rating, domain)]:
            return f"it follows from {listing(parts)}"
        if lacking := [domain for domain in DOMAINS if rating.has(f"no_{domain}")]:
            return f"ours is made without {listing(lacking)}"
        return "the ledger does not show why"
    return (_why_inspection(rating) if star == "inspection" else _why_points(rating, star)) + own


def _why_inspection(rating: Rating) -> str:
    ours, theirs = rating.inspection_score, rating.cms_inspection_score
    found = []
    if ours is not None and theirs is not None and ours != theirs:
        found.append(f"the ledger's citations score {ours:.3f}, and CMS's score is {theirs:.3f}")
    if rating.cms_abuse_icon is not None and rating.abuse_icon != rating.cms_abuse_icon:
        who = "the ledger's citations give" if rating.abuse_icon else "CMS gives"
        found.append(f"only {who} the abuse icon")
    if rating.has("estimated_lines"):
        found.append("our cut points are estimated from some of the homes")
    elif rating.inspection_star == "held":
        found.append(f"ours has been held since {rating.inspection_since}")
    elif not found:
        found.append("CMS used other cut points, or holds a star that it set earlier")
    return "; ".join(found)


def _why_points(rating: Rating, star: str) -> str:
    domain = "staffing" if star.endswith("staffing") else "quality"
    found = []
    if getattr(rating, f"{star}_basis", None) == "estimated":
        found.append("ours is an estimate, whose range does not reach CMS's star")
    if domain in (rating.unconfirmed or ""):
        found.append(f"the {domain} tables of this month are unconfirmed")
    if domain == "quality" and rating.has("mixed_measures"):
        found.append("the measure values are of different quarters")
    return (
        "; ".join(found) or "the ledger's figures give ours, and it does not show why CMS differs"
    )


def missing(rating: Rating) -> dict[str, str]:
    """Why each of the four stars that the home lacks is missing."""
    pairs = (item.split(":") for item in (rating.missing or "").split())
    return {star: MISSING[code].format(files=_FILES.get(star)) for star, code in pairs}


def missing_notes(rating: Rating) -> list[str]:
    if rating.unrated:
        return [f"Not rated: {MISSING[rating.unrated]}."]
    return [f"No {star} star: {reason}." for star, reason in missing(rating).items()]


def mark_notes(rating: Rating) -> list[str]:
    """The files that a missing domain needs are named with its missing star."""
    marks = (rating.marks or "").split()
    lacking = [domain for domain in DOMAINS if f"no_{domain}" in marks]
    without = f"The overall star is made without {listing(lacking)}, which could move it."
    others = [MARKS[mark] for mark in marks if mark.removeprefix("no_") not in DOMAINS]
    return [without] * bool(lacking) + others


def last_published(rating: Rating) -> str | None:
    """In a month without CMS's stars: its last ones, if they are not ours."""
    month = rating.last_cms_refresh
    last = {star: n for star in FOUR if (n := getattr(rating, f"last_cms_{star}"))}
    if month == rating.refresh or all(getattr(rating, star) == n for star, n in last.items()):
        return None
    theirs = ", ".join(f"{star} {count}" for star, count in last.items())
    return f"The stars of {rating.refresh} are ours. CMS's last, of {month}, were {theirs}."


def rating_notes(rating: Rating) -> list[str]:
    """All of these, CMS's stars first."""
    return [
        *map(str, differences(rating)),
        *filter(None, [last_published(rating)]),
        *missing_notes(rating),
        *mark_notes(rating),
    ]


def is_taken(rating: Rating, star: str) -> bool:
    """Whether a star is CMS's own, taken over, and so no check of ours."""
    if star in ("overall", "inspection"):
        return rating.inspection_star in TAKEN
    basis = getattr(rating, f"{star}_basis", None)
    ours, last = getattr(rating, star), getattr(rating, f"cms_{star}")
    return bool(basis == "published" or (basis == "estimated" and ours and ours == last))
