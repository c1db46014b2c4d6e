"""Which of a home's staffing events a refresh scores."""

from datetime import date

import pytest
from attrs import evolve

from fivestar.events.staffing import OscarStaffing, StaffingHours
from fivestar.projections.facts.context import Population
from fivestar.projections.staffing.gather import gather
from fivestar.projections.staffing.inputs import StaffingInputs
from fivestar.projections.staffing.score import assess
from support.events import HOME
from support.staffing import (
    at,
    audit,
    daily,
    hours,
    nation,
    no_submission,
    release,
    stated_hours,
    stated_turnover,
)

NO_HOURS = StaffingInputs(
    notes=("no staffing hours for this quarter; CMS's ProviderInfo file would supply them",)
)
NATIONAL = hours(0.5, 3.5, 3)


def gathered(month, *events, under=None):
    return gather(*at(month, *events, under=under))


def test_without_hours_nothing_is_scored():
    assert gathered("2025-07", stated_turnover("2025-07", total=40)) == NO_HOURS


def test_stated_hours_alone():
    stated = stated_hours("2025-07")
    assert gathered("2025-07", stated) == StaffingInputs(stated, hours_events=(1,))


def test_stated_hours_with_turnover_and_the_nations_case_mix():
    stated, turnover = stated_hours("2025-07"), stated_turnover("2025-07", total=40)
    averages = nation("2025-07", case_mix=NATIONAL), nation("2025-07", "WY", case_mix=hours(9, 9))
    assert gathered("2025-07", turnover, stated, *averages) == StaffingInputs(
        stated, turnover, NATIONAL, hours_events=(2,), turnover_events=(1,)
    )


@pytest.mark.parametrize(
    ("month", "adjusted", "national"),
    [
        ("2025-06", 4, None),
        ("2025-07", 4, NATIONAL),
        ("2025-09", 4, NATIONAL),
        ("2025-10", 4, None),
        ("2025-06", None, NATIONAL),
        ("2025-10", None, NATIONAL),
    ],
)
def test_another_quarters_national_hours_serve_only_if_cms_adjusted_none(month, adjusted, national):
    stated = stated_hours("2025-08", adjusted=hours(total=adjusted))
    assert gathered("2025-11", stated, nation(month, case_mix=NATIONAL)).national == national


@pytest.mark.parametrize(
    ("stated", "again", "notes"),
    [
        ("2025-06", [], ("the turnover is that of 2025-06, and stands in for this quarter's",)),
        ("2025-07", [], ()),
        ("2025-04", [release("2025-07", "turnover")], ()),
    ],
)
def test_turnover_of_an_earlier_quarter_than_the_hours_says_so(stated, again, notes):
    turnover = stated_turnover(stated, "release", rn=10, total=42, administrators=0)
    typed = stated_hours("2025-08", adjusted=hours(0.7, 4, 4.5))
    record, context, edition = at("2025-08", turnover, *again, typed)
    assert assess(gather(record, context, edition), edition).notes == notes


def test_the_quarters_own_national_hours_beat_later_ones():
    averages = nation("2025-07", case_mix=NATIONAL), nation("2025-10", case_mix=hours(9, 9))
    assert gathered("2025-10", stated_hours("2025-07"), *averages).national == NATIONAL


def test_hours_that_a_later_release_repeats_go_with_its_quarter():
    stated = stated_hours("2025-04", "release", adjusted=hours(1, 4))
    again = release("2025-07", "hours", "staffing", star=3)
    found = gathered("2025-07", stated, again, nation("2025-07", case_mix=NATIONAL))
    assert found == StaffingInputs(stated, national=NATIONAL, hours_events=(1,))


@pytest.mark.parametrize(
    ("month", "star", "current"),
    [("2025-09", 3, True), ("2025-10", 3, False), ("2025-10", None, True)],
)
def test_hours_are_out_of_date_once_cms_has_rated_a_later_quarter(month, star, current):
    stated = stated_hours("2025-07")
    found = gathered(month, stated, release(month, "staffing", star=star))
    assert found == (StaffingInputs(stated, hours_events=(1,)) if current else NO_HOURS)


