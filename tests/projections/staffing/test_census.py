"""Who is in the home on each day, and in which group: the Staffing chapter of October 2022."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.projections.staffing.census import Assessment, Tally

# Days are counted from here. The quarters start on days 0, 90, 181, 273, 365, 456 and 547.
START = date(2023, 1, 1)


def record(day, kind="assessment", entered=None, **more):
    if kind == "admission":
        kind, more = "assessment", more | {"admission": True}
    entered = None if entered is None else START + timedelta(entered)
    return Assessment(START + timedelta(day), kind, entered, **more)


def tally(*residents):
    return Tally(residents, 150)


def present(*records):
    """The days on which one resident is in the census."""
    counts = tally([record(*each) for each in records]).residents
    assert set(counts.values()) <= {1}
    return sorted((day - START).days for day in counts)


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ([(0, "entry"), (3, "discharge")], [0, 1, 2]),
        ([(0, "entry"), (2, "death"), (4, "assessment")], [0, 1]),
        ([(0, "entry"), (2, "discharge"), (5, "entry"), (7, "death")], [0, 1, 5, 6]),
        ([(0, "entry"), (0, "discharge")], []),
        ([(0, "entry"), (2, "entry"), (2, "discharge"), (4, "death")], [0, 1, 2, 3]),
        ([(0, "entry")], range(150)),
        ([(0, "entry"), (90, "assessment", 0)], range(240)),
        ([(0, "entry"), (200, "assessment", 0), (202, "death")], [*range(150), 200, 201]),
        ([(0, "entry"), (200, "discharge", 0)], range(150)),
        # With no entry record, the admission assessment has the day of entry.
        ([(0, "entry"), (1, "discharge"), (9, "admission", 7), (10, "death")], [0, 7, 8, 9]),
        # No other record re-admits, nor the late admission assessment of the stay that ended.
        ([(0, "entry"), (1, "discharge"), (9, "assessment", 7)], [0]),
        ([(0, "entry"), (4, "discharge"), (5, "admission", 0)], [0, 1, 2, 3]),
        # A discharge more than a year before the quarter is not among the records that CMS reads.
        ([(0, "entry"), (1, "discharge"), (460, "assessment"), (461, "death")], [0, 460]),
        ([(0, "entry"), (1, "discharge"), (455, "assessment")], [0]),
        # Out, back and out again; in, out and back.
        ([(0, "entry"), (2, "discharge"), (2, "entry"), (2, "discharge")], [0, 1]),
        ([(0, "entry"), (2, "entry"), (2, "discharge", 2)], [0, 1]),
        ([(0, "entry"), (0, "discharge", 0), (0, "entry"), (2, "death")], [0, 1]),
        # Back on the day of a discharge, by the entry date of an admission assessment or its own.
        ([(0, "entry"), (2, "discharge"), (4, "admission", 2), (5, "death")], range(5)),
        ([(0, "entry"), (2, "discharge"), (4, "admission"), (5, "death")], [0, 1, 4]),
        # So has a discharge, and an entry on its day is then a return.
        ([(3, "discharge", 1)], [1, 2]),
        ([(3, "discharge", 1), (3, "entry"), (5, "death")], [1, 2, 3, 4]),
        ([(3, "discharge"), (3, "entry")], []),
        # A death ends all, even after a discharge.
        ([(0, "entry"), (2, "discharge"), (4, "death"), (6, "entry")], [0, 1]),
        # A record that re-admits nobody does not hide a later one that does.
        ([(0, "entry"), (1, "discharge"), (3, "assessment"), (5, "entry"), (6, "death")], [0, 5]),
        # An entry date is believed for 150 days back, and never ahead.
        ([(150, "death", 0)], range(150)),
        ([(151, "death", 0)], []),
        ([(3, "assessment", 4), (5, "death")], [3, 4]),
        ([(3, "assessment", 2), (3, "assessment", 1), (4, "death")], [1, 2, 3]),
        # On the 150th day the resident has left, so a discharge and an entry cancel out.
        ([(0, "entry"), (149, "entry"), (149, "discharge"), (151, "death")], range(151)),
        ([(0, "entry"), (150, "entry"), (150, "discharge"), (151, "death")], range(150)),
    ],
)
def test_who_is_in_the_home(records, expected):
    assert present(*records) == present(*reversed(records)) == list(expected)


@given(
    st.dictionaries(
        st.integers(0, 360),
        st.sampled_from(["entry", "admission", "assessment", "discharge"]),
        max_size=8,
    )
)
def test_the_census_agrees_with_asking_of_each_day(records):
    def resides(day):
        so_far = sorted(earlier for earlier in records if earlier <= day)
        moves = [records[earlier] for earlier in so_far if records[earlier] != "assessment"]
        return bool(so_far) and moves[-1:] != ["discharge"] and day - so_far[-1] < 150

    assert present(*records.items()) == list(filter(resides, range(700)))


def test_residents_add_up():
    found = tally(
        [record(0, "entry"), record(2, "death")], [record(1, "entry"), record(2, "death")]
    )
    assert found.residents == {START: 1, START + timedelta(1): 2}


SYSTEMS = pytest.mark.parametrize("system", ["rug_iv", "pdpm"])  # both have ES3 and PA1


def days_by_group(system, *records):
    """Of one resident, whose records are each a day and a group."""
    found = tally([record(day, **{system: group}) for day, group in records])
    assert not (found.pdpm if system == "rug_iv" else found.rug_iv)
    assert found.from_items.total() == 0
    return getattr(found, system)


@SYSTEMS
def test_a_day_has_the_group_of_the_latest_record_that_was_grouped(system):
    found = days_by_group(system, (80, "PA1"), (85, None), (93, "ES3"), (100, ""))
    assert found == {"2023Q1": {"PA1": 10}, "2023Q2": {"PA1": 3, "ES3": 7}}


@SYSTEMS
def test_an_entry_record_leaves_the_group_as_it_was(system):
    records = [record(0, **{system: "PA1"}), record(2, "discharge"), record(5, "entry")]
    assert getattr(tally([*records, record(8, "death")]), system) == {"2023Q1": {"PA1": 2 + 3}}


@SYSTEMS
def test_a_group_lasts_a_year(system):
    found = days_by_group(system, (1, "ES3"), (120, None), (240, None), (360, None))
    assert (found["2023Q4"], found["2024Q1"]) == ({"ES3": 92}, {"ES3": 1})


@SYSTEMS
@pytest.mark.parametrize("other", [None, "", "ES3"])
def test_two_records_of_one_day_give_the_same_group_in_either_order(system, other):
    records = [(0, "PA1"), (0, other), (2, "")]
    assert days_by_group(system, *records) == {"2023Q1": {"PA1": 2}}
    assert days_by_group(system, *reversed(records)) == {"2023Q1": {"PA1": 2}}


def test_days_whose_group_was_worked_out_are_counted():
    found = tally([record(87, pdpm="PA1", from_items=True), record(92, pdpm="PA1")])
    assert +found.from_items == {"2023Q1": 3, "2023Q2": 2}


@pytest.mark.parametrize(
    ("records", "days"),
    [
        ([record(0, "entry")], {"2023Q1": 14}),
        ([record(80, "entry")], {"2023Q1": 10, "2023Q2": 4}),
        ([record(0, "entry"), record(5)], {"2023Q1": 14}),
        ([record(0, "entry"), record(5, rug_iv="PA1")], {"2023Q1": 5}),
        ([record(0, "entry"), record(5, pdpm="PA1")], {"2023Q1": 5}),
        ([record(0, "entry"), record(5, "discharge"), record(6, "entry")], {"2023Q1": 5 + 14}),
    ],
)
def test_a_stay_may_await_its_group_for_fourteen_days(records, days):
    assert tally(records).awaiting == days


def test_a_resident_is_overdue_if_a_quarter_ends_over_106_days_after_the_last_record():
    on_time, late = [record(180 - 106)], [record(180 - 107)]
    assert +tally(on_time, late, late).overdue == {"2023Q2": 2}


@pytest.mark.parametrize(
    ("records", "days"),
    [
        ([(0, "entry")], {}),
        ([(200, "admission")], {}),
        ([(200, "assessment", 200)], {}),
        ([(200, "assessment", 200), (200, "discharge")], {}),  # one of them dates the entry
        ([(200, "assessment", 100)], {}),  # those days are in the census
        ([(200, "assessment")], {"2023Q2": 73, "2023Q3": 19}),  # 92 since the last was due
        ([(200, "assessment", 40)], {"2023Q1": 50, "2023Q2": 91, "2023Q3": 19}),
        ([(200, "admission", 40)], {"2023Q1": 50, "2023Q2": 91, "2023Q3": 19}),
        ([(0, "entry"), (160, "assessment", 0)], {"2023Q2": 10}),  # since the 150th day
        # No further back than the year that CMS reads.
        ([(365, "assessment", -9)], {"2023Q1": 90, "2023Q2": 91, "2023Q3": 92, "2023Q4": 92}),
    ],
)
def test_a_routine_record_implies_earlier_days_that_no_record_shows(records, days):
    first, second = [record(0, "entry")], [record(*each) for each in records]
    assert tally(first, second).unseen == {quarter: {1: count} for quarter, count in days.items()}
