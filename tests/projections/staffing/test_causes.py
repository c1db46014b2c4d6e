"""Why a staffing score moved, from two scores."""

import pytest

from fivestar.projections.causes import Cause
from fivestar.projections.staffing.causes import between, shown
from fivestar.projections.staffing.filings import Filed
from fivestar.projections.staffing.inputs import StaffingInputs
from fivestar.projections.staffing.score import StaffingLine, StaffingScore
from support.staffing import exact

RESCALING = "rescaling for turnover measures that are not available"
DROPPED = "not available: score rescaled"


def line(measure, value, points, why=""):
    return StaffingLine(measure, exact(value), points, 100, why)


def scored(score, *lines, exception=None, hours=(), turnover=(), audit=(), filed=None):
    inputs = StaffingInputs(
        hours_events=hours, turnover_events=turnover, audit_events=audit, filed=filed
    )
    return StaffingScore(score=score, lines=lines, exception=exception, inputs=inputs)


@pytest.mark.parametrize(
    ("measure", "value", "text"),
    [
        ("rn_hours", "0.700", "0.700"),
        ("rn_turnover", "66.667", "66.7%"),
        ("total_turnover", 0, "0.0%"),
        ("administrators", 2, "2"),
        ("total_turnover", None, "none"),
    ],
)
def test_a_value_is_shown_in_its_unit(measure, value, text):
    assert shown(line(measure, value, 10)) == text


def test_each_measure_whose_points_move_is_a_cause_and_cites_the_events_that_are_new():
    before = scored(
        200,
        line("rn_hours", "0.700", 70),
        line("total_hours", "4.000", 70),
        line("total_turnover", 42, 40),
        hours=(1, 2),
        turnover=(3,),
    )
    after = scored(
        195,
        line("rn_hours", "0.600", 60),
        line("total_hours", "4.100", 70),
        line("total_turnover", 40, 45),
        hours=(2, 4),
        turnover=(5,),
    )
    assert between(before, after) == [
        Cause("measure", "adjusted RN hours 0.700 -> 0.600 (70 -> 60 points)", -10, (4,)),
        Cause("measure", "nurse turnover 42.0% -> 40.0% (40 -> 45 points)", 5, (5,)),
    ]


def test_what_the_measures_leave_unexplained_is_rescaling():
    whole = scored(310, line("rn_turnover", 10, 50), turnover=(1,))
    part = scored(299, line("rn_turnover", None, None, DROPPED), turnover=(2,))  # 260 x 380/330
    assert between(whole, part) == [
        Cause("measure", f"RN turnover 10.0% -> none (50 -> no points); {DROPPED}", -50, (2,)),
        Cause("rescaling", RESCALING, 39, (2,)),
    ]
    assert between(part, whole) == [
        Cause("measure", "RN turnover none -> 10.0% (no -> 50 points)", 50, (1,)),
        Cause("rescaling", RESCALING, -39, (1,)),
    ]


def test_under_the_grid_a_measure_earns_stars_and_there_are_no_points_to_share():
    before = scored(None, line("rn_hours", "0.700", 3))
    after = scored(None, line("rn_hours", "0.800", 4), hours=(2,))
    assert between(before, after) == [
        Cause("measure", "adjusted RN hours 0.700 -> 0.800 (3 -> 4 stars)", None, (2,))
    ]


def test_a_score_on_one_side_alone_leaves_no_points_to_share():
    grid = scored(None, line("rn_hours", "0.700", 3))
    points = scored(300, line("rn_hours", "0.700", 70), line("rn_turnover", 10, 50))
    assert [(cause.kind, cause.points) for cause in between(grid, points)] == [("measure", None)]


@pytest.mark.parametrize(
    ("was", "audit_was", "now", "audit_now", "text", "events"),
    [
        (None, (), "no RN", (), "no RN", (2,)),
        ("no RN", (), None, (), "no longer no RN", (2,)),
        (None, (), "audit", (7,), "audit", (7,)),
        ("audit", (7,), "another audit", (8,), "another audit", (8,)),
        ("audit", (7,), None, (), "no longer audit", (7,)),
        ("audit", (7,), "no RN", (), "no RN", (7, 2)),  # one lifted, and the hours brought another
        ("no RN", (7,), None, (7,), "no longer no RN", (2,)),  # the audit is not what changed
    ],
)
def test_an_exception_cites_what_brought_or_ended_it(was, audit_was, now, audit_now, text, events):
    before = scored(None, exception=was, hours=(1,), audit=audit_was)
    after = scored(None, exception=now, hours=(2,), audit=audit_now)
    assert between(before, after) == [Cause("exception", text, None, events)]


def test_a_first_score_from_submissions_lists_its_measures():
    lines = line("rn_hours", "0.700", 70), line("rn_turnover", None, None, DROPPED)
    own = scored(266, *lines, hours=(1, 2), turnover=(3,), filed=Filed("2025Q1"))
    assert between(scored(None, exception="not rated"), own) == [
        Cause("exception", "no longer not rated", None, (1, 2)),
        Cause("measure", "adjusted RN hours 0.700 (70 points)", None, (1, 2)),
        Cause("measure", f"RN turnover none ({DROPPED})", None, (3,)),
    ]
    assert between(own, own) == []


def test_published_figures_that_come_or_go_are_not_listed():
    published = scored(266, line("rn_hours", "0.700", 70))
    assert between(scored(None), published) == between(published, scored(None)) == []
