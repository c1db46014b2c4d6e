"""Hours too improbable to rate; and reported / case-mix x national hours."""

from decimal import Decimal

import pytest

from fivestar.events.staffing import Hours
from fivestar.projections.staffing.levels import adjust, exclusion
from support.staffing import edition, exact, hours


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
        ("0.6", "0.00005", "0.4", "0.9", "4800"),
        ("0.6", "0.3", None, "0.9", "0.9"),
    ],
)
def test_adjusted_hours(reported, case_mix, national, published, adjusted):
    given = (Hours(*[n and Decimal(n)] * 3) for n in (reported, case_mix, national, published))
    assert adjust(*given) == Hours(*[Decimal(adjusted)] * 3)


def test_without_national_hours_cmss_figures_stand():
    assert adjust(hours(1, 5, 4), hours(1, 4, 4), None, hours(2, 6, 3)) == hours(2, 6, 3)


@pytest.mark.parametrize(
    ("case_mix", "weekend"), [(None, 3.2), (4.4, 3)]
)  # 4/4.5 x 3.6; 4/4.4 x 3.3
def test_weekends_take_the_case_mix_of_all_days_unless_they_have_their_own(case_mix, weekend):
    adjusted = adjust(hours(1, 5, 4), hours(1.2, 4.5, case_mix), hours(0.6, 3.6, 3.3), Hours())
    assert adjusted == hours(0.5, 4, weekend)


def test_ratios_that_never_end_can_still_come_to_an_exact_half():
    reported, case_mix = Hours(Decimal(1) / 3), Hours(Decimal(2) / 3)
    assert adjust(reported, case_mix, hours(0.521), Hours()) == hours(0.2605)


@pytest.mark.parametrize(
    ("month", "total", "weekend", "aide", "weekend_aide", "why"),
    [
        ("2022-01", 12, 12, 5.25, 5.25, None),
        ("2022-01", 1, 1, None, None, None),
        ("2022-01", None, None, None, None, None),
        ("2022-01", 0, 0, 0, 0, "no nursing hours"),
        ("2022-01", 4, 0, 2, 0, "no nursing hours on weekends"),
        ("2022-01", 12.00001, 13, 6, 6, "total hours of 12.00001 are above 12"),
        ("2022-01", 12, 12.5, 2, 6, "total hours on weekends of 12.50000 are above 12"),
        ("2022-01", 9, 13, 5.25001, 6, "aide hours of 5.25001 are above 5.25"),
        ("2022-01", 9, 9, 5, 6, "aide hours on weekends of 6.00000 are above 5.25"),
        ("2021-12", 1.49999, 4, 1, 1, "total hours of 1.49999 are below 1.5"),
        ("2021-12", 1.5, 0, 1, 6, None),  # weekends were not yet checked
        ("2021-12", None, None, None, None, None),
        ("2008-12", 9, 9, 6, 6, None),  # nor were aides
    ],
)
def test_the_first_exclusion_that_applies_is_named(month, total, weekend, aide, weekend_aide, why):
    rules = edition(month).staffing.exclusions
    assert exclusion(hours(1, total, weekend), rules, exact(aide), exact(weekend_aide)) == why
