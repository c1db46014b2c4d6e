from decimal import Decimal

import pytest

from fivestar.events.errors import Refused
from fivestar.events.readers.toml import line_of, parse


def test_decimals_are_exact():
    assert parse("a.b = 0.1") == {"a": {"b": Decimal("0.1")}}


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("a." * 100_000 + "a = 1", "line 2: keys and lists are nested"),
        ("[" + '"a" . ' * 3000 + "a]", "line 2: keys and lists are nested"),
        ("a = { " + "a." * 3000 + "a = 1 }", "line 2: keys and lists are nested"),
        ("a = " + "[" * 50 + "]" * 50, "nested"),
        ("a = " + "[" * 2000 + "]" * 2000, "not valid TOML"),
        ("a = 1e-999999999", "out of range"),
        ("a = " + "9" * 5000, "not valid TOML"),
        ("a = ", "line 2: not valid TOML"),
    ],
    ids=range(8),
)
def test_what_no_rule_looks_like_is_refused(written, cause):
    with pytest.raises(Refused, match=cause):
        parse(f"# rules\n{written}\n", "own.toml")


def test_a_rule_is_found_however_its_key_is_written():
    toml = "# stars = 1\n[staffing]\nrn_stars = 1\nstars = [\n [1, 0, 9],\n [2, 10, 19],\n]\n"
    assert [line_of(toml, "staffing.stars", row) for row in (0, 2)] == [4, 6]
    assert line_of("\nstaffing.stars = [[1, 0, 9]]\nb = [\n[1]]", "staffing.stars", 1) == 2
