"""Which of a home's inputs a refresh scores, and what it says of them."""

from decimal import Decimal

import pytest

from fivestar.events.inspection import IdrOutcome, Revisit
from fivestar.events.release import Cycle
from fivestar.projections.inspection.inputs import InspectionInputs, assess, gather
from fivestar.projections.inspection.score import InspectionScore
from support.inspection import (
    EARLIER,
    LAST,
    MONTH,
    about,
    by_cycles,
    context_of,
    day,
    entered,
    listed,
    record_of,
    released,
    scored,
    visit,
)

NO_CITATIONS = "no citations came for this home; CMS's HealthCitations file would supply them"
NO_DATES = (
    "no survey dates came with this home's citations, so a newer survey that found nothing, or a "
    "revisit, would be missed; CMS's ProviderInfo file has them"
)
OLD_CITATIONS = (
    "the citations are those of 2026-01, and CMS's cycle scores those of 2026-02; "
    "the HealthCitations file of 2026-02 would bring them up to date"
)

SURVEYS = [listed(EARLIER, "F812 D"), listed(LAST, "F880 E")]  # 8 x 3/4 + 4/4 = 7
JANUARY = [*SURVEYS, released("2026-01", "citations", "survey_dates")]


def gathered(*events, month=MONTH, under=None):
    context = context_of(month=month, under=under)
    return gather(record_of(*events, month=month), context, context.edition)


def result(*events, **when):
    return assess(gathered(*events, **when), context_of(**when).edition)


def cycles(first, last=LAST):
    return Cycle(last, points=first), Cycle(EARLIER, points=4)


def scores(first, month=MONTH, last=LAST, **more):
    return released(month, "scores", cycles=cycles(first, last), **more)


def fall(on="2025-10-10", **more):
    return entered(on, "F689 G", kind="complaint", **more)  # 20 points


def points(score):
    return [cycle.points for cycle in score.cycles]


def test_a_home_with_nothing_has_no_score():
    assert result() == InspectionScore(notes=(NO_CITATIONS,))
    assert gathered() == InspectionInputs(
        placed=None,
        revisits={},
        dates_known=True,
        cycles=(),
        score=None,
        abuse_icon=False,
        too_new=False,
        notes=(NO_CITATIONS,),
        events=(),
        bases=(),
        now=None,
        own_notes=(),
    )


def test_typed_surveys_need_no_release():
    events = [entered(EARLIER), entered(LAST, "F880 E"), about(Revisit, LAST, number=2)]
    visits = [visit(EARLIER, events=(1,)), visit(LAST, "F880 E", events=(2,))]
    assert result(*events) == scored(*visits, revisits={LAST: 2})


@pytest.mark.parametrize("month", ["2025-12", "2026-01"])
def test_citations_outrank_cmss_scores_of_the_same_month_or_before(month):
    found = result(scores(40, month, inspection=3), *JANUARY)
    assert (found.basis, found.score, found.notes, found.events) == ("computed", 7, (), ())


@pytest.mark.parametrize(
    ("later", "basis"),
    [
        (released(MONTH, inspection=3), None),
        (listed("2025-12-01", month=MONTH), None),  # a survey's date, without its citations
        (released(MONTH, inspection=None), "computed"),
        (released(MONTH, staffing=3), "computed"),
    ],
)
def test_a_later_release_outdates_the_citations_only_if_it_knows_more(later, basis):
    assert result(*JANUARY, later).basis == basis


@pytest.mark.parametrize(
    ("dated", "notes"), [([], (NO_DATES,)), (["2025-12"], (NO_DATES,)), (["2026-01"], ())]
)
def test_citations_that_came_without_survey_dates_say_so(dated, notes):
    dates = [released(month, "survey_dates") for month in dated]
    found = result(*dates, *SURVEYS, released("2026-01", "citations"))
    assert (found.score, found.notes) == (7, notes)


@pytest.mark.parametrize(
    ("events", "too_new"),
    [
        ([entered(LAST)], True),
        ([listed(LAST), released("2026-01", "citations", "survey_dates")], True),
        ([released("2026-01", "citations", "survey_dates")], True),
        ([listed(LAST), released("2026-01", "citations")], False),  # a clean one may be missing
    ],
)
def test_too_few_surveys_make_a_home_too_new_only_if_all_are_known(events, too_new):
    found = result(*events)
    assert (found.basis, found.score) == ("computed", None)
    assert found.too_new is too_new


def test_a_typed_survey_waits_in_a_month_whose_release_lacks_it():
    waiting = (
        "CMS's release of 2026-01 lacks the complaint survey of 2025-10-10 that you entered, so it "
        "does not count in that month; it counts from 2026-02, as a projection"
    )
    events = [*SURVEYS, released("2026-01", "citations"), fall()]
    january, february = result(*events, month="2026-01"), result(*events)
    assert (january.score, january.notes) == (7, (waiting, NO_DATES))
    assert (february.score, february.notes) == (7 + 15, (NO_DATES,))


def test_cmss_cycle_scores_stand_in_for_citations():
    found = result(scores(40, score=Decimal(99), abuse_icon=True, inspection=2))
    assert found == by_cycles(*cycles(40), abuse_icon=True, notes=(NO_CITATIONS,), events=(1,))
    assert found.score == 31


