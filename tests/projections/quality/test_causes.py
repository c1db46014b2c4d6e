"""Why a quality score moved."""

from decimal import Decimal
from fractions import Fraction

import pytest

from fivestar.projections.causes import Cause
from fivestar.projections.quality.causes import between, shown
from fivestar.projections.quality.score import QualityScore, StayScore
from support.quality import edition, line, number

RULES, RULES_2008 = edition("2022-10").quality, edition("2008-12").quality
AUDIT = "one star, after an audit"


def stay(*lines, **more):
    return StayScore(lines=lines, **more)


def score(total=None, **more):
    return QualityScore(score=number(total), **more)


@pytest.mark.parametrize(
    ("name", "value", "text"),
    [
        ("ls_falls", "0.0515", "5.15%"),
        ("ls_falls", "0.0000", "0.00%"),
        ("ls_ed", "0.8000", "0.8000"),  # visits in 1,000 days
        ("ls_ed", None, "none"),
    ],
)
def test_a_value_is_shown_in_the_units_that_cms_publishes(name, value, text):
    assert shown(line(name, value, 20), RULES.measures[name]) == text


def test_only_measures_whose_points_moved_are_causes_and_short_stays_are_scaled():
    scale = Fraction(1150, 800)
    before = score(
        200 + 144,
        long_stay=stay(line("ls_uti", "0.0010", 100), line("ls_falls", "0.0100", 100)),
        short_stay=stay(line("ss_antipsychotic", "0.0000", 100), scale=scale),
    )
    after = score(
        160 + 115,
        long_stay=stay(line("ls_uti", "0.0020", 100, 2), line("ls_falls", None, 60, 3, "a guess")),
        short_stay=stay(line("ss_antipsychotic", "0.0001", 80, 4), scale=scale),
    )
    long = "long-stay falls with major injury 1.00% -> none (100 -> 60 points); a guess"
    short = "short-stay new antipsychotic medication 0.00% -> 0.01% (100 -> 80 points, x 1.4375)"
    assert between(before, after, RULES) == [
        Cause("measure", long, -40, (3,)),
        Cause("measure", short, Decimal("-28.75"), (4,)),
    ]
    assert between(after, after, RULES) == []


def test_a_kind_of_stay_comes_and_goes_with_its_whole_score():
    events = (5, 3, None, 5)
    lines = [line(name, 0, 150, seq) for name, seq in zip(RULES.long_stay, events, strict=False)]
    without, scored = score(), score(600, long_stay=stay(*lines, score=600))
    assert between(without, scored, RULES) == [
        Cause("measure", "long-stay measures can now be scored", 600, (5, 3))
    ]
    assert between(scored, without, RULES) == [
        Cause("measure", "long-stay measures can no longer be scored", -600, ())
    ]


def test_an_exception_cites_its_event_as_it_starts_and_as_it_lifts():
    free, audited = score(), score(exception=AUDIT, events=(9,))
    assert between(free, audited, RULES) == [Cause("exception", AUDIT, None, (9,))]
    assert between(audited, free, RULES) == [Cause("exception", f"no longer {AUDIT}", None, (9,))]
    again = score(exception="not rated", events=(12,))
    assert between(audited, again, RULES) == [Cause("exception", "not rated", None, (12,))]


def pain(total, value, points, event=1, **more):
    return score(total, short_stay=stay(line("ss_pain", value, points, event)), **more)


def test_in_2008_what_the_measures_do_not_explain_is_rescaling():
    worst, best = pain(0, "0.40000", 0), pain("45.33", "0.01000", 12, 2)  # 12 x 136/36
    rescaling = "rescaling for measures that are left out"
    assert between(worst, best, RULES_2008) == [
        Cause("measure", "short-stay pain 40.000% -> 1.000% (0 -> 12 points)", 12, (2,)),
        Cause("rescaling", rescaling, Decimal("33.33"), ()),
    ]
    assert between(best, pain(0, None, None, None, exception="not rated"), RULES_2008) == [
        Cause("exception", "not rated", None, ()),
        Cause("measure", "short-stay pain 1.000% -> none (12 -> 0 points)", -12, ()),
        Cause("rescaling", rescaling, Decimal("-33.33"), ()),
    ]


@pytest.mark.parametrize(("was", "now"), [(100, 103), (None, 103), (100, None)])
def test_in_2008_there_is_no_rescaling_if_the_points_add_up_or_a_score_is_unknown(was, now):
    found = between(pain(was, "0.10000", 9), pain(now, "0.01000", 12), RULES_2008)
    assert found == [
        Cause("measure", "short-stay pain 10.000% -> 1.000% (9 -> 12 points)", 3, (1,))
    ]
