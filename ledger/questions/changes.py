"""Whose ratings moved between two refreshes."""

from collections.abc import Iterator
from typing import NamedTuple

from ...events.errors import Refused
from ...events.months import Month, shift
from ...projections.causes import Cause, Change
from ...projections.explanation.wording import FOUR, leading
from ...projections.fold.rating import Rating
from ..store.entries import OTHER_PROJECTIONS
from .view import View


class Changes(NamedTuple):
    since: Month
    until: Month
    before: dict[str, Rating]
    after: dict[str, Rating]
    changes: list[Change]


def period(view: View, since: Month | None, until_given: bool) -> Month:
    """Move the view to the period's end, and give its start.

    With nothing of the user's later, that is by default the last two releases.
    """
    releases = view.log.releases()
    start = shift(view.month, -1)
    last = max(releases, default="")
    if not until_given and last > max(since or "", view.first) and not _has_news_after(view, last):
        view.move_to(last)
        start = releases[-2] if len(releases) > 1 else shift(last, -1)
    start = since or start
    if start >= view.month:
        raise Refused(f"{start} is not before {view.month}")
    if view.month > view.current:
        raise Refused(f"the ledger has only reached {view.current}; see `fivestar refresh`")
    return max(start, view.first)


def _has_news_after(view: View, month: Month) -> bool:
    later = f"known_on > ? AND type != 'refresh' AND type NOT GLOB '{OTHER_PROJECTIONS}*'"
    return view.current > month and any(
        row.event.origin == "user" and row.event.domain != "appeal"
        for row in view.log.rows(later, [f"{month}-01"])
    )


def changes(view: View, start: Month, before: list[Rating], after: list[Rating]) -> Changes:
    old, new = ({rating.ccn: rating for rating in ratings} for ratings in (before, after))
    found = [c for c in view.changes(shift(start, 1)) if c.ccn in old or c.ccn in new]
    told = {(change.ccn, change.domain) for change in found}
    found += [c for c in _of_cms_alone(old, after) if (c.ccn, c.domain) not in told]
    return Changes(start, view.month, old, new, found)


def _of_cms_alone(before: dict[str, Rating], after: list[Rating]) -> Iterator[Change]:
    """Stars that CMS moved between two of its releases, where ours stood still."""
    for new in after:
        old = before.get(new.ccn)
        if not (old and (old.differs or new.differs) and old.cms_overall and new.cms_overall):
            continue
        for star in FOUR:
            was, now, ours = leading(old, star), leading(new, star), getattr(new, star)
            if was != now and getattr(old, star) == ours:
                text = f"CMS's star went from {was or 'none'} to {now or 'none'}; ours did not move"
                causes = [Cause("published", text)]
                yield Change(new.ccn, new.refresh, star, ours, ours, None, None, causes)
