"""Why a score moved, where it is CMS's cycle scores that are known. Weights are 3/4 and 1/4."""

from decimal import Decimal

import pytest

from fivestar.events.release import Cycle
from fivestar.projections.inspection.causes import between_cycles, not_accounted_for
from fivestar.projections.inspection.score import InspectionScore
from support.inspection import EARLIER, LAST, THIRDS, by_cycles, day, facts_of, listed

NEW = day("2026-01-10")
FACTS = facts_of(listed(EARLIER), listed(LAST), listed(NEW))  # events 1, 2 and 3


def cms(first, second, dates=(LAST, EARLIER), **of_the_first):
    return by_cycles(Cycle(dates[0], points=first, **of_the_first), Cycle(dates[1], points=second))


def causes(before, after, facts=FACTS):
    """CMS's scores are events 7 and 8."""
    return list(between_cycles(before._replace(events=(7,)), after._replace(events=(8,)), facts))


def test_only_the_cycle_that_moved_is_a_cause():
    assert causes(cms(20, 8), cms(20, 8)) == []
    assert causes(cms(20, 8), cms(20, 4)) == [
        ("cycle", "cycle 2 went from 8 to 4 points (weight 1/4)", -1, (8,))
    ]


def test_complaints_and_revisits_are_named():
    before, after = cms(20, 8, complaints=0), cms(40, 8, complaints=1, revisits=2)
    text = (
        "cycle 1 went from 20 to 60 points (weight 3/4): "
        "complaint citations 0 -> 1; revisit points 0 -> 20"
    )
    assert causes(before, after) == [("cycle", text, (60 - 20) * 3 / 4, (8,))]


@pytest.mark.parametrize(("was", "now"), [(2, 2), (None, 2), (2, None)])
def test_a_count_of_complaints_that_is_the_same_or_unknown_is_not_named(was, now):
    assert causes(cms(20, 8, complaints=was), cms(24, 8, complaints=now)) == [
        ("cycle", "cycle 1 went from 20 to 24 points (weight 3/4)", 3, (8,))
    ]


def test_a_new_survey_is_a_cause_even_at_the_same_points():
    before, after = cms(20, 8), cms(20, 20, (NEW, LAST))
    first = (
        "cycle 1 went from 20 to 20 points (weight 3/4): "
        "a new standard survey of 2026-01-10 replaces that of 2025-06-01"
    )
    second = (
        "cycle 2 went from 8 to 20 points (weight 1/4): "
        "the standard survey of 2025-06-01 replaces that of 2024-06-01"
    )
    assert causes(before, after) == [("survey", first, 0, (3, 8)), ("cycle", second, 3, (2, 8))]
    assert [cause.events for cause in causes(before, after, facts_of())] == [(8,), (8,)]


@pytest.mark.parametrize(
    ("was", "now"), [((LAST, EARLIER), (None, None)), ((None, None), (LAST, EARLIER))]
)
def test_a_file_without_dates_brings_no_new_survey(was, now):
    assert causes(cms(20, 8, was), cms(24, 8, now)) == [
        ("cycle", "cycle 1 went from 20 to 24 points (weight 3/4)", 3, (8,))
    ]


def test_another_number_of_cycles_is_one_cause():
    two, three = (by_cycles(*[Cycle(points=p)] * n, month=THIRDS) for p, n in ((10, 2), (12, 3)))
    assert causes(two, three) == [("cycle", "the score now rests on 3 cycles", 12 - 10, (8,))]


def test_a_bare_score_of_cmss_is_its_own_cause():
    ten, twelve = (InspectionScore("published_scores", Decimal(n)) for n in (10, 12))
    assert causes(ten, twelve) == [("cycle", "CMS's weighted score moved", 2, (8,))]
    assert causes(cms(8, 8), ten) == [("cycle", "CMS's weighted score moved", 2, (8,))]
    assert causes(ten, cms(8, 8)) == [("cycle", "the score now rests on 2 cycles", -2, (8,))]


def test_a_score_of_nothing_can_be_either_end():
    nothing = InspectionScore("published_scores", Decimal(0))
    assert [cause.points for cause in causes(nothing, cms(8, 8))] == [8]
    assert [cause.points for cause in causes(cms(8, 8), nothing)] == [-8]


@pytest.mark.parametrize(
    "explain", [not_accounted_for, lambda before, after: between_cycles(before, after, FACTS)]
)
def test_last_months_figures_are_cited_if_this_month_has_none(explain):
    (cause,) = explain(cms(20, 8)._replace(events=(7,)), cms(24, 8))
    assert cause.events == (7,)


def unexplained(before, after):
    """These scores have no citations, so all their points are unexplained."""
    causes = list(not_accounted_for(before._replace(events=(7,)), after._replace(events=(8,))))
    assert {(cause.kind, cause.events) for cause in causes} <= {("unexplained", (8,))}
    return [(cause.text, cause.points) for cause in causes]


def more(cycle, points):
    return (
        f"unexplained: CMS's cycle {cycle} has {points} points more "
        "than the ledger's citations give"
    )


def test_unexplained_points_come_change_and_go():
    assert unexplained(cms(20, 8), cms(20, 8)) == []
    assert unexplained(cms(0, 8), cms(20, 12)) == [
        (f"{more(1, 20)} (weight 3/4)", 15),
        (f"{more(2, 12)} (+8 unexplained before, weight 1/4)", 1),
    ]
    settled = "unexplained: the ledger's citations now give all of cycle 1"
    assert unexplained(cms(20, 0), cms(0, 0)) == [
        (f"{settled} (+20 unexplained before, weight 3/4)", -15)
    ]


@pytest.mark.parametrize(
    ("was", "now", "hint"),
    [
        (2, 3, "; CMS's count of complaint citations 2 -> 3"),
        (2, 2, ""),
        (None, 3, ""),
        (2, None, ""),
    ],
)
def test_cmss_count_of_complaints_is_a_hint_if_it_moved(was, now, hint):
    assert unexplained(cms(0, 0, complaints=was), cms(20, 0, complaints=now)) == [
        (f"{more(1, 20)} (weight 3/4){hint}", 15)
    ]


def test_counts_of_complaints_are_compared_only_within_one_surveys_cycle():
    def with_counts(*cycles):
        return by_cycles(*(Cycle(on, complaints=n, points=points) for on, n, points in cycles))

    before = with_counts((LAST, 1, 0), (EARLIER, 2, 0))
    assert unexplained(before, with_counts((LAST, 1, 0), (EARLIER, 3, 8))) == [
        (f"{more(2, 8)} (weight 1/4); CMS's count of complaint citations 2 -> 3", 2)
    ]
    assert unexplained(before, with_counts((NEW, 4, 20), (LAST, 3, 8))) == [
        (f"{more(1, 20)} (weight 3/4); its standard survey of 2026-01-10 is new", 15),
        (f"{more(2, 8)} (weight 1/4)", 2),
    ]


def test_unexplained_points_go_with_their_cycle():
    dates = [day(f"{year}-06-01") for year in (2023, 2022, 2021)]
    cycles = [Cycle(dates[0], points=0), Cycle(dates[1], points=0), Cycle(dates[2], points=12)]
    before, after = by_cycles(*cycles, month=THIRDS), by_cycles(*cycles[:2], month=THIRDS)
    settled = "unexplained: the ledger's citations now give all of cycle 3"
    assert unexplained(before, after) == [(f"{settled} (+12 unexplained before, weight 0)", -2)]
