"""When MDS records are taken for only a part of a quarter's."""

from datetime import date, timedelta

import pytest

from fivestar.ledger import Ledger
from support.submissions import CCN, events, long_stay, nation, record, sheet, table, upload

Q = "2023Q2"


def stays(last, count=10):
    return [r for n in range(count) for r in long_stay(n, "2022-09-01", last, RUG="PE1")]


def quarterlies(**items):
    """The quarter's own records: ten residents, assessed ten days apart."""
    days = [date(2023, 4, 1) + timedelta(10 * n) for n in range(10)]
    return [record(n, "assessment", day, RUG="PE1", **items) for n, day in enumerate(days)]


def census():
    return [row.event for row in Ledger().events(type="census") if row.event.quarter == Q][-1]


@pytest.mark.parametrize(
    "records",
    [
        [*quarterlies(), record(0, "assessment", "2022-10-04", A0050="2")],
        [*quarterlies(), record(0, "assessment", "2022-10-04")],
        [*quarterlies(A1600="20220110"), *(record(n, "entry", "2022-01-10") for n in range(10))],
        [*stays("2023-03-01"), record(20, "entry", "2023-06-29")],
    ],
    ids=["an old correction", "an old record", "old entries alone", "a late record"],
)
def test_a_stray_record_makes_no_batch_whole(ingest, staffing, records):
    ingest(upload(Q), table("mds.csv", records), events(nation("2023-10-01")), "--ccn", CCN)
    assert census().provisional
    assert staffing()["basis"] == "estimated"
    ingest(sheet(Q), "--ccn", CCN)
    ingest(table("again.csv", [*records, record(21, "entry", "2023-06-29")]))
    assert staffing()["reported"]["total"] == 4


def test_one_residents_history_does_not_displace_the_homes_census(ingest, staffing):
    ingest(upload(Q), table("mds.csv", stays("2023-06-30")), "--ccn", CCN)
    assert not census().provisional
    assert "under half the resident days" in ingest(table("one.csv", stays("2023-06-30", 1))).text
    assert staffing()["reported"]["total"] == 4


def test_leaving_twice_on_one_day_and_a_test_record(ingest):
    out = {"A0310F": "11", "A1600": "20230401"}
    records = [
        *stays("2023-06-30", 1),
        record(5, "entry", "2023-04-01"),
        record(5, "discharge", "2023-04-03", **out),
        record(5, "entry", "2023-04-03", A1700="2"),
        record(5, "discharge", "2023-04-03", **out | {"A1600": "20230403"}),
        record(6, "entry", "2023-04-01", PRODN_TEST_CD="T"),
    ]
    assert "were left out: 1" in ingest(table("mds.csv", records)).text
    assert census().residents == (2, 2, *[1] * 89)
