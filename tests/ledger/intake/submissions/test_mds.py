"""MDS records to each quarter's census event, and what an ingest says of them."""

from datetime import date, timedelta
from hashlib import sha256
from pathlib import Path

import pytest

from fivestar.events.base import Draft, Origin
from fivestar.events.errors import Problem, Refused
from fivestar.events.readers.batch import gather
from fivestar.events.submissions import Census, Payroll
from fivestar.ledger.intake.kind import Intake
from fivestar.ledger.intake.submissions import mds
from fivestar.ledger.intake.submissions.drafting import Drafting
from fivestar.ledger.store.file import writing
from fivestar.ledger.store.log import Log
from support.submissions import CCN, days, long_stay, record, table

Q = "2023Q2"  # 91 days; 2 November 2022 is 150 days before it
SHORT = "a quarter needs the MDS records of the five months before it, and up to its end"
UNSEEN = "several residents were in the home before their records start, or between them"
STOPPED = "the records of many residents stop early, with no discharge"
SHRUNK = (
    "it has under half the resident days of the census already given, which stays; "
    "if that one is wrong, retract it"
)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def today_is(monkeypatch):
    def set_to(day):
        clock = type("Clock", (date,), {"today": staticmethod(lambda: date.fromisoformat(day))})
        monkeypatch.setattr(mds, "date", clock)

    return set_to


class Taken:
    """What a table of records comes to, in an ingest that has other events too."""

    def __init__(self, records, *others, ccn=None):
        self.warnings, self.progress = [], []
        waiting = [Draft(event, Origin("events.jsonl")) for event in others]
        with writing(Path("fivestar.db"), create=True, keep=False) as db:
            intake = Intake(
                Log(db), lambda *s: self.progress.append(s), self.warnings, ccn, waiting
            )
            drafting = Drafting(intake)
            mds.take_records(gather([table("mds.csv", records)]).others, drafting)
        self.drafts = drafting.drafts
        self.censuses = {event.quarter: event for event, _ in self.drafts}

    def assert_doubt(self, doubt):
        """Of records that start in 2022Q4, and so can be whole for 2023Q2 alone."""
        early = "2022Q4, 2023Q1 and 2023Q2" if doubt == SHORT else "2022Q4 and 2023Q1"
        own = [provisional(Q, doubt)] if doubt not in (None, SHORT) else []
        assert self.warnings == [provisional(early, SHORT), *own]
        assert self.censuses[Q].provisional is bool(doubt)


def provisional(quarters, doubt, ccn=CCN):
    return f"The census of home {ccn} is provisional for {quarters}: {doubt}."


def steady(count=1, first="2022-10-01", last="2023-06-30", **items):
    return [r for number in range(count) for r in long_stay(number, first, last, **items)]


def census(quarter, residents, **more):
    return Census(ccn=CCN, date=days(quarter)[-1], quarter=quarter, residents=residents, **more)


def test_a_quarters_event_has_its_days_and_groups_and_names_no_file():
    records = [
        *steady(RUG="PA1", PDPM="PA1"),
        record(1, "entry", "2023-06-21"),
        record(1, "assessment", "2023-06-24", RUG="ES3", GG0130A5="06", O0110M1B="1"),  # isolated
    ]
    found = Taken(records)
    assert found.censuses[Q] == census(
        Q,
        (1,) * 81 + (2,) * 10,
        rug_iv={"ES3": 7, "PA1": 91},
        pdpm={"ES1": 7, "PA1": 91},
        pdpm_from_items=7,
        awaiting_group=3,
    )
    digest = sha256(Path("mds.csv").read_bytes()).hexdigest()
    origin = Origin("MDS records", sha256(digest.encode()).hexdigest())
    assert [draft.origin for draft in found.drafts] == [origin] * 3
    assert found.progress == [("Reading MDS records", 1, 1)]
    assert found.warnings[0] == (
        f"For 1 MDS record of home {CCN}, the PDPM nursing group was worked out from the items, "
        "by a second-hand account of CMS's grouper. No code is there to check it."
    )


@pytest.mark.parametrize(("groups", "days"), [({}, 0), ({"RUG": "PA1"}, 3), ({"PDPM": "PA1"}, 3)])
def test_days_await_a_group_only_in_records_that_have_groups(groups, days):
    found = Taken([*steady(**groups), record(1, "entry", "2023-06-28")])
    assert found.censuses[Q].awaiting_group == days


def test_each_kind_of_record_moves_the_census():
    def on(day, kind, **items):
        return record(1, kind, f"2023-04-{day:02}", **items)

    records = [
        on(1, "entry"),
        on(2, "assessment"),
        on(3, "discharge"),
        on(4, "assessment", A1600="20230404"),  # no routine assessment re-admits
        on(6, "assessment", A0310A="01", A1600="20230405"),
        on(7, "discharge", A0310F="11"),
        on(8, "entry"),
        on(8, "discharge", A1600="20230408"),
        on(8, "entry", A1700="2"),  # a return, and no copy of that day's first entry
        on(9, "death"),
        on(10, "entry"),
    ]
    assert Taken(records).censuses[Q].residents == (1, 1, 0, 0, 1, 1, 0, 1, *[0] * 83)


