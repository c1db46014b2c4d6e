"""A state's lines, from the stars and scores of some of its homes."""

from decimal import Decimal

import pytest

from fivestar.projections.inspection.brackets import Bracket, brackets, likeliest


def bracketed(*pairs):
    return brackets((Decimal(score), stars) for score, stars in pairs)


def test_each_line_lies_between_the_homes_on_either_side():
    found = bracketed((50, 1), (40, 2), (30, 3), (20, 4), (10, 5))
    assert found == ((10, 20), (20, 30), (30, 40), (40, 50))
    assert likeliest(found) == (15, 25, 35, 45)


def test_no_line_parts_equal_scores():
    assert bracketed((4, 5), (8, 5), (8, 4), (12, 4))[0] == (4, 8)
    assert bracketed((4, 4), (8, 5), (8, 5), (8, 5), (12, 4))[0] == (8, 12)


@pytest.mark.parametrize(
    ("stars", "line"),
    [
        ([5, 4, 5, 4], (1, 2)),  # one astray either way: the lower line
        ([5, 4, 5, 5, 4], (4, 5)),
        ([5, 4, 4, 5, 5, 4], (1, 2)),
        ([4, 5, 4], (None, 1)),
    ],
)
def test_where_held_stars_overlap_the_fewest_are_left_astray(stars, line):
    assert bracketed(*enumerate(stars, 1))[0] == line


def test_lines_beyond_the_homes():
    found = bracketed((12, 3))
    assert found == ((None, 12), (None, 12), (12, None), (12, None))
    assert likeliest(found) == (4, 8, 20, 28)  # past the last, steps of at least 8
    assert likeliest(bracketed((40, 4))) == (20, 60, 80, 100)  # or else of half its score


def test_lines_that_share_a_bracket_are_spread_through_it_to_three_decimals():
    found = likeliest(bracketed((10, 5), (20, 3), (30, 1)))
    assert found == tuple(map(Decimal, ("13.333", "16.667", "23.333", "26.667")))


def test_a_bracket_in_words():
    found = [str(Bracket(*ends)) for ends in ((None, 12), (12, None), (4, 8))]
    assert found == ["below 12", "12 or more", "4 to 8"]
