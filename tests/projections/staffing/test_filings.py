"""What a quarter's submissions come to. 2025Q1 has 90 days, 26 at weekends, and is due 15 May."""

from datetime import date

import pytest

from fivestar.events.staffing import Hours
from fivestar.projections.staffing.filings import Filed, census_of, filed_quarter, uploads_of
from support.staffing import (
    accepted,
    census,
    daily,
    edition,
    exact,
    filings,
    hours,
    no_submission,
    payroll,
    worked,
)

Q = "2025Q1"
RULES = edition("2025-07").submissions
EXCLUSIONS = edition("2025-07").staffing.exclusions
KNOWN = date(2025, 7, 1)
TWENTY = " ".join(["20"] * 90)


def filed(*events):
    return filed_quarter(filings(*events), Q, RULES)


def test_a_quarter_with_no_hours_and_no_word_of_missing_them_is_not_filed():
    assert filed(daily("2024Q4")) is None
    assert filed(census(Q)) is None
    assert filed(accepted(Q, "2025-05-15")) is None


def test_the_daily_file_gives_hours_a_resident_day():
    assert filed(census(Q, provisional=True), daily(Q, idle=1, known_on=KNOWN))._asdict() == {
        "quarter": Q,
        "totals": (worked(900, 0.8, 0.7, 2.5), worked(260, 0.5, 0.5, 2), (date(2025, 1, 1),)),
        "missed": None,
        "events": (2,),
        "known_on": KNOWN,
        "provisional": False,  # it has a census of its own
        "reported": hours(0.8, 4, 3),
        "aide": 2.5,
        "weekend_aide": 2,
    }


@pytest.mark.parametrize("provisional", [False, True])
def test_uploads_in_force_are_divided_by_the_census(provisional):
    found = filed(
        payroll(Q, {"wiped": 7}),
        payroll(Q),
        census(Q, provisional=provisional),
        payroll(Q, {"director": 5}, merge=True, known_on=KNOWN),
    )
    # For ten residents: two RNs, an LPN and three aides, at eight hours each.
    assert found == Filed(
        Q,
        (worked(900, 1.6, 0.8, 2.4), worked(260, 1.6, 0.8, 2.4), ()),
        events=(2, 4, 3),
        known_on=KNOWN,
        provisional=provisional,
        reported=hours(1.6, 4.8, 4.8),
        aide=exact(2.4),
        weekend_aide=exact(2.4),
    )


def test_uploads_without_a_census_have_no_figures():
    assert filed(payroll(Q)) == (Q, None, None, (), date.min, False, Hours(), None, None)


@pytest.mark.parametrize(
    ("events", "used", "total"),
    [
        ([payroll(Q), census(Q), daily(Q)], (3,), 4),
        ([daily(Q), daily(Q, days=(900, 1, 1, 3))], (2,), 5),
        ([daily(Q, census=TWENTY), payroll(Q)], (2, 1), 2),  # 40 hours for 20 residents
        ([daily(Q), payroll(Q)], (1,), 4),  # no census to divide the upload by
    ],
)
def test_the_last_hours_that_have_a_census_count(events, used, total):
    found = filed(*events)
    assert (found.events, found.reported.total) == (used, total)


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([daily(Q), payroll(Q)], None),
        ([census(Q, 7), census(Q, 8), daily(Q)], (2, (8,) * 90, False)),
        ([census(Q, 7), daily(Q, census=TWENTY)], (2, [20] * 90, False)),
        ([census(Q, 7), census(Q, 8, provisional=True)], (1, (7,) * 90, False)),
        ([daily(Q, census=TWENTY), census(Q, provisional=True)], (1, [20] * 90, False)),
        ([census(Q, n, provisional=True) for n in (8, 7)], (2, (7,) * 90, True)),
    ],
)
def test_the_last_census_counts_but_a_provisional_one_displaces_no_whole_one(events, expected):
    assert census_of(filings(*events), Q) == expected


def test_no_submission_outweighs_any_hours():
    events = no_submission(Q), no_submission(Q), no_submission(Q, known_on=KNOWN)
    assert filed(*events, daily(Q), accepted(Q, "2025-05-01")) == Filed(
        Q, missed="no PBJ data were submitted", events=(3,), known_on=KNOWN
    )


@pytest.mark.parametrize(
    ("receipts", "cited"),
    [
        ([accepted(Q, "2025-05-16")], 2),
        ([accepted(Q, "2025-06-01"), accepted(Q, "2025-05-16")], 3),
        ([accepted(Q, "2025-05-16", upload=1)], 2),  # the only upload
    ],
)
def test_a_quarter_first_accepted_after_the_deadline_is_missed(receipts, cited):
    why = "the data were accepted on 2025-05-16, after the deadline of 2025-05-15"
    assert filed(payroll(Q), *receipts) == Filed(
        Q, missed=why, events=(cited,), known_on=date(2025, 5, 16)
    )


@pytest.mark.parametrize(
    ("receipts", "uploads"),
    [
        ([], [1, 2]),
        ([accepted(Q, "2025-05-15")], [1, 2]),
        ([accepted(Q, "2025-06-01"), accepted(Q, "2025-05-15")], [1, 2]),
        ([accepted(Q, "2025-05-15", upload=2)], [1, 2]),
        ([accepted(Q, "2025-05-16", upload=2)], [1]),
    ],
)
def test_only_the_upload_that_came_late_is_set_aside(receipts, uploads):
    events = payroll(Q), payroll(Q, {"late": 7}, merge=True), census(Q), *receipts
    assert [entry.seq for entry in uploads_of(filings(*events), Q, RULES)] == uploads
    assert filed(*events).events == (*uploads, 3)


def test_the_daily_file_is_no_upload():
    assert uploads_of(filings(daily(Q)), Q, RULES) == []


NOBODY = (0, 0, 0, 0)


def test_days_without_residents_give_no_hours_a_resident_day():
    found = filed(daily(Q, weekends=NOBODY))
    assert (found.reported, found.aide, found.weekend_aide) == (hours(0.8, 4), 2.5, None)


@pytest.mark.parametrize(
    ("events", "why"),
    [
        ([daily(Q)], None),
        ([payroll(Q)], None),  # cannot be checked
        ([no_submission(Q)], "no PBJ data were submitted"),
        ([daily(Q, NOBODY, NOBODY)], "the census has no residents"),
        ([daily(Q, days=(900, 1, 1, 6))], "aide hours of 6.00000 are above 5.25"),
        ([daily(Q, weekends=(260, 1, 1, 6))], "aide hours on weekends of 6.00000 are above 5.25"),
        ([payroll(Q), census(Q, 2)], "total hours of 20.00000 are above 12"),
        ([payroll(Q), census(Q, 2, provisional=True)], None),  # residents may be missing
    ],
)
def test_why_a_quarter_is_invalid(events, why):
    assert filed(*events).invalid(EXCLUSIONS) == why
