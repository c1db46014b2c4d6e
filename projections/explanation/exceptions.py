"""Saying so where the rule that overrides a staffing score is not known from CMS's own guide."""

from collections.abc import Iterable, Iterator

from ..fold.rating import Rating, Worksheet
from ..fold.rows import OURS
from ..rules import Edition, Rule


def exception_doubt(sheet: Worksheet) -> Iterator[str]:
    rule, star = _doubted(sheet.edition), sheet.edition.staffing.exception_stars
    if rule and sheet.staffing.exception and sheet.staffing.stars == star:
        yield f"the rule that {_does(star)} in this month is {rule.standing}: {rule.unconfirmed}"


def exceptions_doubt(ratings: Iterable[Rating], edition: Edition) -> Iterator[str]:
    """A row does not tell why it has its star, so this is said if any could be the rule's."""
    stars = (r.staffing for r in ratings if r.staffing_basis in OURS and not r.unrated)
    rule, star = _doubted(edition), edition.staffing.exception_stars
    if rule and star in stars:
        yield (
            f"the rule that {_does(star)} for days without an RN, or for missing or unverified "
            f"data, is {rule.standing} in this month: {rule.unconfirmed}"
        )


def _doubted(edition: Edition) -> Rule | None:
    """None if all staffing rules are in doubt, which is said already."""
    rule = edition.rules.get("staffing.exceptions")
    return rule if rule and rule.unconfirmed and "staffing" not in edition.caveats else None


def _does(star: int | None) -> str:
    return "gives one staffing star" if star else "withholds the staffing star"