@pytest.mark.parametrize(
    ("given", "score"),
    [
        ((), 99),
        ((Cycle(LAST), Cycle(EARLIER)), 99),
        ((Cycle(total=8), Cycle(total=4)), 7),
        ((Cycle(points=8),), None),  # one cycle is too few
    ],
)
def test_cmss_weighted_score_is_taken_only_if_no_cycle_has_one(given, score):
    found = result(released(MONTH, "scores", cycles=given, score=Decimal(99)))
    assert (found.score, found.basis) == (score, score and "published_scores")
    assert found.too_new is False


def test_cms_calls_a_home_too_new_unless_it_has_a_score():
    assert result(released(MONTH, "scores", too_new=True)) == InspectionScore(
        "published_scores", cycles=[], too_new=True, notes=(NO_CITATIONS,), events=(1,)
    )
    assert result(scores(8, too_new=True)).too_new is False


def test_a_later_star_outdates_cmss_scores_but_its_icon_is_kept():
    found = result(scores(40, "2026-01"), released(MONTH, inspection=2, abuse_icon=True))
    assert found == InspectionScore(abuse_icon=True, notes=(NO_CITATIONS,))


@pytest.mark.parametrize(("icon", "under"), [(False, None), (None, None), (True, "2019-09")])
def test_there_is_no_icon_unless_cms_shows_one_and_the_rules_have_it(icon, under):
    assert result(released(MONTH, abuse_icon=icon), under=under).abuse_icon is False


def test_cmss_scores_are_of_no_use_under_other_rules():
    assert result(scores(40), under="2024-02") == InspectionScore(
        notes=("CMS's cycle scores were made under other rules", NO_CITATIONS)
    )


@pytest.mark.parametrize(
    ("count", "numbers"), [(1, "2"), (2, "2 and 3"), (7, "2, 3, 4, 5, 6 and 2 more")]
)
def test_the_users_events_cannot_be_added_to_cycle_scores_alone(count, numbers):
    found = result(scores(40), *(fall(f"{2018 + n}-10-10") for n in range(count)))
    note = f"your own inspection events ({numbers}) are not counted: {NO_CITATIONS}"
    assert (found.score, found.notes) == (31, (note,))


def test_in_the_month_of_cmss_scores_its_citations_are_placed_only_once():
    inputs = gathered(*JANUARY, scores(40))
    (basis,) = inputs.bases
    assert basis is inputs.now


def test_earlier_citations_account_for_cmss_scores():
    found = result(*JANUARY, scores(40))
    assert (found.basis, found.score, found.events) == ("published_scores", 31, (4,))
    assert ([line.tag for line in found.lines], found.notes) == (["F880", "F812"], (OLD_CITATIONS,))


@pytest.mark.parametrize(
    "events",
    [
        [*JANUARY, scores(40, last=day("2025-12-01"))],  # they lack the last standard survey
        [*SURVEYS, scores(40)],  # no release has given all of them
        [*JANUARY, scores(40), listed("2026-01-20", kind="complaint", month="2026-03")],
    ],
)
def test_citations_that_cannot_be_set_beside_cmss_scores_are_left_out(events):
    found = result(*events, month="2026-03")
    assert (found.score, found.lines, found.notes) == (31, (), (NO_CITATIONS,))


@pytest.mark.parametrize("own", [[], [about(Revisit, LAST, number=1)]])
def test_a_complaint_ages_out_of_cmss_cycle_after_the_release(own):
    events = [listed("2025-02-10", "F689 G", kind="complaint"), *JANUARY, *own, scores(40)]
    assert points(result(*events)) == [40, 4]
    assert points(result(*events, month="2026-03")) == [40 - 20, 4 + 20]


@pytest.mark.parametrize(
    ("on", "cms", "ours"),
    [
        ("2026-01-31", 0, 0),  # CMS has counted the deletion
        ("2026-01-31", 8, 0),  # it has yet to
        ("2026-02-01", 2, 0),
        ("2026-01-31", 2, 2),  # counted, with two points from elsewhere
    ],
)
def test_cms_may_have_counted_an_outcome_that_was_known_before_its_release(on, cms, ours):
    deleted = about(IdrOutcome, LAST, on, tag="F880", outcome="deleted")
    assert points(result(*JANUARY, deleted, scores(cms))) == [ours, 4]


def test_cms_may_have_counted_a_typed_complaint_but_not_one_that_waits():
    told = fall(known_on=day("2025-11-01"))
    assert points(result(*JANUARY, told, scores(28))) == [28, 4]
    assert points(result(*JANUARY, told, scores(8))) == [28, 4]
    found = result(*JANUARY, fall(), scores(28))
    assert (points(found), [line.tag for line in found.lines]) == ([28, 4], ["F880", "F812"])
    assert found.notes == (
        "CMS's release of 2026-02 lacks the complaint survey of 2025-10-10 that you entered, so it "
        "does not count in that month; it counts from 2026-03, as a projection",
        OLD_CITATIONS,
    )


def test_a_typed_standard_survey_pushes_cmss_cycles_back_with_their_unexplained_points():
    found = result(*JANUARY, entered("2026-01-10", "F812 D"), scores(40), month="2026-03")
    assert points(found) == [4, 40]
