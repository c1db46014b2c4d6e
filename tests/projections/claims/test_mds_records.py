import zipfile
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.errors import Refused
from fivestar.events.readers.mds_records import Record, read_records, standing
from fivestar.events.readers.sources import find_sources

ENTRY = {"A0100B": "015009", "A0600A": "900000111", "A0310F": "01", "A1600": "20180105"}
NAMES_ENTRY = {"X0500": "900000111", "X0600F": "01", "X0700C": "20180105"}


def xml(items):
    body = "".join(f"<{item}>{value}</{item}>" for item, value in items.items())
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ASSESSMENT>{body}</ASSESSMENT>'


def read(path, *items):
    return [record for source in find_sources([path]) for record in read_records(source, items)]


def left(*records):
    kept = standing(Record(items, "mds.csv", line) for line, items in enumerate(records, 2))
    return sorted(record.target_date for record in kept)


def test_a_zip_of_xml_and_a_table_give_the_same_record(tmp_path):
    with zipfile.ZipFile(tmp_path / "batch.zip", "w") as archive:
        archive.writestr("1.xml", xml(ENTRY | {"B0100": "^"}))
    (tmp_path / "mds.csv").write_text(
        "a0100b,a0600a,a0310f,a1600,b0100\n15009,900-00-0111,1,1/5/2018,-\n"
    )
    assert [
        (r.ccn, r.resident, r.code("A0310F"), r.target_date, r.get("B0100"))
        for r in read(tmp_path, "B0100")
    ] == [("015009", "900000111", "01", date(2018, 1, 5), "")] * 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY x "y">]><ASSESSMENT>&x;</ASSESSMENT>', "entities"),
        ("<ASSESSMENT>\n<A0050>1", "line 2: not well-formed"),
    ],
)
def test_bad_xml_is_refused(tmp_path, text, cause):
    (tmp_path / "1.xml").write_text(text)
    with pytest.raises(Refused, match=cause):
        read(tmp_path)


MOVED = ENTRY | NAMES_ENTRY | {"A0050": "2", "X0800": "1", "A1600": "20180106"}
MOVED_AGAIN = MOVED | {"X0800": "2", "X0700C": "20180106", "A1600": "20180107"}


@given(st.permutations([ENTRY, ENTRY, MOVED, MOVED_AGAIN]))
def test_the_last_modification_stands_in_any_order_of_files(records):
    assert left(*records) == [date(2018, 1, 7)]


def test_an_inactivation_removes_only_the_record_it_names():
    neighbour = ENTRY | {"A0600A": "222"}
    later = ENTRY | {"A1600": "20180301"}
    assert left(NAMES_ENTRY | {"A0050": "3"}, ENTRY, neighbour, later) == [
        date(2018, 1, 5),
        date(2018, 3, 1),
    ]


def test_a_modification_without_its_original_stands():
    assert left(MOVED) == [date(2018, 1, 6)]


@pytest.mark.parametrize(
    "spellings",
    [
        [{"A0600A": ssn} for ssn in ("012345678", "12345678", "012-34-5678", "12345678.0")],
        [{"A0600B": number} for number in ("1EG4TE5MK73", "1eg4-te5-mk73")],
        [{"A0500A": "A", "A0500C": "B", "A0900": day} for day in ("19400302", "3/2/1940")],
    ],
)
def test_a_resident_is_one_however_an_identifier_is_spelled(spellings):
    assert len({Record(items, "mds.csv", 2).resident for items in spellings}) == 1
