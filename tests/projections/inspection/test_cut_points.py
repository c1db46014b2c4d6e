"""Where a state's lines come from, and what is said of them. Wyoming has 36 homes."""

from decimal import Decimal

import pytest

from fivestar.events.months import first_day
from fivestar.events.release import PublishedCutPoints
from fivestar.projections.inspection.brackets import Bracket
from fivestar.projections.inspection.cut_points import (
    WORDS,
    CmsStar,
    CutPoints,
    Scored,
    cut_points,
    percentiles,
)
from support.inspection import MONTH, RULES, context_of

BEFORE, LONG_BEFORE = "2026-01", "2025-12"
FILED = tuple(map(Decimal, (10, 20, 30, 40)))
WHOLE, PART = range(1, 32), range(1, 31)  # nine tenths of 36, less two, is 30.4
OF_31 = (4, 11, 18, 25)  # the shares of 31 are 3.1, 10.3, 17.6 and 24.8
FIVE, OF_FIVE = [4, 8, 12, 16, 28], (4, 8, 12, 22)  # the last is the mean of the 4th and 5th
STARRED = [(10, 5), (20, 4), (30, 3), (40, 2), (50, 1)]
BRACKETS = tuple(Bracket(low, low + 10) for low in (10, 20, 30, 40))
BRACKETED = CutPoints("WY", MONTH, (15, 25, 35, 45), "bracketed", 5, True, BRACKETS)


def typed(scores):
    return [Scored(Decimal(score)) for score in scores]


def starred(cms_score, stars=3, month=MONTH, icon=False):
    """A home that CMS last rated in a month. Our own score for it is 100."""
    score = None if cms_score is None else Decimal(cms_score)
    return Scored(Decimal(100), month == MONTH, CmsStar(month, stars, score, icon))


def file_of(month, limits=FILED):
    return PublishedCutPoints(date=first_day(month), state="WY", limits=limits)


def lines(homes, *events, state="WY", elsewhere=(), **when):
    others = list(map(Decimal, elsewhere))
    return cut_points({state: homes}, context_of(*events, **when), others).get(state)


def test_cmss_file_for_the_month_comes_first_and_is_read_to_three_decimals():
    filed = file_of(MONTH, (Decimal("9.9995"), *FILED[1:]))
    assert lines(typed(WHOLE), filed) == CutPoints("WY", MONTH, FILED, "published")


def test_cmss_file_is_of_no_use_under_other_rules():
    assert lines(typed(WHOLE), file_of(MONTH), under="2024-02").basis == "state"


def test_the_guide_of_december_2008_prints_its_own():
    table_a1 = tuple(map(Decimal, ("25.333", "60", "79.333", "108.667")))
    assert lines(typed([4]), month="2008-12") == CutPoints("WY", "2008-12", table_a1, "guide")


def test_a_whole_state_sets_its_own_lines_and_part_of_one_an_estimate():
    assert lines(typed(WHOLE), file_of(BEFORE)) == ("WY", MONTH, OF_31, "state", 31, False, ())
    assert lines(typed(PART)).estimated is True
    assert lines(typed(FIVE)) == CutPoints("WY", MONTH, OF_FIVE, "state", 5, True)


def test_homes_too_new_for_a_score_still_make_the_state_whole():
    homes = [*typed(FIVE), *[Scored(None)] * 26]
    assert lines(homes) == CutPoints("WY", MONTH, OF_FIVE, "state", 5, False)


def test_a_state_with_no_score_has_no_lines():
    scores = {"RI": [Scored(None)], "WY": typed(FIVE)}
    assert list(cut_points(scores, context_of())) == ["WY"]


def test_a_whole_release_is_cut_by_our_scores_and_not_cmss():
    homes = [starred(score) for score in WHOLE]
    assert lines(homes, file_of(BEFORE)) == CutPoints("WY", MONTH, (100,) * 4, "state", 31)


def test_cmss_stars_bracket_the_lines_in_part_of_a_state():
    homes = [starred(*pair) for pair in STARRED]
    assert lines(homes) == lines(homes, file_of(BEFORE)) == BRACKETED


