"""Dollars, exact to the cent."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from ..arithmetic import nearest

NOTHING = Decimal("0.00")


def dollars(amount: Fraction | Decimal) -> Decimal:
    numerator, denominator = amount.as_integer_ratio()
    return Decimal(nearest(numerator * 100, denominator)).scaleb(-2)


def share_out(total: Decimal, weights: Mapping[str, Fraction]) -> dict[str, Decimal]:
    """Shares that sum to the total: the odd cents go to the largest remainders, then by key."""
    whole = sum(weights.values())
    if not whole:
        return dict.fromkeys(weights, NOTHING)
    exact = {key: Fraction(total) * 100 * weight / whole for key, weight in weights.items()}
    cents = {key: int(share) for key, share in exact.items()}
    odd = int(total * 100) - sum(cents.values())
    for key in sorted(exact, key=lambda key: (cents[key] - exact[key], key))[:odd]:
        cents[key] += 1
    return {key: Decimal(amount).scaleb(-2) for key, amount in cents.items()}
