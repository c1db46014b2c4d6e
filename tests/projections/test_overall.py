import pytest

from fivestar.projections.overall import overall_steps
from fivestar.projections.rules import Rulebook


@pytest.mark.parametrize(
    ("month", "inspection", "staffing", "quality", "overall"),
    [
        ("2022-07", 3, 5, 5, 5),
        ("2022-07", 3, 4, 3, 3),
        ("2022-07", 3, 1, 1, 1),
        ("2022-07", 5, 5, 1, 4),  # each step is kept within one to five
        ("2022-07", 1, 1, 5, 2),
        ("2022-07", 1, 5, 5, 2),  # the one-star limit
        ("2022-07", 2, 5, 5, 4),
        ("2022-07", 4, None, None, 4),
        ("2022-06", 3, 4, 3, 4),
        ("2022-06", 4, 4, 3, 4),  # staffing must be above inspection
        ("2022-06", 1, 4, 5, 2),
        ("2008-12", 1, 4, 5, 3),  # no limit yet
        ("2008-12", 4, 4, 4, 4),
        ("2008-12", 2, 1, 1, 1),
    ],
)
def test_steps(month, inspection, staffing, quality, overall):
    rules = Rulebook().edition(month).overall
    assert overall_steps(inspection, staffing, quality, False, rules)[-1].stars == overall
