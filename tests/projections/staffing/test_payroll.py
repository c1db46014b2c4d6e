"""Uploads merged, workers who changed ID, and a quarter's hours summed. Hours are in hundredths."""

from datetime import date

import pytest

from fivestar.events.submissions import Payroll, Worked
from fivestar.projections.staffing.payroll import in_force, latest_ids, linked, merged, totals
from support.staffing import about, exact


def upload(*shifts, merge=False, source="xml"):
    return Payroll(**about("2024Q3"), source=source, merge=merge, shifts=shifts)


@pytest.mark.parametrize(
    ("given", "first"),
    [
        ([], 0),
        (["replace", "merge", "merge"], 0),
        (["merge", "merge"], 0),
        (["replace", "merge", "replace", "merge"], 2),
        (["detail", "merge", "merge"], 1),  # XML's workers are not those of CMS's file
    ],
)
def test_uploads_count_from_the_last_that_replaced_the_quarter(given, first):
    uploads = [
        upload(str(n), merge=how == "merge", source="employee_detail" if how == "detail" else "xml")
        for n, how in enumerate(given)
    ]
    assert in_force(uploads) == uploads[first:]


def test_a_merge_overwrites_a_workers_whole_day_and_adds_the_rest():
    uploads = [
        upload("wiped 7 0:800"),
        upload("a 7 0:800 1:750 2:700", "a 9 0:100 1:50", "b 10 0:600"),
        upload("a 5 1:400 3:300", "c 10 2:200", merge=True),
    ]
    assert merged(uploads) == {
        "a": {0: {7: 800, 9: 100}, 1: {5: 400}, 2: {7: 700}, 3: {5: 300}},
        "b": {0: {10: 600}},
        "c": {2: {10: 200}},
    }


def test_a_day_without_its_hours_is_not_passed_over():
    with pytest.raises(ValueError, match="shorter"):
        merged([upload("a 7 0:800 1")])


def test_a_chain_of_links_ends_at_the_latest_id():
    pairs = [("b", "c"), ("a", "b"), ("x", "y"), ("a", "c")]
    assert latest_ids(pairs) == {"a": "c", "b": "c", "c": "c", "x": "y", "y": "y"}


def test_hours_under_two_ids_on_one_day_are_added():
    hours = {"old": {0: {7: 400, 9: 100}, 1: {7: 800}}, "new": {0: {7: 300}}, "other": {0: {7: 1}}}
    assert linked(hours, {"old": "new"}) == {
        "new": {0: {7: 700, 9: 100}, 1: {7: 800}},
        "other": {0: {7: 1}},
    }


def test_only_days_with_residents_count():
    # 2024Q3 starts on a Monday. Jobs 7, 9 and 10 are RN, LPN and aide; 1 is no nurse.
    census = [10, 0, 0, 0, 20, 30, *[0] * 86]
    hours = {"a": {0: {7: 800}, 1: {7: 800}, 5: {9: 600}}, "b": {4: {1: 800}, 5: {10: 250}}}
    summed = totals(hours, "2024Q3", census)
    days, weekends = summed.all_days, summed.weekends
    assert (days.resident_days, days.rn, days.lpn, days.aide) == (60, 8, 6, 2.5)
    assert (weekends.resident_days, weekends.rn, weekends.lpn, weekends.aide) == (30, 0, 6, 2.5)
    assert summed.days_without_rn == (date(2024, 7, 5), date(2024, 7, 6))


def test_all_workers_and_jobs_of_a_kind_are_summed_and_sunday_is_a_weekend_day():
    hours = {f"w{job}": {6: {job: job * 100}, 7: {job: 1}} for job in range(4, 14)}
    summed = totals(hours, "2024Q3", [*[0] * 6, 10, 20, *[0] * 84])
    assert summed.weekends == Worked(10, 5 + 6 + 7, 8 + 9, 10 + 11 + 12)
    assert summed.all_days == Worked(30, exact(18.03), exact(17.02), exact(33.03))
    assert summed.days_without_rn == ()
