"""Reported / case-mix x national hours, and when CMS's own figure stands."""

from decimal import Decimal

import pytest

from fivestar.events.staffing import Hours
from fivestar.projections.staffing.levels import adjust


@pytest.mark.parametrize(
    ("reported", "case_mix", "national", "published", "adjusted"),
    [
        ("0.6", "0.3", "0.4", "0.9", "0.8"),
        ("0.6", "0.3", "0.4", None, "0.8"),
        ("0.6", "0.3", "0.4", "0.80005", "0.80005"),  # the same, but for rounding
        ("0.6", "0.3", "0.4", "0.80006", "0.8"),
        (None, "0.3", "0.4", "0.9", "0.9"),
        ("0.6", None, "0.4", "0.9", "0.9"),
        ("0.6", "0.00004", "0.4", "0.9", "0.9"),  # which is nothing, but for rounding
        ("0.6", "0.3", None, "0.9", "0.9"),
    ],
)
def test_adjusted_hours(reported, case_mix, national, published, adjusted):
    hours = (Hours(*[n and Decimal(n)] * 3) for n in (reported, case_mix, national, published))
    assert adjust(*hours) == Hours(*[Decimal(adjusted)] * 3)
