"""When the star does not follow from the points: hours that cannot be rated, and one star."""

from copy import copy

import pytest
from attrs import evolve

from fivestar.projections.staffing.filings import Filed
from fivestar.projections.staffing.inputs import StaffingInputs
from fivestar.projections.staffing.score import assess
from support.staffing import edition, exact, hours, stated_hours

POINTS, GRID = "2023-01", "2022-06"
FILED, PROVISIONAL = Filed("2022Q3"), Filed("2022Q3", provisional=True)
TOO_MANY = (1, 13, 4)
EXCLUDED = "total hours of 13.00000 are above 12"
NO_NATIONAL = (
    "the hours cannot be adjusted for case mix; CMS's ProviderInfo and StateUSAverages files "
    "would supply what is missing"
)


def typed(adjusted=(0.7, 4, 4.5), **more):
    """Four stars, or from three to five, by 190 points of 250; three under the grid."""
    return stated_hours(POINTS, adjusted=hours(*adjusted), **more)


def score(stated, month=POINTS, **inputs):
    return assess(StaffingInputs(stated, notes=("a note",), **inputs), edition(month))


def verdict(found):
    return found.basis, found.stars, found.exception


@pytest.mark.parametrize(
    ("stated", "filed", "basis", "why"),
    [
        (typed(reported=TOO_MANY), None, "computed", EXCLUDED),
        (typed(reported=TOO_MANY), PROVISIONAL, "estimated", EXCLUDED),
        (typed(aide=exact(6)), None, "computed", "aide hours of 6.00000 are above 5.25"),
        (
            typed(weekend_aide=exact(6)),
            None,
            "computed",
            "aide hours on weekends of 6.00000 are above 5.25",
        ),
        (typed(excluded=True), None, "computed", "the hours do not meet the criteria"),
        (typed(excluded=True), FILED, "computed", "no day had residents"),
    ],
)
def test_excluded_hours_are_not_rated(stated, filed, basis, why):
    found = score(stated, filed=filed)
    assert verdict(found) == (basis, None, f"not rated: {why}")
    assert (found.lines, found.notes) == ((), ("a note",))


def test_hours_that_cms_adjusted_have_passed_its_exclusions():
    assert verdict(score(typed(origin="release", aide=exact(6)))) == ("estimated", 4, None)


@pytest.mark.parametrize("adjusted", [(None, 4, 4), (1, None, 4), (1, 4, None)])
def test_hours_that_cannot_all_be_adjusted_give_no_star_and_say_what_is_missing(adjusted):
    found = score(typed(adjusted))
    assert (verdict(found), found.notes) == ((None, None, None), ("a note", NO_NATIONAL))


def test_a_missing_case_mix_is_not_noted_twice_nor_where_it_does_not_matter():
    own = score(typed(()), filed=PROVISIONAL)
    assert (verdict(own), own.notes) == ((None, None, None), ("a note",))
    assert score(typed((), one_star="audit")).notes == ("a note",)


@pytest.mark.parametrize(("month", "rn"), [("2018-03", 0.7), ("2018-04", 0.25)])  # 1/2 x 0.5
def test_cmss_adjusted_hours_stand_until_pbj(month, rn):
    found = score(typed(case_mix=hours(2, 4)), month, national=hours(0.5, 3))
    assert found.lines[0].value == exact(rn)


@pytest.mark.parametrize(
    "doubt", [{"old_case_mix": True}, {"thin_case_mix": True}, {"filed": PROVISIONAL}]
)
@pytest.mark.parametrize(("month", "stars"), [(POINTS, 4), (GRID, 3)])
def test_doubtful_hours_give_an_estimate_with_no_range(doubt, month, stars):
    found = score(typed(), month, **doubt)
    assert (*verdict(found), found.low, found.high) == ("estimated", stars, None, None, None)


@pytest.mark.parametrize(
    ("one_star", "reason"),
    [
        ("no_submission", "no staffing data were submitted"),
        ("no_rn", "four or more days had no RN on duty"),
        ("audit", "CMS could not validate the staffing data"),
        (
            "unstated",
            "CMS found no submission, days without an RN, or data that it could not validate",
        ),
    ],
)
def test_one_star_is_certain_and_keeps_the_working(one_star, reason):
    found = score(typed(one_star=one_star))
    assert verdict(found) == ("computed", 1, f"one star, as {reason}")
    assert (found.low, found.high, found.rn_stars) == (None, None, None)
    assert (found.score, len(found.lines), found.notes) == (289, 6, ("a note",))


@pytest.mark.parametrize(
    ("month", "stars", "exception"),
    [
        ("2018-06", 4, None),  # four RN stars, and three in total
        ("2018-07", 1, "one star, as seven or more days had no RN on duty"),
        ("2019-04", 1, "one star, as four or more days had no RN on duty"),
        ("2020-07", None, "not rated, as four or more days had no RN on duty"),
    ],
)
def test_days_without_an_rn_under_the_grid_take_the_rn_star_too(month, stars, exception):
    found = score(typed(one_star="no_rn"), month)
    assert (*verdict(found), found.rn_stars) == ("computed", stars, exception, stars)


def test_a_users_own_number_of_days_is_told_in_figures():
    own = copy(edition(POINTS))
    own.submissions = evolve(own.submissions, days_without_rn=10)
    found = assess(StaffingInputs(typed(one_star="no_rn")), own)
    assert found.exception == "one star, as 10 or more days had no RN on duty"


def test_a_missed_quarter_is_named():
    missed = Filed("2022Q3", missed="no PBJ data were submitted")
    found = score(typed(one_star="no_submission"), filed=missed)
    assert found.exception == "one star, as for 2022Q3 no PBJ data were submitted"


def test_days_without_an_rn_are_an_estimate_on_a_provisional_census():
    found = score(typed(one_star="no_rn"), filed=PROVISIONAL)
    assert (found.basis, found.stars) == ("estimated", 1)


@pytest.mark.parametrize("stated", [None, typed(one_star="no_rn")])
def test_an_audit_comes_first_and_is_certain_whatever_the_hours(stated):
    found = score(stated, filed=PROVISIONAL, audit_lifts="2023-04")
    exception = "one star, as a PBJ audit was failed or unanswered (lifts in 2023-04)"
    assert verdict(found) == ("computed", 1, exception)
    assert found.notes == ("a note",)


def test_one_star_beats_an_exclusion_which_is_still_told():
    found = score(typed(reported=TOO_MANY, one_star="audit"))
    assert (found.stars, found.notes) == (1, (f"the hours are excluded too: {EXCLUDED}", "a note"))
