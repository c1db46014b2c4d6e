"""A state's cut points, as far as the stars and scores of some of its homes show them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from ..arithmetic import thousandths


class Bracket(NamedTuple):
    """A line lies at or above `low`, and below `high`. None where no home lies on that side."""

    low: Decimal | None
    high: Decimal | None

    def __str__(self) -> str:
        if self.low is None:
            return f"below {self.high}"
        return f"{self.low} or more" if self.high is None else f"{self.low} to {self.high}"


def brackets(published: Iterable[tuple[Decimal, int]]) -> tuple[Bracket, ...]:
    """For five, four, three and two stars, from pairs of a score and CMS's star for it."""
    ordered = sorted(published)
    scores = [None, *(score for score, _ in ordered), None]
    found, place = [], 0
    for stars in (5, 4, 3, 2):
        place = _parting(ordered, stars, place)
        found.append(Bracket(scores[place], scores[place + 1]))
    return tuple(found)


def _parting(ordered: Sequence[tuple[Decimal, int]], stars: int, start: int) -> int:
    """How many homes lie inside a line. Held stars overlap, so the fewest are left astray.

    Among equal scores the fewer stars come first, so the best place never parts them.
    """
    best, most, net_right = start, 0, 0
    for count, (_, cms_stars) in enumerate(ordered[start:], start + 1):
        net_right += 1 if cms_stars >= stars else -1
        if net_right > most:
            best, most = count, net_right
    return best


def likeliest(found: Sequence[Bracket]) -> tuple[Decimal, ...]:
    """The middle of each bracket; lines that share one are spread evenly through it."""
    limits = []
    for (low, high), sharing in groupby(found):
        count, start = len(list(sharing)), low or Decimal(0)
        # Past the last home nothing is known: a star's range is taken as half its score.
        step = max(start / 2, Decimal(8)) if high is None else (high - start) / (count + 1)
        limits += [thousandths(start + step * n) for n in range(1, count + 1)]
    return tuple(limits)