def test_a_release_of_some_homes_is_part_of_a_state_though_the_rest_are_known():
    rest = [starred(score, month=BEFORE) for score in WHOLE]
    assert lines([*rest, *(starred(*pair) for pair in STARRED)]) == BRACKETED


@pytest.mark.parametrize(
    ("home", "under", "counted"),
    [
        (starred(12, 2, icon=True), None, 5),
        (starred(42, 2), None, 6),
        (starred(52, 1, icon=True), None, 6),
        (starred(None), None, 5),
        (Scored(Decimal(12)), None, 5),
        (starred(42, 2, icon=True), "2019-09", 6),  # before there was a cap
    ],
)
def test_a_capped_star_or_one_without_a_score_brackets_nothing(home, under, counted):
    assert lines([home, *(starred(*pair) for pair in STARRED)], under=under).homes == counted


def test_in_part_of_a_state_a_file_is_used_until_a_later_release_brings_stars():
    homes = [starred(*pair, month=BEFORE) for pair in STARRED]
    assert lines(homes, file_of(BEFORE)) == CutPoints("WY", MONTH, FILED, "earlier", None, True)
    assert lines(homes, file_of(LONG_BEFORE)) == BRACKETED
    assert lines(typed(FIVE), file_of(BEFORE)).basis == "state"


def test_with_no_release_the_lines_stay_where_cms_last_put_them():
    homes = [starred(score, month=BEFORE) for score in WHOLE]
    assert lines(homes, file_of(BEFORE)) == CutPoints("WY", MONTH, FILED, "kept")
    others = [starred(0, month=LONG_BEFORE), starred(None, month=BEFORE), *typed([0])]
    kept = CutPoints("WY", MONTH, OF_31, "kept", 31)
    assert lines([*homes, *others], file_of(LONG_BEFORE)) == lines(homes) == kept


def test_too_few_of_cmss_scores_keep_nothing():
    homes = [*(starred(score, month=BEFORE) for score in PART), starred(None, month=BEFORE)]
    assert lines(homes) == CutPoints("WY", MONTH, (100,) * 4, "state", 31)


@pytest.mark.parametrize("state", ["GU", "VI"])  # with one home in June 2026, and with none
def test_even_a_small_state_needs_five_of_cmss_scores_to_keep_its_lines(state):
    homes = [starred(score, month=BEFORE) for score in FIVE]
    assert lines(homes, state=state) == CutPoints(state, MONTH, OF_FIVE, "kept", 5)
    assert lines(homes[:4], state=state, elsewhere=[100]).basis == "national"


def test_fewer_than_five_homes_take_all_the_ledgers_scores():
    scores = {"WY": [*typed([4, 8]), Scored(None)], "GU": typed([12])}
    assert cut_points(scores, context_of(file_of(BEFORE)), [Decimal(28), Decimal(16)]) == {
        state: CutPoints(state, MONTH, OF_FIVE, "national", 5, True) for state in scores
    }


@pytest.mark.parametrize(
    ("state", "homes", "estimated"),
    [("GU", 13_224, False), ("GU", 13_223, True), ("WY", 13_224, True)],
)
def test_the_nations_lines_are_sure_only_for_a_whole_state_in_a_whole_nation(
    state, homes, estimated
):
    """Nine tenths of 14,695, less two, is 13,223.5."""
    found = lines(typed([4]), state=state, elsewhere=[4] * (homes - 1))
    assert found == CutPoints(state, MONTH, (4,) * 4, "national", homes, estimated)


def test_with_fewer_than_five_in_all_there_is_only_cmss_last_file():
    assert lines(typed(FIVE[:4])) is None
    assert lines(typed(FIVE[:4]), file_of(BEFORE)) == (
        "WY",
        MONTH,
        FILED,
        "earlier",
        None,
        True,
        (),
    )


def test_a_line_between_two_scores_is_rounded_to_three_decimals():
    scores = list(map(Decimal, ("4.667", "4", "3", "2", "1")))
    assert percentiles(scores, RULES) == (1, 2, 3, Decimal("4.334"))  # from 4.3335


