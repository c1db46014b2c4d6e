"""Points to stars, by Table 5 of October 2022 and Table A7 of December 2008.

The stars start at these scores:  two  three  four  five
    long-stay                     484    582   664   756
    short-stay                    492    589   679   767
    both                          976   1171  1343  1523
    2008                           49     64    78    99
"""

from decimal import Decimal
from fractions import Fraction

import pytest

from fivestar.projections.quality.inputs import Sanction
from fivestar.projections.quality.lines import stay_lines
from fivestar.projections.quality.score import (
    QualityScore,
    StayScore,
    assess,
    scale_of,
    scaled,
    star_bands,
)
from fivestar.projections.rules import Edition
from support.quality import edition, inputs, preview, refresh

# 150 + 150 + 150 + 20 + 100 + 100 + 60 + 15 + 15 = 760
LONG = {"401": 0, "451": 0, "419": 0, "453": 99, "406": 0, "407": 0, "410": 3, "551": 9, "552": 9}
# 150 + 100 + 100 + 150 + 15 + 15 = 530, and x 1150/800 = 761.9
SHORT = {"471": 99, "S_038": 0, "434": 0, "S_005": 99, "521": 99, "522": 99}
SCALE = Fraction(1150, 800)
TOO_FEW = StayScore("computed", None, None, (), 1, 0, 0, ())
UNKNOWN = StayScore(None, None, None, (), 1, 0, 0, ())
SECOND_HAND = "what follows from such an audit is known only second-hand"
PREVIEW = (
    "a preview from the home's own MDS records, joined to CMS's earlier quarters; "
    "the other measures stay as last known"
)
ALL_MISSING = (
    "measure values are missing; QualityMsr_MDS, QualityMsr_Claims and the SNF QRP file "
    "would supply them"
)


class Home:
    """Its score, and what is expected of each kind of stay. test_lines.py holds the lines."""

    def __init__(self, *entries, under=None, **more):
        self.inputs, self.edition = inputs(*entries, **more), under or edition("2022-10")
        self.score = assess(self.inputs, self.edition)

    def lines(self, stay):
        return stay_lines(stay, self.inputs, self.edition.quality).lines

    def long(self, stars, score, *between, basis="computed"):
        low, high = between or (score, score)
        return StayScore(basis, stars, score, self.lines("long_stay"), 1, low, high)

    def short(self, stars, score, *between, basis="computed"):
        low, high = between or (score, score)
        return StayScore(basis, stars, score, self.lines("short_stay"), SCALE, low, high)


def amended(month, key, **changes):
    rules = edition(month).rules
    return Edition({**rules, key: rules[key]._replace(**changes)}, {})


def test_the_two_kinds_of_stay_are_summed():
    home = Home(refresh(LONG | SHORT))
    stays = home.long(5, 760), home.short(4, 762)
    assert home.score == QualityScore("computed", 4, 1522, *stays, None, None, None, (), ())


def test_one_kind_of_stay_alone_takes_its_own_stars():
    home = Home(refresh(LONG))
    assert home.score == QualityScore("computed", 5, 760, home.long(5, 760), TOO_FEW)
    home = Home(refresh(SHORT))
    assert home.score == QualityScore("computed", 4, 762, TOO_FEW, home.short(4, 762))


def test_a_band_of_the_users_own_may_award_nothing():
    falls = {"title": "falls", "codes": ["410"], "points": [[100, 0, 0], [0, Decimal("0.01"), 1]]}
    home = Home(refresh(LONG), under=amended("2022-10", "measures.ls_falls", value=falls))
    assert home.score.long_stay == home.long(4, 760 - 60)


def test_short_stays_are_scaled_to_the_nearest_point_a_half_up():
    rules = edition("2022-10").quality
    assert (scale_of("long_stay", rules), scale_of("short_stay", rules)) == (1, SCALE)
    # 733.1, 747.5 and 761.9
    assert [scaled(points, SCALE) for points in (510, 520, 530)] == [733, 748, 762]


def test_too_few_cases_of_either_kind_leave_a_home_unrated():
    why = "not rated: too few measures have enough cases"
    found = Home(refresh(dict.fromkeys(LONG | SHORT))).score
    assert found == QualityScore("computed", None, None, TOO_FEW, TOO_FEW, exception=why)


def test_guessed_points_give_a_range_of_stars():
    # In the middle bands, 150 becomes 90 (15 to 150) and 100 becomes 60 (20 to 100).
    home = Home(refresh(LONG | SHORT | {"401": None, "551": None, "434": None}))
    long = home.long(5, 775, 625, 895, basis="estimated")
    short = home.short(4, 704, 647, 762, basis="estimated")  # 490, 450 and 530, scaled
    assert home.score == QualityScore("estimated", 4, 1479, long, short, 3, 5)  # 1272 to 1657


