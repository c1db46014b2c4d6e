"""Which quarter's hours a refresh rates. July to September 2025 rate 2025Q1."""

from datetime import date

import pytest

from fivestar.events.staffing import StaffingHours
from fivestar.events.submissions import CaseMixIndex
from fivestar.projections.facts.filings import Filings
from fivestar.projections.staffing.filings import filed_quarter
from fivestar.projections.staffing.inputs import NO_HOURS, StaffingInputs
from fivestar.projections.staffing.own_hours import with_own_hours, with_unrated_hours
from support.events import HOME
from support.staffing import (
    about,
    accepted,
    at,
    census,
    daily,
    edition,
    exact,
    filings,
    hours,
    nation,
    no_submission,
    payroll,
    release,
    stated_hours,
    stated_turnover,
)

Q = "2025Q1"
NONE_STATED = StaffingInputs(notes=(NO_HOURS,))
STATED = StaffingInputs(stated_hours("2025-04"), notes=("a note",), hours_events=(99,))
NATIONAL = hours(0.4, 3.2, 2.8)
NOBODY = (0, 0, 0, 0)


def case_mix(quarter=Q, month="2025-07"):
    """An index of 1.5 against 1.25, so that case-mix hours are 1.2 x the nation's reported."""
    figures = {"reported": hours(0.5, 4, 3.5), "case_mix": NATIONAL, "case_mix_index": exact(1.25)}
    return CaseMixIndex(**about(quarter), index=exact(1.5)), nation(month, **figures)


def own(month, *events, stated=NONE_STATED, under=None):
    record, context, rules = at(month, *events, under=under)
    return with_own_hours(stated, record.staffing.filings, record, context, rules)


def filed(event):
    return filed_quarter(filings(event), Q, edition("2025-07").submissions)


def test_the_quarter_that_is_due_replaces_stated_hours_and_keeps_stated_turnover():
    quarter, turnover = daily(Q, known_on=date(2025, 7, 1)), stated_turnover("2025-07", total=40)
    stated = STATED._replace(turnover=turnover, turnover_events=(98,))
    assert own("2025-07", quarter, *case_mix(), daily("2024Q4"), stated=stated) == StaffingInputs(
        StaffingHours(
            ccn=HOME,
            date=date(2025, 3, 31),
            known_on=date(2025, 7, 1),
            quarter=Q,
            reported=hours(0.8, 4, 3),
            aide=exact(2.5),
            weekend_aide=exact(2),
            case_mix=hours(0.6, 4.8, 4.2),
        ),
        turnover,
        NATIONAL,
        notes=("a note",),
        hours_events=(1, 2, 3),
        turnover_events=(98,),
        filed=filed(quarter),
        case_mix_from="2025Q1, by a PDPM nursing index of 1.50000 as published, "
        "against the nation's 1.25",
    )


def test_a_missed_quarter_has_one_star_and_needs_no_case_mix():
    missed = StaffingHours(**about(Q), one_star="no_submission")
    assert own("2025-09", no_submission(Q), *case_mix()) == StaffingInputs(
        missed, hours_events=(1,), filed=filed(no_submission(Q))
    )


def test_the_one_star_ends_with_the_refreshes_that_rate_its_quarter():
    ended = "the one star for missing 2025Q1 has ended; this refresh rates 2025Q2"
    assert own("2025-10", no_submission(Q), stated=STATED) == STATED._replace(
        notes=("a note", ended)
    )


def test_the_latest_quarter_stands_in_for_the_one_that_is_due():
    found = own("2025-10", daily("2024Q4"), daily(Q), census("2025Q2"), *case_mix())
    assert found.filed.quarter == Q
    assert found.notes == (
        "this refresh rates 2025Q2; 2025Q1, the ledger's latest, stands in for it",
    )


def test_a_quarter_that_is_not_yet_due_waits():
    assert own("2025-06", daily(Q), stated=STATED) == STATED


def test_a_quarter_that_cms_passed_over_is_told():
    kept = "CMS kept the hours of 2023Q3 at this refresh, and did not use 2023Q4's"
    found = own("2024-04", daily("2023Q4"), daily("2024Q1"), stated=STATED)
    assert found == STATED._replace(notes=("a note", kept))
    assert own("2024-04", daily("2023Q4"), daily("2023Q3")).filed.quarter == "2023Q3"


def no_census(quarter):
    return f"{quarter} has hours but no census; MDS records or a census sheet would give it"


def test_the_latest_uploads_without_a_census_are_kept_to_be_shown():
    uploads = payroll(Q), payroll(Q, {"late": 7}, merge=True)
    stated = StaffingInputs(notes=("a note", NO_HOURS))
    assert own("2025-07", payroll("2024Q4"), *uploads, stated=stated) == StaffingInputs(
        notes=("a note", no_census(Q)), uncounted=uploads
    )


def test_a_late_upload_is_not_among_those_shown():
    events = payroll(Q), payroll(Q, {"late": 7}), accepted(Q, "2025-05-16", upload=2)
    assert own("2025-07", *events).uncounted == (payroll(Q),)


def test_an_earlier_quarter_stands_in_for_one_without_a_census():
    found = own("2025-10", daily(Q), payroll("2025Q2"), *case_mix())
    assert (found.filed.quarter, found.uncounted) == (Q, (payroll("2025Q2"),))
    assert found.notes[0] == no_census("2025Q2")


@pytest.mark.parametrize(
    ("released", "used"),
    [
        (release("2025-09", "hours"), True),
        (release("2025-10", "hours"), False),
        (release("2025-09", "staffing", star=3), True),
        (release("2025-10", "staffing", star=3), False),
        (release("2025-10", "staffing"), True),  # CMS rated nothing
        (release("2025-10", "citations", star=3), True),
    ],
)
def test_a_release_of_a_later_quarter_beats_the_homes_own(released, used):
    assert (own("2025-10", daily(Q), released, stated=STATED) != STATED) == used


