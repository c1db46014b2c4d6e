"""Lines from part of a state, and what is said of them and of tags."""

from datetime import date
from decimal import Decimal

import pytest

from fivestar.projections.inspection.brackets import Bracket, brackets, likeliest
from fivestar.projections.inspection.cut_points import SETTLED_BY, CutPoints
from fivestar.projections.inspection.homes import HOMES, is_part
from fivestar.projections.inspection.tags import LETTERS, in_force

LIMITS = tuple(map(Decimal, (10, 20, 30, 40)))


def bracketed(*pairs):
    return brackets((Decimal(score), stars) for score, stars in pairs)


def test_each_line_lies_between_the_homes_on_either_side():
    found = bracketed((50, 1), (40, 2), (30, 3), (20, 4), (10, 5))
    assert found == ((10, 20), (20, 30), (30, 40), (40, 50))
    assert likeliest(found) == (15, 25, 35, 45)


def test_no_line_parts_equal_scores():
    assert bracketed((4, 5), (8, 5), (8, 4), (12, 4))[0] == (4, 8)


def test_lines_beyond_the_homes():
    found = bracketed((12, 3))
    assert found == ((None, 12), (None, 12), (12, None), (12, None))
    assert likeliest(found) == (4, 8, 20, 28)  # past the last, steps of at least 8
    assert [str(line) for line in (found[0], found[2], Bracket(4, 8))] == [
        *("below 12", "12 or more", "4 to 8")
    ]


@pytest.mark.parametrize(
    ("score", "possible"), [(10, (5, 5)), (11, (4, 5)), (20, (4, 4)), (45, (1, 2)), (50, (1, 1))]
)
def test_the_stars_that_brackets_allow(score, possible):
    lines = bracketed((50, 1), (40, 2), (30, 3), (20, 4), (10, 5))
    cuts = CutPoints("WY", "2026-02", likeliest(lines), "bracketed", 5, True, lines)
    assert cuts.possible(Decimal(score)) == possible


@pytest.mark.parametrize(("count", "part"), [(88, False), (87, True)])
def test_a_whole_state_may_lack_a_tenth_and_two(count, part):
    assert is_part(count, 100) is part


def test_the_states_add_up_to_the_nation_of_june_2026():
    assert (len(HOMES), sum(HOMES.values())) == (53, 14_695)


@pytest.mark.parametrize(
    ("basis", "estimated", "footing", "borrowed", "text"),
    [
        ("published", False, "cms", False, "from CMS's cut points file"),
        ("guide", False, "cms", False, "as printed in CMS's guide"),
        ("state", False, "state", False, "computed from the state's 9 homes in the ledger"),
        ("state", True, "part_of_state", False, "estimated from 9 of the state's 36 or so homes"),
        ("bracketed", True, "part_of_state", False, "estimated from CMS's stars and scores for 9"),
        ("national", False, "nation", True, "computed from all 9 homes in the ledger, as it has"),
        ("national", True, "nation", True, "estimated from all 9 homes in the ledger, as it has"),
        ("earlier", True, "cms", True, "from CMS's last cut points file, as the ledger has"),
    ],
)
def test_where_lines_come_from(basis, estimated, footing, borrowed, text):
    cuts = CutPoints("WY", "2026-02", LIMITS, basis, 9, estimated)
    assert (cuts.footing, cuts.borrowed) == (footing, borrowed)
    assert cuts.provenance.startswith(text)
    assert cuts.provenance.endswith(SETTLED_BY) is estimated
    doubt = " (estimated lines)" * estimated
    assert cuts.position(Decimal(41)) == f"above Wyoming's one-star line of 40{doubt}"
    assert cuts.position(Decimal(20)) == f"in Wyoming's four-star range of 10.001 to 20{doubt}"


def test_letters_mean_what_the_guides_table_1_says():
    assert [LETTERS[letter] for letter in "AEIJ"] == [
        "potential for minimal harm, isolated",
        "potential for more than minimal harm, a pattern",
        "actual harm, widespread",
        "immediate jeopardy, isolated",
    ]


@pytest.mark.parametrize(
    ("tag", "before", "after"),
    [("F323", True, False), ("F689", False, True), ("F150", True, False), ("F149", False, False)],
)
def test_tags_were_renumbered_on_28_november_2017(tag, before, after):
    assert [in_force(tag, date(2017, 11, day)) for day in (27, 28)] == [before, after]
