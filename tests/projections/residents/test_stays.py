"""A day is a number. Records are E (entry), A (assessment) and D (discharge), with their A1600."""

from datetime import date, timedelta
from itertools import pairwise

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.readers.mds_records import Record
from fivestar.projections.residents import streams
from fivestar.projections.residents.stays import stays_from_mds

ZERO = date(2018, 1, 1)
SCHEMA = {"ccn": str, "bene_id": str, "date": date, "entry": date, "discharge": date}
SCHEMA |= {"is_entry": bool, "due_days": int, "file": str, "line": int}


def day(number):
    return None if number is None else ZERO + timedelta(number)


def record(kind, on, entry=None, ccn="X", who="1"):
    entry, discharge = on if kind == "E" else entry, on if kind == "D" else None
    return ccn, who, day(on), day(entry), day(discharge), kind == "E", 106, "mds.csv"


def derived(*records):
    rows = [(*record(*given), line) for line, given in enumerate(records)]
    stays, untidy = stays_from_mds(pl.DataFrame(rows, SCHEMA, orient="row"))
    spans = stays.filter(bene_id="1").select("entry", "discharge").rows()
    return [tuple(d and (d - ZERO).days for d in span) for span in spans], untidy.height


def until(last):
    """Another resident, who shows how far the extract runs."""
    return "A", last, last, "X", "2"


@pytest.mark.parametrize(
    ("records", "stays", "untidy"),
    [
        ([("E", 0), ("A", 5, 0), ("D", 20, 0)], [(0, 20)], 0),
        ([("A", 5, -400)], [(-400, None)], 0),
        ([("E", 0), ("D", 9, 0), ("E", 9), ("D", 9, 9)], [(0, 9), (9, 9)], 0),
        ([("E", 0), ("A", 9), ("D", 9, 0)], [(0, 9)], 0),
        # A missing discharge: the last assessment ends the stay.
        ([("E", 0), ("A", 5, 0), ("E", 200)], [(0, 5), (200, None)], 1),
        ([("E", 0), ("A", 5, 0), ("E", 200, None, "Y")], [(0, 5), (200, None)], 1),
        ([("E", 0), ("A", 5, 0), until(155)], [(0, None)], 0),
        ([("E", 0), ("A", 5, 0), until(156)], [(0, 5)], 1),
        ([("E", 0), ("E", 300, None, "X", "2")], [(0, None)], 0),
        # Of adjacent entries or discharges, the latest.
        ([("E", 0), ("E", 10), ("D", 20, 10)], [(10, 20)], 1),
        ([("E", 0), ("D", 20, 0), ("D", 24, 0)], [(0, 24)], 1),
        # A missing entry.
        ([("E", 0), ("D", 20, 0), ("D", 40, 30)], [(0, 20), (30, 40)], 0),
        ([("E", 0), ("D", 20, 0), ("A", 40, 0)], [(0, 20), (21, None)], 1),
        ([("E", 0), ("D", 20, 0), ("A", 200, 0)], [(0, 20), (200 - 106, None)], 1),
        ([("A", 200)], [(200 - 106, None)], 1),
        ([("D", 20)], [], 1),
        ([("D", 20, 21)], [], 1),
        ([("E", 0), ("D", 20, 0), ("E", 19, None, "Y")], [(0, 19), (19, None)], 1),
    ],
)
def test_streams(records, stays, untidy):
    assert derived(*records) == derived(*reversed(records)) == (stays, untidy)


DAYS = st.integers(0, 12)


@given(st.lists(st.tuples(st.sampled_from("EAD"), DAYS, st.none() | DAYS, st.sampled_from("XY"))))
def test_nobody_is_ever_in_two_places(records):
    stays, _ = derived(*records)
    assert all(left is None or entry <= left for entry, left in stays)
    assert all(left <= entry for (_, left), (entry, _) in pairwise(stays))


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9), st.booleans()), max_size=5))
def test_an_extract_is_mended_as_one_residents_stream_is(plans):
    """Stays with an assessment each, some of which lack their discharge."""
    records, entry = [], 0
    for assessed, away, is_discharged in plans:
        records += [("E", entry, entry), ("A", entry + assessed, entry)]
        records += [("D", entry + 10, entry)] * is_discharged
        entry += 10 + away
    kinds = {"E": "01", "A": "99", "D": "11"}
    items = (
        {"A0310F": kinds[kind], "A1600": str(day(since))}
        | dict.fromkeys(("A2000", "A2300"), str(day(on)))
        for kind, on, since in records
    )
    stream = streams.in_order(Record(each, "mds.csv", 1) for each in items)
    spans = [tuple(map(day, span)) for span in derived(*records)[0]]
    assert spans == [stay[:2] for stay in streams.stays(stream)]
