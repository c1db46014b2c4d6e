"""Turnover: the guide's definition at each boundary, and against a naive reading of it."""

from datetime import date, timedelta
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.projections.rules import Rulebook
from fivestar.projections.staffing.turnover import Count, Departure, count_turnover
from support.submissions import days, span, works

QUARTERS = ["2020Q4", "2021Q1", "2021Q2", "2021Q3", "2021Q4", "2022Q1"]  # the guide's example
ALL = span("2020-10-01", "2022-03-31")
STAYERS = [s for n in range(5) for s in works(f"stayer{n}", 10, ALL)] + works("boss", 1, ALL)


def count(shifts, month="2022-07"):
    payrolls = []
    for quarter in QUARTERS:
        index, payroll = {day: n for n, day in enumerate(days(quarter))}, {}
        for worker, day, job, hours in shifts:
            if day in index:
                payroll.setdefault(worker, {}).setdefault(index[day], {})[job] = round(hours * 100)
        payrolls.append(payroll)
    return count_turnover(QUARTERS, payrolls, Rulebook().edition(month).submissions)


def one(shifts, month="2022-07"):
    """The eligible spells and the departures of one nurse among five who stay."""
    total = count(STAYERS + shifts, month).total
    return total.spells - 5, len(total.departures)


def without(*workers):
    return [shift for shift in STAYERS if shift[0] not in workers]


def after(day, count):
    return date.fromisoformat(day) + timedelta(count)


@pytest.mark.parametrize(
    ("last_day", "hours", "expected"), [(89, 8, (1, 1)), (89, 7.99, (0, 0)), (90, 8, (0, 0))]
)
def test_eligibility_is_120_hours_in_90_days(last_day, hours, expected):
    earlier = works("x", 7, [after("2021-01-01", 5 * n) for n in range(14)])
    assert one([*earlier, ("x", after("2021-01-01", last_day), 7, hours)]) == expected


@pytest.mark.parametrize(("first", "spells"), [("2021-06-30", 1), ("2021-07-01", 0)])
def test_the_90_days_start_in_the_first_three_quarters(first, spells):
    assert one(works("x", 7, span(first, "2022-03-31"))) == (spells, 0)


@pytest.mark.parametrize(
    ("month", "gap", "expected"),
    [
        ("2024-06", 59, (1, 0)),
        ("2024-06", 60, (2, 1)),
        ("2024-07", 89, (1, 0)),
        ("2024-07", 90, (2, 1)),
    ],
)
def test_a_gap_ends_a_spell_and_a_return_starts_another(month, gap, expected):
    off = {after("2021-02-01", n) for n in range(gap)}
    assert one(works("x", 7, [day for day in ALL if day not in off]), month) == expected


@pytest.mark.parametrize(
    ("last", "left"), [("2020-12-30", 0), ("2020-12-31", 1), ("2021-12-30", 1), ("2021-12-31", 0)]
)
def test_the_gap_starts_in_the_year(last, left):
    assert one(works("x", 7, span("2020-10-01", last))) == (1, left)


def test_a_change_of_job_is_no_departure():
    assert one(works("x", 7, ALL[:200]) + works("x", 14, ALL[200:])) == (1, 0)


def test_hours_in_two_nursing_jobs_of_one_day_are_added():
    assert one(works("x", 7, ALL[100:115], 4) + works("x", 9, ALL[100:115], 4)) == (1, 1)


def test_days_listed_with_no_hours_are_no_work():
    assert one(works("x", 7, ALL[:200]) + works("x", 7, ALL[200:], 0)) == (1, 1)
    assert one(works("x", 7, ALL, 0)) == (0, 0)


def test_the_first_and_the_last_workday_bound_a_spell():
    lone_day_first = works("x", 7, [ALL[0], *ALL[61:200]])
    assert count(STAYERS + lone_day_first).rn == Count(1, (("x", ALL[61], ALL[199]),))


def test_a_count_gives_a_number_and_a_percentage_unless_it_is_excluded():
    counted = Count(8, tuple(Departure(worker, ALL[0], ALL[99]) for worker in "xyz"))
    assert (counted.left, counted.percentage, counted.gap, counted.why) == (3, 37.5, None, "")
    excluded = Count(gap="invalid", why="a reason")
    assert (excluded.left, excluded.percentage) == (None, None)
    assert excluded == (0, (), "invalid", "a reason")


def test_fewer_than_five_nurses_are_too_few_however_many_spells_they_have():
    twice = works("x", 7, ALL[:100] + ALL[200:])
    too_few = Count(gap="too_few", why="eligible nurses number 4, fewer than 5")
    assert count(without("stayer0", "stayer1") + twice) == (too_few, too_few, Count(1))


def test_a_measure_needs_someone_eligible():
    assert count(without("boss") + works("boss", 1, ALL[::30])) == (
        Count(gap="too_few", why="no RN worked 120 hours in 90 days"),
        Count(5),
        Count(gap="too_few", why="no administrator worked 120 hours in 90 days"),
    )


