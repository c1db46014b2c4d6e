"""The weighted score and the abuse icon: Table 2 and the weights, in the guide of 2022."""

from decimal import Decimal
from fractions import Fraction

import pytest
from attrs import evolve

from fivestar.events.release import Cycle
from fivestar.projections.inspection.score import (
    CycleScore,
    InspectionScore,
    from_citations,
    revisit_points,
)
from support.inspection import EARLIER, LAST, RULES, THIRDS, by_cycles, rules_of, scored, visit

FIRST, SECOND = Fraction(3, 4), Fraction(1, 4)


def complaint(on, *cited):
    return visit(on, *cited, kind="complaint")


def test_a_score_from_citations():
    visits = [complaint("2025-10-10", "F689 G"), visit(LAST, "F880 E"), visit(EARLIER, "F812 D")]
    found = scored(*visits, revisits={LAST: 2})
    assert found == InspectionScore(
        "computed",
        (28 + 14) * FIRST + 4 * SECOND,
        [CycleScore(1, LAST, FIRST, 28, 2, 14), CycleScore(2, EARLIER, SECOND, 4, 0, 0)],
        found.lines,
        abuse_lines=[],
        placed=[(visits[0], 1, False), (visits[1], 1, True), (visits[2], 2, True)],
    )
    assert [line.tag for line in found.lines] == ["F689", "F880", "F812"]
    assert (found.last_standard, [cycle.total for cycle in found.cycles]) == (LAST, [42, 4])
    assert [found.weight(cycle) for cycle in (1, 2, 3)] == [FIRST, SECOND, 0]


def test_three_cycles_are_summed_and_then_rounded():
    found = scored(
        *(visit(f"{year}-06-01", "F880 D") for year in (2021, 2022)),
        visit("2023-06-01"),
        month=THIRDS,
    )
    assert str(found.score) == "2.000"  # 4/3 + 4/6


def test_an_edition_may_score_complaints_for_fewer_years_than_it_has_cycles():
    rules = evolve(RULES, complaint_cycles=(1,))
    placed = [(visit(LAST), 1, True), (visit(EARLIER, "F812 D"), 2, True)]
    assert from_citations(placed, {}, rules).score == 4 / 4


def test_one_standard_survey_is_too_few():
    found = scored(visit(LAST, "F880 E"))
    assert (found.score, found.cycles, found.too_new, found.last_standard) == (None, [], True, None)


def test_an_empty_score_claims_nothing():
    assert InspectionScore() == (None, None, (), (), False, (), False, (), (), ())


def test_a_twin_is_counted_once():
    assert (
        scored(visit(EARLIER), visit(LAST, "F880 E"), complaint("2025-06-10", "F880 E")).score == 6
    )


@pytest.mark.parametrize(
    ("revisits", "of_95", "in_2008"),
    [(0, 0, 0), (1, 0, 0), (2, 48, 50), (3, 67, 125), (4, 81, 225), (5, 81, 225)],
)
def test_revisits_add_a_share_or_in_2008_fixed_points(revisits, of_95, in_2008):
    """50%, 70% and 85% of 95 are 47.5, 66.5 and 80.75."""
    assert revisit_points(95, revisits, RULES) == of_95
    assert revisit_points(95, revisits, rules_of("2008-12")) == in_2008


def test_revisits_add_nothing_under_rules_with_neither_table():
    assert revisit_points(95, 2, evolve(RULES, revisit_shares=())) == 0


@pytest.mark.parametrize(
    ("earlier", "last", "extra"),
    [("F441 D", "F441 F", 50), ("F441 F", "F441 E", 0), ("F441 D", "F441 F waived", 0)],
)
def test_in_2008_revisits_need_a_citation_at_f_in_their_cycle(earlier, last, extra):
    visits = [visit("2007-05-01", earlier), visit("2008-05-01", last)]
    found = scored(*visits, month="2008-12", revisits={visits[1].date: 2})
    assert [cycle.revisit_points for cycle in found.cycles] == [extra, 0]


@pytest.mark.parametrize(
    ("given", "points", "revisits", "extra"),
    [
        ({"points": 20}, 20, 0, 0),
        ({"points": 20, "revisits": 2, "total": 99}, 20, 2, 10),  # we work them out ourselves
        ({"points": 20, "total": 30}, 20, 0, 10),
        ({"total": 30, "revisits": 2}, 30, 2, 0),  # they cannot be told apart
        ({"total": 0}, 0, 0, 0),
    ],
)
def test_a_score_from_cmss_cycles(given, points, revisits, extra):
    found = by_cycles(Cycle(LAST, complaints=3, **given), Cycle(EARLIER, points=4), Cycle())
    assert found == InspectionScore(
        "published_scores",
        Decimal(points + extra) * 3 / 4 + 1,
        [
            CycleScore(1, LAST, FIRST, points, revisits, extra, 3),
            CycleScore(2, EARLIER, SECOND, 4, 0, 0),
        ],
    )


@pytest.mark.parametrize("count", [1, 3])
def test_more_or_fewer_cycles_than_the_rules_weigh_give_no_score(count):
    assert by_cycles(*[Cycle(points=4)] * count) == InspectionScore("published_scores", None, [])


def abuse(*visits, **when):
    found = scored(*visits, **when)
    assert found.abuse_icon is bool(found.abuse_lines)
    return [f"{line.date} {line.tag} {line.severity}" for line in found.abuse_lines]


def test_harm_earns_the_icon_by_itself():
    last = visit(LAST, "F600 G", "F602 F", "F603 G waived", "F689 G")
    assert abuse(last, visit(EARLIER, "F600 G")) == ["2025-06-01 F600 G"]
    assert abuse(visit(LAST), visit(EARLIER, "F600 G")) == []


def test_there_was_no_icon_before_october_2019():
    harm = visit("2019-06-01", "F600 G")
    assert [len(abuse(harm, month=month)) for month in ("2019-09", "2019-10")] == [0, 1]


def test_merged_harm_is_recent_if_either_survey_is():
    old_complaint = complaint("2024-06-05", "F600 G")
    assert abuse(visit(EARLIER, "F600 D"), old_complaint) == ["2024-06-05 F600 G"]
    surveys = [visit("2025-12-01"), visit(LAST, "F600 D"), complaint("2025-06-05", "F600 G")]
    assert abuse(*surveys) == ["2025-06-05 F600 G"]


def test_a_repeat_is_earned_by_both_its_citations():
    last = visit(LAST, "F600 D", "F602 C", "F603 D waived", "F689 D")
    assert abuse(last, visit(EARLIER, "F602 D")) == ["2025-06-01 F600 D", "2024-06-01 F602 D"]


@pytest.mark.parametrize(
    ("on", "kind", "repeat"),
    [
        ("2024-10-10", "complaint", True),
        ("2024-10-10", "infection_control", False),
        ("2025-10-10", "complaint", False),
        ("2023-10-10", "complaint", False),
    ],
)
def test_the_earlier_of_a_repeat_is_a_complaint_of_the_year_before(on, kind, repeat):
    assert bool(abuse(visit(LAST, "F600 D"), visit(on, "F600 D", kind=kind))) is repeat
