"""What the user is told of their own surveys, for the three years that a complaint is scored."""

import pytest

from fivestar.events.inspection import Revisit
from fivestar.projections.inspection.doubts import doubts
from fivestar.projections.inspection.tags import doubt
from support.inspection import LAST, MONTH, about, day, entered, facts_of, listed

AGES = pytest.mark.parametrize(("on", "told"), [("2023-02-01", True), ("2023-01-31", False)])


@AGES
def test_a_survey_that_is_taken_for_another(on, told):
    text = (
        f"the standard survey of {on} that you entered is taken to be that of 2023-02-10, and "
        "counts once, under that date; if they are two surveys, give yours `separate`: true"
    )
    assert list(doubts(facts_of(listed("2023-02-10"), entered(on)), MONTH)) == [text] * told


@AGES
def test_surveys_that_cms_lacks_oldest_first(on, told):
    facts = facts_of()
    facts.waiting = {(LAST, "complaint"), (day(on), "complaint")}
    assert list(doubts(facts, MONTH)) == [
        f"CMS's release of 2026-02 lacks the complaint survey of {each} that you entered, so it "
        "does not count in that month; it counts from 2026-03, as a projection"
        for each in [on] * told + ["2025-06-01"]
    ]


@AGES
def test_an_odd_tag_of_the_users_but_not_of_cmss(on, told):
    events = [
        listed(LAST, "F987 D"),
        about(Revisit, LAST, number=1),
        entered(on, "F880 D", "F986 J"),
    ]
    assert list(doubts(facts_of(*events), MONTH)) == [doubt("F986", day(on))] * told