def all_left(day):
    why = f"every eligible nurse on duty on {day} left that day, as when IDs are changed"
    return Count(gap="invalid", why=why)


def test_the_first_day_on_which_every_id_changes_is_named():
    renamed = [
        (f"{worker}-{(day > ALL[100]) + (day > ALL[300])}", day, job, hours)
        for worker, day, job, hours in without("boss")
    ]
    assert count(renamed + works("boss", 1, ALL)) == (*[all_left(ALL[100])] * 2, Count(1))


def test_one_nurse_who_stays_on_shows_that_the_ids_did_not_change():
    gone = [s for s in STAYERS if s[1] <= ALL[300]]
    assert count(gone + works("kept", 7, ALL)).total.left == 5


def test_four_nurses_who_leave_together_are_turnover():
    four = [s for s in without("stayer0") if s[1] <= ALL[300]]
    assert count(four + works("off that day", 7, ALL[:300] + ALL[301:])).total.left == 4


@pytest.mark.parametrize(("days_after", "expected"), [(60, all_left(ALL[-61])), (59, Count(5))])
def test_all_have_left_only_if_a_whole_gap_is_seen_to_follow(days_after, expected):
    assert count([s for s in STAYERS if s[1] in ALL[:-days_after]]).total == expected


@pytest.mark.parametrize("quarter", ["2020Q4", "2022Q1"])
def test_a_quarter_without_administrator_hours(quarter):
    away = set(days(quarter))
    boss = [("boss", day, 1, 0 if day in away else 8) for day in ALL]
    counts = count(without("boss") + boss + works("boss", 2, away) + works("x", 7, ALL))
    why = f"no administrator hours were reported in {quarter}"
    assert counts == (Count(1), Count(6), Count(gap="invalid", why=why))


@pytest.mark.parametrize(
    ("month", "deputies", "crowded", "when"),
    [
        ("2023-06", 4, ALL[:264:24], None),  # 11 days
        ("2023-06", 4, ALL[:265:24], "12 days of 2020Q4 to 2021Q2"),
        ("2023-06", 3, ALL[:265:24], None),
        ("2023-06", 4, ALL[-30:], None),  # after the three quarters of eligibility
        ("2023-07", 4, ALL[-4:], "4 days of 2022Q1"),
        ("2023-07", 4, ALL[89:95], None),  # three days in each of two quarters
    ],
)
def test_too_many_administrators(month, deputies, crowded, when):
    others = [shift for n in range(deputies) for shift in works(f"deputy{n}", 1, crowded)]
    too_many = Count(gap="invalid", why=f"5 or more administrators were reported on {when}")
    assert count(STAYERS + others, month).administrators == (too_many if when else Count(1))


def naive(shifts, jobs, gap):
    """Day by day, as the guide words it."""
    spells = left = 0
    for worker in {shift[0] for shift in shifts}:
        own = [shift for shift in shifts if shift[0] == worker and shift[3]]
        worked = {day for _, day, _, _ in own}
        hours = dict.fromkeys(ALL, 0)
        for _, day, job, paid in own:
            hours[day] += paid * (job in jobs)
        spell, idle = [], 0
        for day in ALL:
            idle = 0 if day in worked else idle + 1
            if day in worked:
                spell.append(day)
            if spell and (idle == gap or day == ALL[-1]):
                eligible = any(
                    sum(hours[d] for d in spell if 0 <= (d - start).days < 90) >= 120
                    for start in spell
                    if hours[start] and start <= date(2021, 6, 30)
                )
                spells += eligible
                left += eligible and idle == gap and (day - timedelta(gap - 1)).year == 2021
                spell = []
    return spells, left


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.sampled_from([("2022-07", 60), ("2024-07", 90)]))
def test_turnover_agrees_with_a_naive_count(seed, edition):
    random, (month, gap) = Random(seed), edition
    shifts = STAYERS + works("rn", 5, ALL)
    for n in range(12):
        at = random.randrange(200)
        while at < len(ALL):
            job, hours = random.choice([1, 5, 7, 9, 10, 12, 16]), random.choice([0, 4, 7.5, 8, 12])
            stint = range(at, len(ALL), random.choice([1, 3, 6]))[: random.choice([5, 15, 16, 40])]
            shifts += works(f"w{n}", job, [ALL[day] for day in stint], hours)
            at = stint[-1] + 1 + random.choice([0, 20, gap - 1, gap, gap + 1, 400])
    counts = count(shifts, month)
    for ours, jobs in zip(counts, [range(5, 8), range(5, 13), [1]], strict=True):
        assert (ours.spells, len(ours.departures)) == naive(shifts, jobs, gap)


def test_departures_are_listed_by_last_day_with_their_spells():
    late, early = span("2020-10-05", "2021-09-10"), span("2020-11-01", "2021-02-03")
    shifts = (
        works("c", 7, [*early[:-9], early[-1]]) + works("a", 7, late) + works("b", 7, early[9:])
    )
    assert count(STAYERS + shifts).rn.departures == (
        ("b", early[9], early[-1]),
        ("c", early[0], early[-1]),
        ("a", late[0], late[-1]),
    )
