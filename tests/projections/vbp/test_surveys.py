"""Section 2.4, in year 1: July 2009 to June 2010."""

import pytest

from fivestar.events.base import Entry
from fivestar.events.readers.fields import Spelling
from fivestar.projections.vbp.facts import Home
from fivestar.projections.vbp.rulebook import load_rules
from fivestar.projections.vbp.surveys import survey_score
from support.vbp import A, life_safety, revisit, survey, year

DAY = "2010-02-01"


def scored(*written):
    home = Home(A, "demonstration", None, [])
    for entry in map(Entry._make, enumerate(map(Spelling().event, written))):
        (home.entries.extend if entry.event.domain == "vbp" else home.inspection.apply)([entry])
    return survey_score(home, Spelling().event(year(1)), load_rules().surveys)


def complaint(day, *cited):
    return survey(A, day, *cited, kind="complaint")


def test_table_4():
    plain = [f"F4{n:02} {letter}" for n, letter in enumerate("ABCDEFGHIJKL")]
    substandard = [f"F3{n + 10} {letter}" for n, letter in enumerate("ABCDEFGHIJKL")]
    assert [line.points for line in scored(survey(A, DAY, *substandard, *plain)).lines] == [
        *(0, 0, 0, 4, 8, 20, 20, 40, 50, 75, 125, 175),
        *(0, 0, 0, 4, 8, 16, 20, 35, 45, 50, 100, 150),
    ]


@pytest.mark.parametrize(
    ("letter", "number", "value"),
    [("F", 1, 16), ("F", 2, 16 + 50), ("F", 3, 16 + 125), ("F", 5, 16 + 225), ("E", 3, 8)],
)
def test_table_5(letter, number, value):
    assert scored(survey(A, DAY, f"F371 {letter}"), revisit(A, DAY, number)).value == value


def test_a_complaints_revisits_count():
    events = [survey(A, DAY), complaint("2010-05-01", "F371 F"), revisit(A, "2010-05-01", 2)]
    assert scored(*events).value == 16 + 50


@pytest.mark.parametrize(
    ("day", "value"),
    [
        *[("2010-02-16", 8), ("2010-02-17", 12), ("2010-01-17", 8), ("2010-01-16", 12)],
        *[("2009-07-01", 12), ("2009-06-30", 4), ("2010-07-01", 4)],
    ],
)
def test_complaints_of_the_year_and_the_15_day_rule(day, value):
    assert scored(survey(A, DAY, "F371 D"), complaint(day, "F371 E")).value == value


def test_the_15_day_rule_crosses_the_years_end():
    earlier = [survey(A, "2009-06-25", "F371 D"), complaint("2009-07-05", "F371 E")]
    assert scored(*earlier, survey(A, DAY)).value == 0


@pytest.mark.parametrize(("day", "value"), [("2009-04-01", 4), ("2009-03-31", None)])
def test_an_earlier_standard_survey_stands_for_15_months(day, value):
    assert scored(survey(A, day, "F371 D")).value == value


def test_life_safety():
    twin = life_safety(A, "2010-02-10", "K062 E", kind="complaint")
    waived = life_safety(A, DAY, "K018 J", waived=True)
    found = scored(survey(A, DAY, "F371 D"), life_safety(A, DAY, "K062 D"), twin, waived)
    assert (found.value, found.bars) == (4 + 8, [])


@pytest.mark.parametrize(
    ("event", "bars"),
    [
        (complaint(DAY, "F323 F"), True),  # substandard care
        (complaint(DAY, "F323 E"), False),
        (complaint(DAY, "F323 G"), True),  # harm, in quality of care
        (complaint(DAY, "F157 G"), True),  # resident rights
        (complaint(DAY, "F157 F"), False),
        (complaint(DAY, "F371 L"), False),  # dietary services are not among the groups
        (life_safety(A, DAY, "K062 G"), True),
        (life_safety(A, DAY, "K062 F"), False),
        (complaint("2009-06-30", "F323 J"), False),
        (survey(A, "2009-08-01", "F323 J"), True),  # though the later survey is the one scored
    ],
)
def test_disqualifying_citations(event, bars):
    assert bool(scored(survey(A, "2010-05-01"), event).bars) is bars


@pytest.mark.parametrize(
    ("day", "value"), [("2010-05-01", 4 + 16), ("2010-02-10", 16), ("2010-07-01", 4)]
)
def test_an_infection_control_citation_of_the_year_is_scored_once(day, value):
    focused = survey(A, day, "F441 F", kind="infection_control")
    assert scored(survey(A, DAY, "F441 D"), focused).value == value
