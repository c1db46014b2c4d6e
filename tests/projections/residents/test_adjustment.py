import pytest

from fivestar.projections.residents.adjustment import by_logit, by_ratio, expected


@pytest.mark.parametrize(
    ("bowel", "ulcer", "chance"), [(1, 1, 0.1021), (0, 0, 0.0090), (1, 0, 0.0131), (0, 1, 0.0728)]
)
def test_the_manuals_catheter_example(bowel, ulcer, chance):
    found = expected(-4.6962, {"bowel": 0.3704, "ulcer": 2.1520}, {"bowel": bowel, "ulcer": ulcer})
    assert round(found, 4) == chance


def test_the_logit_form_is_the_ratio_of_odds():
    # Odds of 1 / (1/4) * (2/3) = 8/3, which is 8 in 11.
    assert by_logit(0.5, 0.2, 0.4) == pytest.approx(8 / 11)
    assert by_ratio(0.5, 0.2, 0.4) == pytest.approx(1)
    assert (by_logit(0, 0.2, 0.4), by_logit(1, 0.2, 0.4)) == (0, 1)
