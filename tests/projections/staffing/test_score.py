"""Figures to points and a star. The points are Table A2's, of the guide of October 2022."""

import pytest

from fivestar.events.staffing import Hours
from fivestar.projections.staffing.inputs import Counted, StaffingInputs
from fivestar.projections.staffing.score import StaffingLine, StaffingScore, assess, rescaled
from support.staffing import edition, exact, hours, stated_hours, stated_turnover

RESCALING, MINIMUM, PDPM = "2024-03", "2024-04", "2024-07"  # months with each rule for turnover
DROPPED = "not available: score rescaled"
ON_A_CUT = "rounded by CMS, and may lie on either side of a cut"
WHOLE = {"rn": 10, "total": 42, "administrators": 0}  # 50 + 40 + 30 points


def given(month, adjusted=(0.7, 4, 4.5), origin="user", **turnover):
    """Unless others are given, the hours earn 70 + 70 + 50 = 190 points."""
    return StaffingInputs(
        stated_hours(month, adjusted=hours(*adjusted)),
        stated_turnover(month, origin, **turnover) if turnover else None,
    )


def score(month, **figures):
    return assess(given(month, **figures), edition(month))


def verdict(found):
    return found.basis, found.score, found.stars, found.low, found.high


def test_no_hours_give_no_score():
    inputs = StaffingInputs(notes=("a note",), turnover_events=(3,))
    assert assess(inputs, edition(RESCALING))._asdict() == {
        **dict.fromkeys(["basis", "stars", "score", "exception", "low", "high", "rn_stars"]),
        "lines": (),
        "reported": Hours(),
        "inputs": inputs,
        "notes": ("a note",),
        "events": (3,),
    }


def test_a_score_that_is_yet_to_be_made_is_that_of_no_inputs():
    assert StaffingScore() == assess(StaffingInputs(), edition(RESCALING))


def test_six_measures_are_rounded_and_summed():
    inputs = given(RESCALING, (0.6915, 3.8684, 4.5), rn=24.5285, total=42, administrators=1)
    assert assess(inputs, edition(RESCALING)) == StaffingScore(
        basis="computed",
        stars=4,
        score=290,
        lines=[
            ("rn_hours", exact(0.692), 70, 100, ""),
            ("total_hours", exact(3.868), 60, 100, ""),
            ("weekend_hours", 4.5, 50, 50, ""),
            ("rn_turnover", exact(24.529), 45, 50, ""),
            ("total_turnover", 42, 40, 50, ""),
            ("administrators", 1, 25, 30, ""),
        ],
        reported=hours(1, 5, 4),
        inputs=inputs,
    )


def test_zero_is_a_figure():
    found = score(
        RESCALING, adjusted=(0, 4, 4.5), origin="release", rn=0, total=0, administrators=0
    )
    assert [(line.value, line.points) for line in found.lines] == [
        *[(0, 10), (4, 70), (4.5, 50)],
        *[(0, 50), (0, 50), (0, 30)],
    ]


def test_the_grid_takes_rows_by_rn_stars_and_needs_no_weekend():
    inputs = given("2022-06", (0.7305, 3.1074))  # April 2022, Tables 3 and 4
    assert assess(inputs, edition("2022-06")) == StaffingScore(
        basis="computed",
        stars=3,
        rn_stars=4,
        lines=[("rn_hours", exact(0.731), 4, 5, ""), ("total_hours", exact(3.107), 1, 5, "")],
        reported=hours(1, 5, 4),
        inputs=inputs,
    )


@pytest.mark.parametrize(
    ("points", "expected"),
    [([70, 40, 25], 135), ([70, None, 25], 132), ([70, 40, None], 132), ([None, None, 25], 150)],
)
def test_points_are_rescaled_to_the_most_of_all_lines(points, expected):
    lines = [StaffingLine("", None, None, most) for most in (100, 50, 30)]
    assert rescaled(points, lines) == expected  # 95 x 180/130 = 131.5; 110 x 180/150; 25 x 180/30
    with pytest.raises(ValueError, match="longer"):
        rescaled([*points, 10], lines)


def test_unknown_turnover_is_rescaled_and_may_earn_any_points():
    found = score(MINIMUM)
    assert found.lines[3:] == [
        ("rn_turnover", None, None, 50, "not in the ledger"),
        ("total_turnover", None, None, 50, "not in the ledger"),
        ("administrators", None, None, 30, "not in the ledger"),
    ]
    assert verdict(found) == ("estimated", 289, 4, 3, 5)  # 190 x 380/250; 190 + 20; 190 + 130


INVALID = "invalid data: minimum points"
UNSTATED = "CMS does not say why it is missing: minimum points"


