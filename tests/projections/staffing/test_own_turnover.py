"""Which turnover a refresh scores. July 2025 counts it over the six quarters to 2025Q1."""

from datetime import date

import pytest

from fivestar.events.staffing import Turnover
from fivestar.events.submissions import EmployeeLinks
from fivestar.projections.staffing.filings import Filed
from fivestar.projections.staffing.inputs import Counted, StaffingInputs
from fivestar.projections.staffing.own_turnover import with_own_turnover
from fivestar.projections.staffing.turnover import Count, Counts
from support.events import HOME
from support.staffing import (
    CREW,
    about,
    accepted,
    at,
    audit,
    census,
    daily,
    no_submission,
    payroll,
    release,
    stated_turnover,
)

SIX = ["2023Q4", "2024Q1", "2024Q2", "2024Q3", "2024Q4", "2025Q1"]
GIVEN = StaffingInputs(notes=("a note",))
RENAMED = {("new" if worker == "rn" else worker): job for worker, job in CREW.items()}
STRANGERS = {f"cms_{worker}": job for worker, job in CREW.items()}


def submitted(quarters=SIX, crew=CREW, **more):
    """Each quarter's upload, then its census: so the uploads have the odd numbers."""
    return [event for q in quarters for event in (payroll(q, crew, **more), census(q))]


def with_hours_of(quarter):
    return GIVEN._replace(filed=Filed(quarter))


def own(*events, month="2025-07", given=GIVEN):
    return with_own_turnover(given, *at(month, *events))


def needs(quarters):
    return f"turnover needs PBJ XML or employee detail for {quarters}"


def stands_in(year_end):
    return f"the turnover of the year to {year_end} stands in for a later year's"


def excluded(why, events):
    gaps = dict.fromkeys(["rn_gap", "total_gap", "administrators_gap"], "invalid")
    return GIVEN._replace(
        turnover=Turnover(ccn=HOME, date=date(2025, 3, 31), **gaps),
        turnover_events=events,
        counted=Counted("2025Q1", Counts(*[Count(gap="invalid", why=why)] * 3), events),
    )


def test_six_quarters_are_counted():
    leavers = {"director": 5, "aide4": 10, "aide5": 10, "deputy": 1}
    found = own(*submitted(SIX[:3], CREW | leavers), *submitted(SIX[3:]))
    assert found == GIVEN._replace(
        # One of two RNs left, and three of eight nurses.
        turnover=Turnover(ccn=HOME, date=date(2025, 3, 31), rn=50, total=37.5, administrators=1),
        turnover_events=(1, 3, 5, 7, 9, 11),
        counted=Counted("2025Q1", found.counted.counts, (1, 3, 5, 7, 9, 11)),
    )
    assert [count.spells for count in found.counted.counts] == [2, 8, 2]


def test_each_measure_keeps_its_own_gap():
    aides = {f"aide{n}": 10 for n in range(5)}
    assert own(*submitted(crew=aides)).turnover == Turnover(
        ccn=HOME, date=date(2025, 3, 31), total=0, rn_gap="too_few", administrators_gap="invalid"
    )


@pytest.mark.parametrize("quarter", ["2023Q4", "2025Q1"])
@pytest.mark.parametrize("outcome", ["failed", "unanswered"])
def test_an_audit_of_one_of_the_six_quarters_excludes_any_turnover(quarter, outcome):
    events = (
        stated_turnover("2025-07", total=40),
        audit("2025-07", quarter=quarter, outcome=outcome),
    )
    assert own(*events) == excluded(f"the PBJ data of {quarter} did not pass an audit", (2,))


@pytest.mark.parametrize(
    "about_what",
    [
        {"quarter": "2023Q3"},
        {"quarter": "2025Q2"},
        {"quarter": None},
        {"quarter": "2025Q1", "outcome": "passed"},
        {"quarter": "2025Q1", "kind": "schizophrenia"},
    ],
)
def test_other_audits_leave_turnover_alone(about_what):
    assert own(audit("2025-07", **about_what)) == GIVEN


def test_the_latest_invalid_quarter_excludes_turnover_though_others_are_lacking():
    events = no_submission("2023Q4"), daily("2024Q2", days=(900, 1, 1, 6)), daily("2025Q1")
    assert own(*events) == excluded("in 2024Q2, aide hours of 6.00000 are above 5.25", (2,))


def test_a_quarter_accepted_late_excludes_turnover():
    why = "in 2025Q1, the data were accepted on 2025-05-16, after the deadline of 2025-05-15"
    assert own(*submitted(), accepted("2025Q1", "2025-05-16")) == excluded(why, (13,))


def test_an_exclusion_holds_beside_the_hours_of_its_sixth_quarter_and_no_later():
    missed = no_submission("2025Q1")
    assert own(missed, given=with_hours_of("2025Q1")).turnover.total_gap == "invalid"
    assert own(missed, month="2025-10", given=with_hours_of("2025Q2")) == with_hours_of("2025Q2")


@pytest.mark.parametrize(
    ("events", "named"),
    [
        ([daily("2025Q1")], "2023Q4 to 2025Q1"),
        (submitted(SIX[1:]), "2023Q4"),
        ([*submitted(SIX[2:5]), daily("2025Q1")], "2023Q4, 2024Q1 and 2025Q1"),
    ],
)
def test_the_quarters_that_the_latest_count_lacks_are_named(events, named):
    assert own(*events) == GIVEN._replace(notes=("a note", needs(named)))


def test_quarters_without_a_whole_census_are_taken_to_be_valid():
    events = payroll(SIX[0]), payroll(SIX[1]), census(SIX[1], provisional=True), *submitted(SIX[2:])
    found = own(*events)
    taken = (
        "turnover takes the hours of 2023Q4 and 2024Q1 to be valid; "
        "it needs a whole census to check that"
    )
    assert (found.turnover.total, found.notes) == (0, ("a note", taken))


