"""The steps to the overall rating, in words. The ratings themselves are in tests/cases/overall."""

import pytest

from fivestar.projections.overall import overall_steps
from support.quality import edition

QUALITY_ADDS, QUALITY_TAKES = "5-star quality adds a star", "1-star quality takes a star"
FOUR_ADDS, FIVE_ADDS = "4-star staffing adds a star", "5-star staffing adds a star"
STAFFING_TAKES = "1-star staffing takes a star"
LIMIT, CAP = "one inspection star limits it to 2", "Special Focus caps it at 3"


@pytest.mark.parametrize(
    ("month", "stars", "special_focus", "steps"),
    [
        ("2022-07", (3, None, None), False, []),
        ("2022-07", (3, 4, 4), False, []),
        ("2022-07", (3, 2, 2), False, []),
        ("2022-07", (3, 5, 5), False, [(FIVE_ADDS, 4), (QUALITY_ADDS, 5)]),
        ("2022-07", (3, 1, 1), False, [(STAFFING_TAKES, 2), (QUALITY_TAKES, 1)]),
        # A step that would pass five stars, or one, is not taken.
        ("2022-07", (5, 5, 1), False, [(QUALITY_TAKES, 4)]),
        ("2022-07", (1, 1, 5), False, [(QUALITY_ADDS, 2)]),
        ("2022-07", (1, 5, 5), False, [(FIVE_ADDS, 2), (QUALITY_ADDS, 3), (LIMIT, 2)]),
        ("2022-07", (2, 5, 5), False, [(FIVE_ADDS, 3), (QUALITY_ADDS, 4)]),
        ("2022-06", (3, 4, 3), False, [(FOUR_ADDS, 4)]),
        ("2022-06", (4, 4, 3), False, []),
        ("2008-12", (1, 4, 5), False, [(FOUR_ADDS, 2), (QUALITY_ADDS, 3)]),
        ("2008-12", (3, 3, 5), True, [(QUALITY_ADDS, 4), (CAP, 3)]),
        ("2008-12", (5, 3, 3), True, [(CAP, 3)]),
        ("2008-12", (2, 3, 5), True, [(QUALITY_ADDS, 3)]),
        ("2008-12", (3, 3, 5), False, [(QUALITY_ADDS, 4)]),
    ],
)
def test_each_step_that_applies_is_told_with_the_stars_after_it(month, stars, special_focus, steps):
    first = (f"inspection gives {stars[0]}", stars[0])
    assert overall_steps(*stars, special_focus, edition(month).overall) == (first, *steps)
