"""Saying so where the rule that overrides a staffing score is not known from CMS's own guide."""

from collections.abc import Iterable, Iterator

from ..fold.rating import Rating, Worksheet
from ..fold.rows import OURS
from ..rules import Edition, Rule


def exception_doubt(sheet: Worksheet) -> Iterator[str]:
    rule = _doubted(sheet.edition)
    if rule and sheet.staffing.exception and sheet.staffing.stars == _star(rule):
        yield f"the rule that {_does(rule)} in this month is {rule.standing}: {rule.unconfirmed}"


def exceptions_doubt(ratings: Iterable[Rating], edition: Edition) -> Iterator[str]:
    """A row does not tell why it has its star, so this is said if any could be the rule's."""
    stars = (r.staffing for r in ratings if r.staffing_basis in OURS and not r.unrated)
    if (rule := _doubted(edition)) and _star(rule) in stars:
        yield (
            f"the rule that {_does(rule)} for days without an RN, or for missing or unverified "
            f"data, is {rule.standing} in this month: {rule.unconfirmed}"
        )


def _doubted(edition: Edition) -> Rule | None:
    """None if all staffing rules are in doubt, which is said already."""
    rule = edition.rules.get("staffing.exceptions")
    return rule if rule and rule.unconfirmed and "staffing" not in edition.caveats else None


def _star(rule: Rule) -> int | None:
    return 1 if rule.value == "one_star" else None


def _does(rule: Rule) -> str:
    return "gives one staffing star" if _star(rule) else "withholds the staffing star"
