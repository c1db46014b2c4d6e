"""CMS's cycle scores, set against another month's citations. Weights are 3/4 and 1/4."""

from datetime import date

import pytest

from fivestar.events.release import Cycle
from fivestar.projections.inspection.accounting import (
    Basis,
    accounted,
    beyond,
    rescored,
    unexplained,
    with_hindsight,
)
from fivestar.projections.inspection.cycles import place
from fivestar.projections.inspection.score import from_citations, from_cycle_scores
from support.inspection import EARLIER, LAST, MONTH, RULES, visit

STANDARD = [visit(LAST, "F880 E"), visit(EARLIER, "F812 D")]  # 8 and 4 points
FALL = visit(date(2025, 9, 1), "F689 G", kind="complaint")  # 20
ABUSE = visit(date(2025, 10, 1), "F600 G", kind="complaint")  # 20, and the icon


def basis(*more, revisits=None):
    return Basis(place([*STANDARD, *more], MONTH, RULES), revisits or {})


def published(first, second=4, last=LAST, **more):
    cycles = [
        Cycle(survey_date=last, points=first, complaints=2, **more),
        Cycle(survey_date=EARLIER, points=second, complaints=1),
    ]
    return from_cycle_scores(cycles, RULES)._replace(events=(7,))


def test_what_the_citations_do_not_explain_stays_with_its_cycle():
    result = accounted(published(40, 2), [basis(FALL)], basis(), RULES)
    assert [(c.points, c.complaints) for c in result.cycles] == [(40 - 20, 2), (2, 1)]
    assert (result.score, result.basis, result.events) == (15.5, "published_scores", (7,))
    assert [line.tag for line in result.lines] == ["F880", "F812"]
    assert result.placed == basis().placed
    assert unexplained(result) == {1: 12, 2: -2}


def test_a_cycle_never_falls_below_nothing():
    assert accounted(published(4), [basis(FALL)], basis(), RULES).cycles[0].points == 0


@pytest.mark.parametrize(("cms", "ours"), [(8, 28), (28, 28), (30, 30)])
def test_cms_counted_the_users_survey_if_that_is_nearer_to_its_figure(cms, ours):
    result = accounted(published(cms), [basis(), basis(FALL)], basis(FALL), RULES)
    assert result.cycles[0].points == ours


def test_the_citations_as_they_are_may_be_one_of_the_bases():
    now = basis(FALL)
    assert accounted(published(8), [now, basis()], now, RULES).cycles[0].points == 8 + 20


def test_a_newer_survey_has_nothing_unexplained_and_pushes_the_rest_back():
    result = accounted(published(40), [basis()], basis(visit("2026-01-10", "F812 D")), RULES)
    assert [(c.points, c.complaints) for c in result.cycles] == [(4, None), (40, 2)]


def test_revisit_points_follow_the_citations():
    twice = {LAST: 2}
    then, now = basis(FALL, revisits=twice), basis(revisits=twice)
    result = accounted(published(28, revisits=2), [then], now, RULES)
    assert result.score == (8 + 4) * 3 / 4 + 1
    assert rescored(result, then.placed, RULES).score == (28 + 14) * 3 / 4 + 1


@pytest.mark.parametrize("cms", [published(8, last=date(2026, 1, 5)), published(8, total=12)])
def test_another_survey_or_uncounted_revisits_cannot_be_accounted_for(cms):
    assert accounted(cms, [basis()], basis(), RULES) is None


@pytest.mark.parametrize(
    ("cms", "then", "now", "icon", "tags"),
    [
        (True, [ABUSE], [ABUSE], True, ["F600"]),
        (True, [ABUSE], [], False, []),
        (True, [], [], True, []),  # from a citation that the ledger lacks
        (False, [], [ABUSE], True, ["F600"]),
        (False, [ABUSE], [ABUSE], False, []),
    ],
)
def test_the_icon_is_ours_only_if_the_citations_explain_cmss(cms, then, now, icon, tags):
    listed = published(8)._replace(abuse_icon=cms)
    result = accounted(listed, [basis(*then)], basis(*now), RULES)
    assert (result.abuse_icon, [line.tag for line in result.abuse_lines]) == (icon, tags)


def test_a_computed_score_is_simply_scored_again():
    result = rescored(
        from_citations(*basis(FALL, revisits={LAST: 2}), RULES), basis().placed, RULES
    )
    assert (result.basis, result.score) == ("computed", (8 + 4) * 3 / 4 + 1)


@pytest.mark.parametrize(
    ("cms", "tags"),
    [(8, {"F880", "F812"}), (28, {"F880", "F812", "F689"}), (48, {"F880", "F812", "F689", "F600"})],
)
def test_hindsight_leaves_out_the_surveys_that_cms_had_yet_to_list(cms, tags):
    result = with_hindsight(published(cms), [ABUSE, *STANDARD, FALL], MONTH, RULES)
    assert {line.tag for line in result.lines} == tags
    assert (len(result.placed), unexplained(result)) == (len(tags), {})


def test_hindsight_changes_nothing_if_the_standard_surveys_are_others():
    cms = published(8, last=date(2025, 7, 1))
    assert with_hindsight(cms, STANDARD, MONTH, RULES) == cms


def test_the_rest_in_words():
    assert beyond(1, 1) == "CMS's cycle 1 has 1 point more than the ledger's citations give"
    assert beyond(2, -4) == "CMS's cycle 2 has 4 points fewer than the ledger's citations give"
