"""A page doubts what the terminal doubts."""

import pytest

from support.events import HOME, event, ledger_of, state_of

HOURS = {"rn": 0.6, "total": 3.8}


@pytest.mark.parametrize(
    ("month", "one_star", "does"),
    [
        ("2020-09", "no_rn", None),  # by the guide of July 2020
        ("2020-10", "no_rn", "withholds the staffing star"),
        ("2020-10", None, None),
        ("2021-04", "no_rn", "gives one staffing star"),
    ],
)
def test_a_staffing_star_by_a_second_hand_rule_says_so(visit, tmp_path, month, one_star, does):
    homes = state_of([8], dates=("2018-01-15", "2019-01-15"), opened="2020-07-01")
    hours = event("staffing_hours", f"{month}-01", reported=HOURS, adjusted=HOURS)
    ledger = ledger_of(tmp_path, *homes, hours | ({"one_star": one_star} if one_star else {}))
    words = visit(ledger).get(f"/homes/{HOME}", month=month).words
    caveat = (
        f"The rule that {does} in this month is second-hand: it was not read in a CMS document."
    )
    assert words.count("The rule that") == words.count(caveat) == (1 if does else 0)
