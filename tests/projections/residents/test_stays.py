"""A day is a number. Records are E (entry), A (assessment) and D (discharge), with their A1600."""

from datetime import date, timedelta
from itertools import pairwise

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.readers.claims.mds import due_days
from fivestar.events.readers.mds_records import Record
from fivestar.projections.residents import streams
from fivestar.projections.residents.episodes import episodes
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


def stream_of(*records):
    """The first resident's in home X. Assessments are quarterly, and a return is expected."""
    kinds = {"E": ("99", "01"), "A": ("02", "99"), "D": ("99", "11")}
    found = []
    for kind, *rest in records:
        ccn, who, on, entry, *_ = record(kind, *rest)
        items = dict(zip(("A0310A", "A0310F"), kinds[kind], strict=True))
        items |= {"A1600": str(entry or ""), "A2000": str(on), "A2300": str(on)}
        found += [Record(items, "mds.csv", 1)] * ((ccn, who) == ("X", "1"))
    return streams.in_order(found)


def to_the_letter(*records):
    stays = streams.stays(stream_of(*records))
    return [tuple(d and (d - ZERO).days for d in stay[:2]) for stay in stays]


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
    assert derived(*records)[0] == to_the_letter(*records)


@pytest.mark.parametrize(
    ("records", "extract", "manual"),
    [
        ([("A", 5, -101)], [(-101, None)], [(-101, None)]),
        ([("A", 5, -102)], [(-102, None)], [(5 - 106, None)]),
        ([("E", 0), ("D", 20, 0), ("D", 40, 30)], [(0, 20), (30, 40)], [(0, 40)]),
        ([("E", 0), ("A", 5, 0), ("A", 40, 30)], [(0, 5), (30, None)], [(0, None)]),
        ([("E", 0), ("D", 9, 0), ("A", 15, 9)], [(0, 9), (9, None)], [(0, 9), (10, None)]),
        ([("E", 0), ("D", 9, 0), ("E", 9)], [(0, 9), (9, None)], [(9, 9)]),
        ([("E", 0), ("A", 5, 0), until(156)], [(0, 5)], [(0, None)]),
        ([("E", 0), ("A", 5, 0), ("E", 50, None, "Y")], [(0, 5), (50, None)], [(0, None)]),
        ([("D", 20)], [], [(20, 20)]),
        ([("A", 20, 21)], [], [(20 - 106, None)]),
    ],
)
def test_where_an_extract_departs_from_the_manual(records, extract, manual):
    assert (derived(*records)[0], to_the_letter(*records)) == (extract, manual)


@pytest.mark.parametrize(("back", "measures", "claims"), [(39, 1, 1), (40, 1, 2), (41, 2, 2)])
def test_a_return_after_just_thirty_days_parts_the_episodes(back, measures, claims):
    stream = stream_of(("E", 0), ("D", 10, 0), ("E", back), ("D", 50, back))
    stays = streams.stays(stream)
    spans = [{"bene_id": "1", "ccn": "X", "start": stay.entry, "stop": stay.end} for stay in stays]
    assert sum(not stay.is_reentry for stay in stays) == measures
    assert episodes(pl.DataFrame(spans), 30)["episode"].n_unique() == claims


@pytest.mark.parametrize(
    ("obra", "pps", "extract", "manual"),
    [("99", "01", 7, 7), ("01", "99", 13, 13), ("02", "99", 106, 106), ("01", "01", 13, 7)],
)
def test_the_days_that_table_4_1_allows_before_an_assessment(obra, pps, extract, manual):
    items = {"A0310A": obra, "A0310B": pps, "A0310F": "99", "A2300": str(day(200))}
    (stay,) = streams.stays(streams.in_order([Record(items, "mds.csv", 1)]))
    assert stay.entry == day(200 - manual)
    assert pl.select(due_days(pl.lit(int(obra)))).item() == extract
