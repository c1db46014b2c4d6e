"""From July 2024, RN turnover has cuts at 28.571 and 66.667, and nurse turnover one at 53.425."""

from datetime import date
from decimal import Decimal

import pytest

from fivestar.events.staffing import Turnover
from fivestar.projections.rules.book import Rulebook
from fivestar.projections.staffing.retyped import rounding_doubts
from support.events import HOME

NOTE = (
    "{} turnover of {}% is scored as typed, for {} points; if CMS rounded it, it may stand for "
    "{}%, which earns {}: give it to three decimals"
)
TWO_OF_SEVEN = NOTE.format("RN", "28.6", 40, "28.571", 45)


def doubts(month="2025-01", origin="user", **typed):
    figures = {name: Decimal(text) for name, text in typed.items()}
    event = Turnover(ccn=HOME, date=date(2025, 1, 1), origin=origin, **figures)
    return list(rounding_doubts(event, Rulebook().edition(month).staffing))


def test_rounding_may_cost_points_or_bring_them():
    more = NOTE.format("nurse", "53.4", 25, "53.448", 20)  # 31 of 58
    assert doubts(rn="28.6", total="53.4") == [TWO_OF_SEVEN, more]
    assert doubts(total="53.40") == [more]
    assert doubts(rn="66.7") == [NOTE.format("RN", "66.7", 10, "66.667", 15)]


@pytest.mark.parametrize("typed", ["28.5", "28.7", "28.571", "28.601", "20", "0"])
def test_a_figure_that_is_exact_or_clear_of_a_cut_has_no_note(typed):
    assert doubts(rn=typed) == []


def test_cms_own_figure_is_read_as_a_ratio_already():
    assert doubts(rn="28.6", origin="release") == []


@pytest.mark.parametrize("month", ["2022-06", "2024-06"])  # no turnover, and then other cuts
def test_the_cuts_are_those_of_the_month(month):
    assert doubts(month, rn="28.6") == []
