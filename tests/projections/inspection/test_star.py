"""From a score to a star: the hold, CMS's own star and the abuse cap. docs/method.md has each."""

from decimal import Decimal

import pytest
from attrs import evolve

from fivestar.events.release import Cycle
from fivestar.projections.inspection.cut_points import CmsStar, CutPoints
from fivestar.projections.inspection.score import InspectionScore
from fivestar.projections.inspection.star import TAKEN, Held, Star, cms_star, inspection_star
from support.inspection import MONTH, RULES, context_of, record_of, released

SINCE = "2025-06"
SCORE = Decimal(15)  # four stars, by these lines
KNOWN = CutPoints("WY", MONTH, tuple(map(Decimal, (10, 20, 30, 40))), "published")
ESTIMATED = KNOWN._replace(basis="state", estimated=True)
CUT = Star(4, 4, "cut_points", MONTH, False)
NO_HOLD = evolve(RULES, hold=False)


def star(cuts=KNOWN, before=None, cms=None, score=SCORE, icon=False, rules=RULES):
    result = InspectionScore("computed", score, abuse_icon=icon)
    return inspection_star(result, cuts, before, cms, MONTH, rules)


def held(stars=5, score=15.0, in_release=True, **more):
    return Held(score, stars, SINCE, in_release, **more)


def cms(stars=3, score=SCORE, month=MONTH):
    return CmsStar(month, stars, score, False)


def test_the_lines_give_the_star():
    assert star() == CUT
    assert star(ESTIMATED) == CUT._replace(estimated=True)
    assert star(score=Decimal(0)) == Star(5, 5, "cut_points", MONTH)
    assert star(None) == (None, None, None, None, False)


def test_the_icon_caps_the_star_where_the_rules_have_one():
    assert star(icon=True) == CUT._replace(stars=2)
    assert star(icon=True, score=Decimal(41)) == Star(1, 1, "cut_points", MONTH)
    assert star(icon=True, rules=evolve(RULES, abuse=None)) == CUT


@pytest.mark.parametrize("cuts", [KNOWN, ESTIMATED, None])
def test_the_star_beneath_the_cap_is_held_while_the_score_stays(cuts):
    assert star(cuts, held()) == Star(5, 5, "held", SINCE, False)
    assert star(cuts, held(), icon=True) == Star(2, 5, "held", SINCE, False)


def test_nothing_is_held_after_a_new_score_or_no_star_or_without_the_rule():
    assert star(before=held(score=15.001)) == CUT
    assert star(before=held(stars=None)) == CUT
    assert star(before=held(), rules=NO_HOLD) == CUT


def test_an_estimate_is_held_only_until_the_lines_are_known():
    estimate = held(estimated=True)
    assert star(ESTIMATED, estimate) == star(None, estimate) == Star(5, 5, "held", SINCE, True)
    assert star(KNOWN, estimate) == CUT


@pytest.mark.parametrize("before", [None, held(in_release=False)])
def test_a_homes_first_release_opens_with_cmss_star(before):
    assert star(before=before, cms=cms()) == Star(3, 3, "opening", MONTH)


@pytest.mark.parametrize("other", [cms(score=Decimal(16)), cms(month="2026-01")])
def test_but_not_for_another_score_or_month(other):
    assert star(cms=other) == CUT


def test_after_that_our_own_star_stands_if_the_lines_are_known():
    assert star(before=held(), cms=cms()) == Star(5, 5, "held", SINCE)
    assert star(cms=cms(), rules=NO_HOLD) == CUT


def test_cmss_star_stands_in_place_of_an_estimate():
    taken = Star(3, 3, "cms", MONTH)
    assert star(ESTIMATED, held(), cms()) == star(None, held(), cms()) == taken
    assert star(KNOWN, held(estimated=True), cms()) == taken
    assert star(ESTIMATED, None, cms(), rules=NO_HOLD) == taken


@pytest.mark.parametrize(
    ("cuts", "published", "score", "stars"),
    [
        (KNOWN, 2, 15, (2, 4)),
        (KNOWN, 2, 41, (2, 2)),
        (None, 2, 15, (2, 2)),
        (KNOWN, 1, 15, (1, 1)),
        (KNOWN, 3, 15, (2, 3)),  # the icon is ours alone
    ],
)
def test_the_lines_guess_the_star_beneath_cmss_cap(cuts, published, score, stars):
    found = star(cuts, cms=cms(published, Decimal(score)), score=Decimal(score), icon=True)
    assert found == Star(*stars, "opening", MONTH)


def test_with_no_lines_an_earlier_star_of_cmss_stands_for_the_same_score():
    assert star(None, cms=cms(month="2026-01")) == Star(3, 3, "published")
    assert star(None, cms=cms(score=Decimal(16))) == Star()


def test_cmss_star_is_carried_over_only_where_we_have_no_inputs():
    def without_inputs(published):
        return inspection_star(InspectionScore(), KNOWN, None, published, MONTH, RULES)

    assert without_inputs(cms()) == Star(3, 3, "published")
    assert without_inputs(None) == star(cms=cms(), score=None) == Star()


def test_the_stars_that_are_cmss_are_known_as_taken():
    taken = [star(cms=cms()), star(None, held(), cms()), star(None, cms=cms(month="2026-01"))]
    assert {each.how for each in taken} == set(TAKEN)


CYCLES = (Cycle(points=8), Cycle(points=4))  # 8 x 3/4 + 4/4 = 7


@pytest.mark.parametrize(
    ("answers", "score", "icon"),
    [
        ({"score": SCORE, "cycles": CYCLES, "abuse_icon": True}, 15, True),
        ({"cycles": CYCLES}, 7, False),
        ({}, None, False),
    ],
)
def test_cmss_last_star_comes_with_its_score_or_else_its_cycles(answers, score, icon):
    record = record_of(released("2026-01", inspection=2, **answers))
    assert cms_star(record, context_of()) == CmsStar("2026-01", 2, score, icon)


def test_cms_has_no_star_for_an_unrated_home_or_under_other_rules():
    assert cms_star(record_of(), context_of()) is None
    assert cms_star(record_of(released(MONTH, inspection=None)), context_of()) is None
    assert cms_star(record_of(released(MONTH, inspection=2)), context_of(under="2024-02")) is None
