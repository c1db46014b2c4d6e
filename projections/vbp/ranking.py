"""A home's place among the others of its state."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from fractions import Fraction


class Ranking:
    def __init__(self, values: Iterable[Fraction | None], higher_is_better: bool = True) -> None:
        self.values = sorted(_key(value) for value in values if value is not None)
        self.higher_is_better = higher_is_better

    def percentile(self, value: Fraction) -> Fraction:
        """Of the homes that differ, the share that did worse: 1 for the best, 0 for the worst.

        Leaving ties out keeps both ends of the scale, however many homes share them.
        """
        below = bisect_left(self.values, _key(value))
        above = len(self.values) - bisect_right(self.values, _key(value))
        if not below + above:
            return Fraction(1)
        return Fraction(below if self.higher_is_better else above, below + above)


def _key(value: Fraction) -> tuple[float, Fraction]:
    """In the same order as the fractions, which are slow to compare and so only settle ties."""
    return value.numerator / value.denominator, value


def mean(values: Iterable[Fraction | None]) -> Fraction | None:
    known = [value for value in values if value is not None]
    return sum(known, Fraction(0)) / len(known) if known else None