def test_a_preview_gives_the_stars_at_both_ends_of_its_range():
    home = Home(refresh(LONG), preview("401", 12, 0, 99))  # 105 points, from 15 to 150
    long = home.long(4, 715, 625, 760, basis="estimated")
    assert home.score == QualityScore("estimated", 4, 715, long, TOO_FEW, 3, 5, notes=(PREVIEW,))


def test_a_preview_is_an_estimate_even_if_its_points_are_sure():
    home = Home(refresh(LONG | SHORT), preview("434", 0, 0, 0))
    stays = home.long(5, 760), home.short(4, 762, basis="estimated")
    assert home.score == QualityScore("estimated", 4, 1522, *stays, 4, 4, notes=(PREVIEW,))


def test_with_no_values_each_file_that_would_supply_them_is_named_once():
    assert Home().score == QualityScore(
        None, None, None, UNKNOWN, UNKNOWN, None, None, None, (ALL_MISSING,), ()
    )


def test_one_kind_of_stay_is_scored_while_the_other_lacks_a_file():
    note = "measure values are missing; the SNF QRP file would supply them"
    home = Home(refresh(LONG | {"471": 99, "434": 0, "521": 99, "522": 99}))
    assert home.score == QualityScore(long_stay=home.long(5, 760), notes=(note,))
    note = "measure values are missing; QualityMsr_MDS would supply them"
    home = Home(refresh(SHORT | {"551": 9, "552": 9}))
    assert home.score == QualityScore(short_stay=home.short(4, 762), notes=(note,))


def test_years_whose_tables_are_not_known_are_not_scored():
    note = "the quality tables of these years are not known, so only CMS's own star can be shown"
    found = Home(refresh(LONG), under=edition("2015-01")).score
    assert found == QualityScore(notes=(note,))


def test_unvalidated_data_keep_their_score_and_give_no_star():
    note = "CMS could not validate the data behind the quality rating, and set it itself"
    home = Home(refresh(LONG | SHORT), unvalidated=True)
    stays = home.long(None, 760, basis=None), home.short(None, 762, basis=None)
    assert home.score == QualityScore(None, None, 1522, *stays, notes=(note,))
    assert Home(unvalidated=True).score == QualityScore(notes=(note,))


def audited(effect, *entries, under=None, **more):
    sanction = Sanction(effect, "2023-08", 9)
    return Home(*entries, under=under or edition("2023-02"), sanction=sanction, **more)


def test_a_failed_audit_gives_one_star_for_sure_whatever_the_score():
    home = audited("one_star", refresh(LONG | SHORT | {"410": None, "434": None}), unvalidated=True)
    assert home.score == QualityScore(
        "computed",
        1,
        625 + 704,
        home.long(1, 625, 585, 665),  # the antipsychotic measure falls from 150 to 15
        home.short(None, 704, 647, 762),
        exception="one star, after an audit of schizophrenia coding (lifts in 2023-08)",
        notes=(SECOND_HAND,),
        events=(9,),
    )


def test_admitted_errors_give_no_star_even_with_no_values():
    assert audited("suppressed").score == QualityScore(
        "computed",
        long_stay=TOO_FEW,
        short_stay=TOO_FEW,
        exception="not rated, after an audit of schizophrenia coding (lifts in 2023-08)",
        notes=(ALL_MISSING, SECOND_HAND),
        events=(9,),
    )


def test_when_the_star_is_back_only_the_antipsychotic_measure_stays_down():
    home = audited("minimum", refresh(LONG))
    expected = QualityScore("computed", 3, 625, home.long(3, 625), TOO_FEW)
    assert home.score == expected._replace(notes=(SECOND_HAND,))
    confirmed = amended("2023-02", "quality.audit", unconfirmed=None)
    assert audited("minimum", refresh(LONG), under=confirmed).score == expected


SHORT_2008 = {"ss_pressure_ulcer": 0, "ss_pain": 99, "ss_delirium": 4}  # 12 + 0 + 3
LONG_2008 = {"ls_adl": 0, "ls_mobility": 99, "ls_pressure_ulcer": 0, "ls_catheter": 0}
LONG_2008 |= {"ls_restraints": 0, "ls_uti": 0, "ls_pain": 3}  # 20 + 0 + 4 x 12 + 9


@pytest.mark.parametrize(
    ("values", "score", "stars"),
    [
        (LONG_2008 | SHORT_2008, "92.00", 4),
        (LONG_2008, "104.72", 5),  # 77 x 136/100
        (SHORT_2008, "56.66", 2),  # 15 x 136/36 = 56.667
        (LONG_2008 | SHORT_2008 | {"ls_adl": None}, "84.41", 4),  # 72 x 136/116
    ],
)
def test_2008_rescales_to_136_points_and_has_no_stars_by_kind_of_stay(values, score, stars):
    home = Home(refresh(values), under=edition("2008-12"))
    stays = [TOO_FEW._replace(lines=home.lines(stay)) for stay in ("long_stay", "short_stay")]
    assert home.score == QualityScore("computed", stars, Decimal(score), *stays)
    assert star_bands(*stays, home.edition.quality) == home.edition.quality.stars
