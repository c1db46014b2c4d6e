"""From target and actual expenditures to a payment pool: section 3.2.8 and Table 6."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .money import NOTHING, dollars
from .rules import Sharing


class Savings(NamedTuple):
    """The lines of Table 6, and the losses that pass from year to year."""

    target: Decimal
    actual: Decimal
    difference: Decimal
    threshold: Decimal
    losses_brought_forward: Decimal
    savings: Decimal
    retained_share: Decimal
    available: Decimal
    cap: Decimal
    retained_cap: Decimal
    pool: Decimal
    losses_carried_forward: Decimal


def shared_savings(
    target: Decimal, actual: Decimal, rules: Sharing, losses: Decimal = NOTHING
) -> Savings:
    target, actual, losses = dollars(target), dollars(actual), dollars(losses)
    difference = target - actual
    threshold = dollars(Fraction(target) * rules.threshold)
    # Within the threshold, either way, a difference is put down to chance.
    beyond = max(difference - threshold, NOTHING) + min(difference + threshold, NOTHING)
    savings = max(NOTHING, beyond - losses)
    available = dollars(Fraction(savings) * rules.share)
    cap = dollars(Fraction(target) * rules.cap)
    pool = min(available, cap)
    return Savings(
        target=target,
        actual=actual,
        difference=difference,
        threshold=threshold,
        losses_brought_forward=losses,
        savings=savings,
        retained_share=savings - available,
        available=available,
        cap=cap,
        retained_cap=available - pool,
        pool=pool,
        losses_carried_forward=max(NOTHING, losses - beyond),
    )