def test_a_home_that_is_empty_at_weekends_is_told_so():
    found = own("2025-07", daily(Q, weekends=NOBODY), *case_mix())
    assert found.notes == ("no weekend day had residents, so there are no weekend hours to score",)
    assert found.hours.excluded is False


def test_a_home_that_is_always_empty_is_excluded():
    found = own("2025-07", daily(Q, NOBODY, NOBODY), *case_mix())
    assert (found.hours.excluded, found.notes) == (True, ())


def test_a_provisional_census_is_told():
    assert own("2025-07", payroll(Q), census(Q, provisional=True), *case_mix()).notes == (
        "the census is provisional: the MDS records may not cover all of the quarter, "
        "so the star is an estimate",
    )


def test_an_earlier_quarters_case_mix_is_marked_and_its_note_passed_on():
    found = own("2025-07", daily(Q), *case_mix("2024Q4"))
    assert (found.old_case_mix, found.thin_case_mix) == (True, False)
    assert found.case_mix_from.startswith("2024Q4, by a PDPM")
    assert found.notes == (
        "the ledger has no case mix for 2025Q1; that of 2024Q4 stands in, "
        "so the star is an estimate",
    )


def test_a_case_mix_of_few_resident_days_is_marked():
    _, averages = case_mix()
    found = own("2025-07", daily(Q), census(Q, pdpm={"PA1": 90}), averages)
    assert (found.old_case_mix, found.thin_case_mix) == (False, True)


@pytest.mark.parametrize(
    ("known", "repeated", "source"),
    [("2025-07", [], Q), ("2025-04", [], "2024Q4"), ("2025-04", [release("2025-07", "hours")], Q)],
)
def test_providerinfo_lends_the_case_mix_of_the_quarter_that_it_last_rated(known, repeated, source):
    published = stated_hours(known, "release", (0.4, 2, 1.5), adjusted=hours(0.5, 3, 2))
    found = own("2025-07", daily(Q), published, *repeated)
    assert found.case_mix_from == f"{source}, from CMS's ProviderInfo"
    assert found.hours.adjusted == hours(1, 6, 4)  # the home's hours are twice those published


@pytest.mark.parametrize(
    ("idle", "under", "one_star"),
    [(3, None, None), (4, None, "no_rn"), (6, "2019-03", None), (7, "2019-03", "no_rn")],
)
def test_days_without_an_rn_bring_one_star(idle, under, one_star):
    assert own("2025-07", daily(Q, idle=idle), under=under).hours.one_star == one_star


@pytest.mark.parametrize(
    ("month", "cms_said", "one_star"),
    [
        ("2025-07", "audit", "audit"),
        ("2025-07", "no_submission", "no_submission"),
        ("2025-07", "no_rn", None),  # which the hours themselves can show
        ("2025-06", "audit", None),  # of the quarter before
    ],
)
def test_cmss_one_star_stays_where_the_hours_cannot_gainsay_it(month, cms_said, one_star):
    published = stated_hours(month, "release", one_star=cms_said)
    assert own("2025-07", daily(Q), published).hours.one_star == one_star


@pytest.mark.parametrize(
    ("typed", "origin", "quarter_known", "typed_wins"),
    [
        ("2025-06", "user", date(2025, 4, 20), False),  # the quarter counted from July
        ("2025-07", "user", date(2025, 4, 20), True),
        ("2025-07", "user", date(2025, 7, 2), False),  # from August, when it was known
        ("2025-08", "user", date(2025, 7, 2), True),
        ("2025-08", "release", date(2025, 7, 2), False),
    ],
)
def test_typed_hours_beat_a_quarter_that_counted_by_then(typed, origin, quarter_known, typed_wins):
    stated = StaffingInputs(stated_hours(typed, origin), hours_events=(2,))
    found = own("2025-08", daily(Q, known_on=quarter_known), stated.hours, stated=stated)
    assert found.hours.reported == (hours(1, 5, 4) if typed_wins else hours(0.8, 4, 3))
    assert (found == stated) == typed_wins


def test_typed_hours_that_are_out_of_date_beat_nothing():
    assert own("2025-07", daily(Q), stated_hours("2025-07")).hours.reported == hours(0.8, 4, 3)


def test_hours_typed_for_the_quarter_itself_keep_its_working():
    events, typed = (daily(Q), *case_mix()), stated_hours("2025-07", quarter=Q)
    found = own("2025-07", *events, typed, stated=StaffingInputs(typed))
    assert found == own("2025-07", *events)._replace(hours=typed, hours_events=(1, 2, 3, 4))


def test_before_cms_rated_pbj_hours_the_latest_are_told():
    earlier = daily("2017Q1", days=(900, 1, 1, 3))
    submitted = filings(daily("2017Q2"), accepted("2017Q2", "2017-07-20"), earlier)
    told = (
        "PBJ hours were not yet rated; in 2017Q2 they were 0.80000 RN "
        "and 4.00000 total nurse hours a resident day"
    )
    found = with_unrated_hours(STATED, submitted, edition("2018-01"))
    assert found == STATED._replace(notes=("a note", told))


@pytest.mark.parametrize(
    "submitted", [Filings(), filings(census("2017Q2")), filings(payroll("2017Q2"))]
)
def test_unrated_hours_need_both_hours_and_a_census_to_be_told(submitted):
    assert with_unrated_hours(STATED, submitted, edition("2018-01")) == STATED