@pytest.mark.parametrize(
    ("score", "stars", "words"),
    [
        ("10", 5, "in Wyoming's five-star range of 0 to 10"),
        ("10.001", 4, "in Wyoming's four-star range of 10.001 to 20"),
        ("30", 3, "in Wyoming's three-star range of 20.001 to 30"),
        ("40", 2, "in Wyoming's two-star range of 30.001 to 40"),
        ("40.001", 1, "above Wyoming's one-star line of 40"),
    ],
)
def test_a_score_is_placed_in_its_range(score, stars, words):
    cuts = CutPoints("WY", MONTH, FILED, "state")
    assert (cuts.stars(Decimal(score)), cuts.position(Decimal(score))) == (stars, words)
    assert cuts._replace(estimated=True).position(Decimal(score)) == f"{words} (estimated lines)"


def test_stars_in_words():
    assert [WORDS[stars] for stars in range(1, 6)] == ["one", "two", "three", "four", "five"]


def test_an_unknown_state_goes_by_its_code_and_has_no_known_size():
    cuts = CutPoints("ZZ", MONTH, FILED, "state", 5)
    assert cuts.position(Decimal(41)) == "above ZZ's one-star line of 40"
    assert cuts.provenance == "computed from the state's 5 homes in the ledger"
    assert lines(typed(FIVE), state="ZZ") == cuts._replace(limits=OF_FIVE)


@pytest.mark.parametrize(
    ("score", "possible"), [(10, (5, 5)), (11, (4, 5)), (20, (4, 4)), (45, (1, 2)), (50, (1, 1))]
)
def test_the_stars_that_brackets_allow(score, possible):
    assert BRACKETED.possible(Decimal(score)) == possible


def test_open_brackets_allow_every_star_on_their_side():
    around_12 = (Bracket(None, 12),) * 2 + (Bracket(12, None),) * 2
    cuts = BRACKETED._replace(brackets=around_12)
    assert [cuts.possible(Decimal(score)) for score in (11, 12, 13)] == [(3, 5), (3, 3), (1, 3)]


OF_TEXAS = "1,000 of the state's 1,176 or so homes"
TOO_FEW = "from all 1,000 homes in the ledger, as it has too few of the state's"


@pytest.mark.parametrize(
    ("basis", "homes", "footing", "text"),
    [
        ("published", None, "cms", "from CMS's cut points file"),
        ("guide", None, "cms", "as printed in CMS's guide"),
        ("state", 1100, "state", "computed from the state's 1,100 homes in the ledger"),
        ("national", 1000, "nation", f"computed {TOO_FEW}"),
        ("kept", None, "cms", "kept as in CMS's last cut points file"),
        (
            "kept",
            1100,
            "state",
            "kept where CMS's last scores for the state's 1,100 homes put them",
        ),
    ],
)
def test_where_lines_come_from(basis, homes, footing, text):
    cuts = CutPoints("TX", MONTH, FILED, basis, homes)
    assert (cuts.footing, cuts.provenance, cuts.borrowed) == (footing, text, basis == "national")


@pytest.mark.parametrize(
    ("basis", "footing", "borrowed", "text"),
    [
        ("state", "part_of_state", False, f"estimated from {OF_TEXAS}"),
        (
            "bracketed",
            "part_of_state",
            False,
            f"estimated from CMS's stars and scores for {OF_TEXAS}",
        ),
        ("national", "nation", True, f"estimated {TOO_FEW}"),
        (
            "earlier",
            "cms",
            True,
            "from CMS's last cut points file, as the ledger has too few homes",
        ),
    ],
)
def test_estimated_lines_say_what_would_settle_them(basis, footing, borrowed, text):
    cuts = CutPoints("TX", MONTH, FILED, basis, 1000, estimated=True)
    remedy = "CMS's HlthInspecCutpointsState file for the month would settle them"
    assert (cuts.footing, cuts.borrowed) == (footing, borrowed)
    assert cuts.provenance == f"{text}; {remedy}"
