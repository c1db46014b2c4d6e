"""Workers who changed ID, and a quarter's hours summed. Hours are in hundredths."""

from datetime import date

from fivestar.projections.staffing.payroll import latest_ids, linked, totals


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