def test_each_home_has_its_own_census_and_records_that_name_none_are_the_given_homes():
    records = [
        record(1, "entry", "2023-06-30"),
        record(2, "entry", "2023-06-29", A0100B=""),
        record(3, "entry", "2023-06-29", PRODN_TEST_CD="T"),
    ]
    found = Taken(records, ccn="535002")
    assert [(e.ccn, sum(e.residents)) for e, _ in found.drafts] == [(CCN, 1), ("535002", 2)]
    assert found.warnings == [
        "MDS records marked as tests (PRODN_TEST_CD) were left out: 1.",
        provisional(Q, SHORT),
        provisional(Q, SHORT, "535002"),
    ]


def test_a_quarter_has_a_census_if_it_has_a_resident_or_a_record():
    stays = [record(1, "entry", "2022-12-31"), record(2, "death", "2023-10-01")]
    found = {quarter: sum(e.residents) for quarter, e in Taken(stays).censuses.items()}
    assert list(found.items()) == [("2022Q4", 1), ("2023Q1", 90), (Q, 59), ("2023Q4", 0)]


def test_past_the_last_record_a_quarter_has_a_census_only_if_a_payroll_awaits_it():
    day = date(2023, 12, 31)
    payroll = Payroll(ccn=CCN, date=day, quarter="2023Q4", source="xml", shifts=())
    assert list(Taken([record(1, "entry", "2023-06-30")], payroll).censuses) == [Q, "2023Q4"]


def test_a_quarter_has_a_census_from_its_last_day(today_is):
    records = [record(1, "entry", "2023-06-29")]
    today_is("2023-06-29")
    found = Taken(records)
    told = f"The MDS records of home {CCN} are all of a quarter that has not ended."
    assert (found.drafts, found.warnings) == ([], [told])
    today_is("2023-06-30")
    assert list(Taken(records).censuses) == [Q]


@pytest.mark.parametrize(("today", "is_told"), [("2023-09-29", True), ("2023-09-30", False)])
def test_records_that_run_on_into_an_unfinished_quarter_say_so(today_is, today, is_told):
    today_is(today)
    found = Taken([record(1, "entry", "2023-06-29"), record(2, "entry", "2023-07-01")])
    told = "give no census for 2023Q3, which has not ended"
    assert any(told in warning for warning in found.warnings) == is_told
    assert ("2023Q3" in found.censuses) != is_told


def test_a_record_of_the_future_is_refused(today_is):
    today_is("2023-06-29")
    with pytest.raises(Refused) as refusal:
        Taken([record(1, "entry", "2023-06-01"), record(2, "entry", "2023-06-30")])
    assert refusal.value.problems == [Problem("2023-06-30 is in the future", "mds.csv", 3)]


@pytest.mark.parametrize(
    ("first", "last", "doubt"),
    [
        ("2022-11-02", "2023-06-16", None),
        ("2022-11-03", "2023-06-16", SHORT),
        ("2022-11-02", "2023-06-15", SHORT),
    ],
)
def test_records_must_run_from_150_days_before_to_14_days_before_the_end(first, last, doubt):
    Taken(steady(1, first, last)).assert_doubt(doubt)


def test_a_correction_says_nothing_of_when_the_records_start_unless_all_are_corrections():
    old = record(1, "death", "2022-10-04", A0050="2")
    Taken([old, *steady(first="2022-11-03")]).assert_doubt(SHORT)
    Taken([each | {"A0050": "2"} for each in steady()]).assert_doubt(None)


@pytest.mark.parametrize(
    ("residents", "unseen", "doubt"),
    [(20, [45, 46], None), (20, [46, 46], UNSEEN), (1, [90], None)],  # 5% of 20 x 91 is 91
)
def test_two_residents_with_over_a_twentieth_of_the_days_unseen(residents, unseen, doubt):
    lone = [record(50 + n, "discharge", days(Q)[0] + timedelta(d)) for n, d in enumerate(unseen)]
    Taken([*steady(residents), *lone]).assert_doubt(doubt)


@pytest.mark.parametrize(
    ("others", "overdue", "doubt"), [(8, 2, None), (7, 2, STOPPED), (2, 2, STOPPED), (2, 1, None)]
)
def test_two_residents_and_over_a_fifth_overdue_on_the_last_day(others, overdue, doubt):
    stopped = [record(50 + n, "entry", "2023-03-01") for n in range(overdue)]
    newcomer = record(99, "entry", "2023-06-30")
    Taken([*steady(others - 1), newcomer, *stopped]).assert_doubt(doubt)


@pytest.mark.parametrize(
    ("known", "doubt"),
    [
        (census(Q, (2,) * 91), None),
        (census(Q, (3,) + (2,) * 90), SHRUNK),
        (census(Q, (9,) * 91, provisional=True), None),
    ],
)
def test_under_half_the_days_of_a_whole_census(known, doubt):
    Taken(steady(), known).assert_doubt(doubt)


def test_eight_quarters_with_one_doubt_are_named():
    quarters = [f"{year}Q{n}" for year in (2021, 2022, 2023) for n in (1, 2, 3, 4)][:10]
    known = [census(quarter, (3,) * len(days(quarter))) for quarter in quarters]
    named = "2021Q1, 2021Q2, 2021Q3, 2021Q4, 2022Q1, 2022Q2, 2022Q3, 2022Q4 and 2 more"
    assert Taken(steady(first="2020-07-01"), *known).warnings == [
        provisional("2020Q3 and 2020Q4", SHORT),
        provisional(named, SHRUNK),
    ]