def test_merged_uploads_count_and_late_ones_do_not():
    director, late = payroll(SIX[1], {"director": 5}, merge=True), payroll(SIX[2], STRANGERS)
    found = own(*submitted(), director, late, accepted(SIX[2], "2025-01-01", upload=14))
    assert (found.turnover.rn, found.turnover_events) == (50, (1, 3, 13, 5, 7, 9, 11))


def test_pseudonyms_of_two_keys_cannot_be_matched():
    why = (
        "turnover cannot be counted: the six quarters' pseudonyms were made with different keys, "
        "as after an import; use `fivestar workers --key-from` and ingest the latest again, "
        "or else ingest all six and any link files"
    )
    found = own(*submitted(SIX[:5], key_id="one"), *submitted(SIX[5:], key_id="another"))
    assert found == GIVEN._replace(notes=("a note", why))


def test_pseudonyms_from_before_there_was_a_key_can_be_matched():
    assert own(*submitted(SIX[:5]), *submitted(SIX[5:], key_id="one")).turnover.total == 0


@pytest.mark.parametrize("change", [1, 3, 5])
def test_a_change_of_source_that_leaves_no_worker_in_common_is_not_counted(change):
    found = own(
        *submitted(SIX[:change]), *submitted(SIX[change:], STRANGERS, source="employee_detail")
    )
    why = (
        f"turnover cannot be counted from {SIX[change - 1]} into {SIX[change]}: XML and CMS's "
        "employee detail give workers different IDs, so use one for all six quarters"
    )
    assert found == GIVEN._replace(notes=("a note", why))


def test_a_change_of_source_with_workers_in_common_is_counted():
    found = own(*submitted(SIX[:3]), *submitted(SIX[3:], source="employee_detail"))
    assert found.turnover.total == 0


def test_new_ids_from_one_source_are_invalid_data():
    assert own(*submitted(SIX[:3]), *submitted(SIX[3:], STRANGERS)).turnover.total_gap == "invalid"


@pytest.mark.parametrize(("source", "left"), [("xml", 0), ("employee_detail", 100)])
def test_links_join_the_ids_of_xml_alone(source, left):
    found = own(
        *submitted(SIX[:3], source=source),
        *submitted(SIX[3:], RENAMED, source=source),
        EmployeeLinks(**about(SIX[3]), links={"rn": "new"}),
    )
    assert (found.turnover.rn, found.turnover_events) == (left, (1, 3, 5, 7, 9, 11, 13))


@pytest.mark.parametrize("later", [payroll("2025Q2"), census("2025Q2")])
def test_a_quarter_that_is_not_yet_due_is_passed_over(later):
    assert own(*submitted(), later) == own(*submitted())


def test_a_quarter_with_a_census_alone_is_passed_over():
    assert own(*submitted(), census("2025Q2"), month="2025-10") == own(*submitted())


def test_a_count_beside_the_hours_of_its_sixth_quarter_is_current():
    found = own(*submitted(), given=with_hours_of("2025Q1"))
    assert (found.old_turnover, found.notes) == (False, ("a note",))


def test_an_earlier_count_stands_in_and_says_what_the_latest_lacks():
    events = *submitted(), daily("2025Q2"), daily("2025Q3")
    found = own(*events, month="2026-01", given=with_hours_of("2025Q3"))
    assert (found.counted.last, found.old_turnover) == ("2025Q1", True)
    assert found.notes == ("a note", needs("2025Q2 and 2025Q3"), stands_in("2024Q4"))


@pytest.mark.parametrize(("hours", "stands"), [("2026Q1", True), ("2026Q2", False)])
def test_a_count_stands_in_for_four_quarters(hours, stands):
    found = own(*submitted(), month="2026-10", given=with_hours_of(hours))
    assert (found.turnover is not None) == stands


@pytest.mark.parametrize(
    ("origin", "month", "repeated", "stated_wins"),
    [
        ("release", "2025-09", [], False),  # of the same six quarters
        ("release", "2025-10", [], True),
        ("release", "2025-09", [release("2025-10", "turnover")], True),
        ("user", "2025-06", [], False),
        ("user", "2025-07", [], True),
    ],
)
def test_stated_turnover_wins_if_later_or_typed_since(origin, month, repeated, stated_wins):
    stated = stated_turnover(month, origin, total=40)
    found = own(*submitted(), stated, *repeated, month="2025-10")
    expected = GIVEN._replace(turnover=stated, turnover_events=(13,))
    assert found == (expected if stated_wins else own(*submitted()))


def test_published_turnover_of_the_same_quarters_needs_no_payrolls():
    stated, given = stated_turnover("2025-07", "release", total=40), with_hours_of("2025Q1")
    found = own(daily("2025Q1"), stated, given=given)
    assert found == given._replace(turnover=stated, turnover_events=(2,))


def test_published_turnover_stands_in_for_four_quarters():
    stated, given = stated_turnover("2024-07", "release", total=40), with_hours_of("2025Q1")
    assert own(daily("2025Q1"), stated, given=given) == given._replace(
        turnover=stated,
        turnover_events=(2,),
        old_turnover=True,
        notes=("a note", needs("2023Q4 to 2025Q1"), stands_in("2023Q4")),
    )


def test_published_turnover_that_is_older_still_is_dropped():
    stated, given = stated_turnover("2024-06", "release", total=40), with_hours_of("2025Q1")
    found = own(
        daily("2025Q1"), stated, given=given._replace(turnover=stated, turnover_events=(2,))
    )
    assert found == given._replace(notes=("a note", needs("2023Q4 to 2025Q1")))
