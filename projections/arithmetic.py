"""CMS's arithmetic, exactly."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

THOUSANDTH = Decimal("0.001")

half_up = Context(rounding=ROUND_HALF_UP).quantize  # a value, to the decimals of another


def nearest(numerator: int, denominator: int) -> int:
    """A ratio to the nearest whole number, a half rounding up."""
    return (2 * numerator + denominator) // (2 * denominator)


def thousandths(value: Decimal) -> Decimal:
    return half_up(value, THOUSANDTH)


def weighted(points: int, weight: Fraction) -> Decimal:
    return Decimal(points * weight.numerator) / weight.denominator


def percentile(ordered: Sequence[Decimal], share: Fraction) -> Decimal:
    """By SAS's default definition: the next value up, or the mean of two on a boundary."""
    rank, remainder = divmod(len(ordered) * share.numerator, share.denominator)
    return ordered[rank] if remainder else (ordered[rank - 1] + ordered[rank]) / 2


def simplest_percentage(shown: Decimal) -> Decimal:
    """The ratio of the fewest people that rounds to a percentage shown to one decimal.

    Cuts lie on ratios of small headcounts: 66.7 is two of three, and so not above 66.667.
    """
    tenths = shown * 10
    if tenths != int(tenths):
        return shown
    people = 1
    while True:
        left = nearest(int(tenths) * people, 1000)
        if nearest(left * 1000, people) == tenths:
            return Decimal(left * 100) / people
        people += 1