@pytest.mark.parametrize(
    ("month", "gap", "points", "why", "expected"),
    [
        (RESCALING, "too_few", None, DROPPED, ("computed", 299, 4, None, None)),  # 220 x 380/280
        (RESCALING, "invalid", None, DROPPED, ("computed", 299, 4, None, None)),
        (RESCALING, "unstated", None, DROPPED, ("computed", 299, 4, None, None)),
        (MINIMUM, "too_few", None, DROPPED, ("computed", 299, 4, None, None)),
        (MINIMUM, "invalid", 5, INVALID, ("computed", 230, 3, None, None)),
        (MINIMUM, "unstated", 5, UNSTATED, ("estimated", 230, 3, 3, 4)),  # 299, if too few
    ],
)
def test_why_turnover_is_missing_decides_its_points(month, gap, points, why, expected):
    found = score(month, rn_gap=gap, total_gap=gap, administrators=0)
    assert found.lines[3:5] == [
        ("rn_turnover", None, points, 50, why),
        ("total_turnover", None, points, 50, why),
    ]
    assert verdict(found) == expected


@pytest.mark.parametrize(
    ("gap", "points", "why"), [("unstated", None, DROPPED), ("invalid", 5, INVALID)]
)
def test_rn_turnover_that_is_missing_alone_for_no_stated_reason_had_too_few_rns(gap, points, why):
    found = score(MINIMUM, rn_gap=gap, total=42, administrators_gap="invalid")
    assert found.lines[3::2] == [
        ("rn_turnover", None, points, 50, why),
        ("administrators", None, 10, 30, INVALID),
    ]
    assert found.basis == "computed"


def test_turnover_of_an_earlier_year_is_scored_but_may_have_become_anything():
    inputs = given(RESCALING, **WHOLE)._replace(old_turnover=True)
    assert verdict(assess(inputs, edition(RESCALING))) == ("estimated", 310, 4, 3, 5)


def test_the_range_takes_in_the_rescaled_score_itself():
    # 100 + 100 + 50 + 30 of 280 is 380; with the least for turnover, 250 + 20.
    inputs = given(MINIMUM, (2, 6, 5), rn_gap="too_few", total_gap="too_few", administrators=0)
    found = assess(inputs._replace(old_turnover=True), edition(MINIMUM))
    assert verdict(found) == ("estimated", 380, 5, 4, 5)


@pytest.mark.parametrize(
    ("origin", "value", "points"), [("release", 66.667, 15), ("user", 66.7, 10)]
)
def test_cmss_rounded_percentage_is_read_as_a_ratio_of_few_people(origin, value, points):
    found = score(PDPM, origin=origin, rn=66.7, total=66.7, administrators=0)
    assert found.lines[3] == ("rn_turnover", exact(value), points, 50, "")  # 15 ends at 66.667
    assert found.lines[4].value == exact(value)


@pytest.mark.parametrize(
    ("origin", "total", "why"),
    [
        ("release", 31.1, ON_A_CUT),  # 50 points end at 31.126
        ("release", 31.0, ""),
        ("release", 31.2, ""),
        ("release", 49.2, ""),  # 30 points end at 49.254, past 49.249
        ("release", 49.3, ON_A_CUT),
        ("release", 31.12, ""),  # not rounded to a tenth
        ("user", 31.1, ""),
    ],
)
def test_total_turnover_as_cms_rounds_it_can_lie_on_a_cut(origin, total, why):
    found = score(PDPM, origin=origin, rn=31.1, total=total, administrators=0)
    assert [line.why for line in found.lines[3:]] == ["", why, ""]
    assert found.basis == ("estimated" if why else "computed")


@pytest.mark.parametrize(("total", "why"), [(44.8, ON_A_CUT), (44.9, "")])
def test_the_last_thousandth_that_rounds_down_counts(total, why):
    found = score(RESCALING, origin="release", rn=10, total=total, administrators=0)
    assert found.lines[4].why == why  # 35 points start at 44.849


def test_a_cut_under_the_rounding_can_leave_the_star_open():
    # Under the cuts of July 2024: 70 + 70 + 50 + 50 + 30 = 270, and 45 or 50.
    found = score(PDPM, origin="release", rn=10, total=31.1, administrators=0)
    assert (found.basis, found.low, found.high) == ("estimated", 4, 5)


def test_rounding_is_doubted_in_typed_turnover_and_not_in_a_count_of_payrolls():
    typed = given(PDPM, rn=28.6, total=42, administrators=0)._replace(notes=("a note",))
    doubt = (  # two of seven
        "RN turnover of 28.6% is scored as typed, for 40 points; if CMS rounded it, "
        "it may stand for 28.571%, which earns 45: give it to three decimals"
    )
    assert assess(typed, edition(PDPM)).notes == ("a note", doubt)
    assert assess(typed._replace(counted=Counted("2024Q1")), edition(PDPM)).notes == ("a note",)
