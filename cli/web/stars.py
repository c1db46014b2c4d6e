"""Which star a page leads with, and what it must say beside it."""

from typing import NamedTuple

from ...events.months import Month
from ...projections.explanation.wording import FOUR, is_estimate, is_partial, leading
from ...projections.fold.rating import Rating

NAMES = {
    "overall": "Overall",
    "inspection": "Health inspections",
    "staffing": "Staffing",
    "quality": "Quality measures",
}
SHORT = {star: star.capitalize() for star in FOUR}


class Star(NamedTuple):
    name: str
    value: int | None
    published: Month | None  # by CMS; None if it is ours
    ours: int | None
    doubt: str  # what ours rests on

    @property
    def differs(self) -> bool:
        return self.value != self.ours


def last_month(rating: Rating) -> Month | None:
    """Of CMS's last stars. A file whose stars are blank has none, unless the home is unrated."""
    starred = rating.unrated or any(getattr(rating, f"last_cms_{star}") for star in FOUR)
    return rating.last_cms_refresh if starred else None


def is_published(rating: Rating) -> bool:
    return last_month(rating) == rating.refresh


def of_month(rating: Rating, star: str) -> Star:
    """CMS's star of this month, or else ours."""
    count = leading(rating, star)
    published = rating.refresh if count == getattr(rating, f"cms_{star}") else None
    return _star(rating, star, count, published if count or is_published(rating) else None)


def last_published(rating: Rating, star: str) -> Star:
    """The same, but in a month without CMS's stars, its last."""
    count = getattr(rating, f"last_cms_{star}")
    if is_published(rating) or not count:
        return of_month(rating, star)
    return _star(rating, star, count, rating.last_cms_refresh)


def _star(rating: Rating, star: str, count: int | None, published: Month | None) -> Star:
    doubts = ["an estimate"] * is_estimate(rating, star)
    doubts += ["from part of the inputs"] * (star == "overall" and is_partial(rating))
    return Star(star, count, published, getattr(rating, star), ", ".join(doubts))