@pytest.mark.parametrize(
    ("stated", "one_star"),
    [
        (stated_hours("2025-07", reported=(0, 4, 4)), "no_rn"),
        (stated_hours("2025-07", reported=(0.001, 4, 4)), None),
        (stated_hours("2025-07", reported=(None, 4, 4)), None),
        (stated_hours("2025-07", reported=(0, 4, 4), one_star="audit"), "audit"),
        (stated_hours("2025-07", "release", reported=(0, 4, 4)), None),  # CMS's footnote says
    ],
)
def test_typed_rn_hours_of_zero_mean_days_without_an_rn(stated, one_star):
    assert gathered("2025-07", stated).hours == evolve(stated, one_star=one_star)


@pytest.mark.parametrize(("idle", "one_star"), [(0, "no_rn"), (3, None)])
def test_a_quarter_that_lists_its_days_without_an_rn_is_believed(idle, one_star):
    quarter = daily("2025Q1", (30, 0, 1, 3), (10, 0, 1, 3), idle)
    assert gathered("2025-07", quarter).hours.one_star == one_star


@pytest.mark.parametrize("quarter", [daily("2025Q1", idle=3), no_submission("2025Q1")])
def test_a_quarters_days_say_nothing_of_hours_typed_over_it(quarter):
    typed = stated_hours("2025-07", reported=(0, 4, 4), quarter="2025Q1")
    assert gathered("2025-07", quarter, typed).hours.one_star == "no_rn"


@pytest.mark.parametrize(
    ("month", "kind", "penalty"),
    [
        ("2025-09", "pbj", {"audit_lifts": "2025-10", "audit_events": (2,)}),
        ("2025-10", "pbj", {}),
        ("2025-09", "schizophrenia", {}),
    ],
)
def test_a_failed_audit_is_an_input_for_three_months(month, kind, penalty):
    stated = stated_hours("2025-07")
    found = gathered(month, stated, audit("2025-07", kind))
    assert found == StaffingInputs(stated, hours_events=(1,), **penalty)


@pytest.mark.parametrize(("month", "gap"), [("2022-06", None), ("2022-07", "invalid")])
def test_turnover_is_worked_out_only_where_it_earns_points(month, gap):
    turnover = gathered(month, audit("2022-01", quarter="2021Q2")).turnover
    assert (turnover and turnover.total_gap) == gap


@pytest.mark.parametrize(
    ("month", "under", "rated"),
    [
        ("2018-03", None, False),
        ("2018-04", None, True),
        ("2018-04", "2018-03", False),
        ("2018-03", "2018-04", False),
    ],
)
def test_pbj_hours_are_rated_only_if_both_the_month_and_the_rules_have_them(month, under, rated):
    found = gathered(month, daily("2017Q3"), under=under)
    assert (found.filed is not None) == rated
    assert found.notes[-1].startswith("PBJ hours were not yet rated") != rated


def test_an_audit_from_before_pbj_hours_were_rated_does_nothing():
    assert gathered("2018-03", audit("2018-03", quarter="2017Q3")) == NO_HOURS


SURVEYED = {"ccn": HOME, "date": date(2008, 11, 5), "reported": hours(0.4, 3)}
OSCAR = OscarStaffing(**SURVEYED, expected=hours(0.8, 4), unreliable=True)
AS_HOURS = StaffingHours(**SURVEYED, case_mix=hours(0.8, 4), excluded=True)
MEAN = "national hours are the mean of the ledger's homes; an averages event would give CMS's"


def test_the_method_of_2008_rates_oscar_hours_alone():
    assert gathered("2009-01", stated_hours("2009-01")) == StaffingInputs(
        notes=("these rules rate OSCAR hours, and the ledger has none for this home",)
    )


def test_oscar_hours_are_adjusted_by_the_nations_reported_hours():
    assert gathered("2009-01", OSCAR, nation("2009-01", reported=NATIONAL)) == StaffingInputs(
        AS_HOURS, national=NATIONAL, hours_events=(1, 2)
    )


@pytest.mark.parametrize("reported", [None, hours(rn=0.6), hours(total=3.8)])
@pytest.mark.parametrize("mean", [None, NATIONAL])
def test_without_both_national_figures_the_ledgers_mean_stands_in(reported, mean):
    averages = [nation("2009-01", reported=reported)] if reported else []
    record, context, rules = at("2009-01", OSCAR, *averages)
    context.population = mean and Population(mean, {}, {})
    assert gather(record, context, rules) == StaffingInputs(
        AS_HOURS, national=mean, hours_events=(1,), notes=(MEAN,)
    )
