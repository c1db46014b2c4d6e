"""Which MDS records stand, and whose they are."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.errors import Refused
from fivestar.events.readers.mds_records import Record, identify, read_homes, standing
from fivestar.events.readers.sources import find_sources

WHO = {"A0100B": "535001", "FAC_ID": "WY42", "A0600A": "900000111"}
FIRST = WHO | {"A0310F": "10", "A2000": "20240430", "version": "first"}
AGAIN = FIRST | {"version": "again"}
NAMED = {"FAC_ID": "WY42", "X0500": "900000111", "X0600F": "10", "X0700B": "20240430"}
INACTIVATION = NAMED | {"A0050": "3", "X0800": "01"}
MODIFIED = FIRST | NAMED | {"A0050": "2", "X0800": "01", "version": "modified"}
NAME = {"A0500A": "Ann", "A0500C": "Example", "A0900": "19310417"}


def records(listed):
    return [Record(items, "mds.csv", line) for line, items in enumerate(listed, 2)]


@pytest.mark.parametrize(
    ("given", "left"),
    [
        ([FIRST, INACTIVATION], []),
        ([FIRST, INACTIVATION, AGAIN], ["again"]),
        ([INACTIVATION, FIRST, AGAIN], ["again"]),
        ([FIRST, INACTIVATION, FIRST], ["first"]),  # sent again unchanged
        ([FIRST, FIRST, INACTIVATION], []),  # batches that overlap
        ([FIRST, INACTIVATION, FIRST, INACTIVATION], []),
        ([FIRST, INACTIVATION, AGAIN] * 2, ["again"]),
        ([FIRST, MODIFIED, INACTIVATION], []),
        ([FIRST, MODIFIED, INACTIVATION | {"X0800": "02"}, AGAIN], ["again"]),
        ([FIRST, INACTIVATION, AGAIN, MODIFIED], ["modified"]),
        ([FIRST, AGAIN, MODIFIED | {"A2000": "20240501"}], ["modified"]),
        ([FIRST, INACTIVATION | {"FAC_ID": "WY43"}], ["first"]),
        ([FIRST, INACTIVATION | {"PRODN_TEST_CD": "T"}], ["first"]),
        ([AGAIN | {"A0310H": "1"}, INACTIVATION | {"X0600H": "0"}], ["again"]),
        ([FIRST, AGAIN | {"A0100B": "535002"}], ["first", "again"]),
    ],
)
def test_what_stands(given, left):
    assert [record.get("version") for record in standing(records(given))] == left


SSN, MEDICARE = {"A0600A": "900000111"}, {"A0600B": "1EG4TE5MK73"}


@given(st.permutations([SSN, SSN | MEDICARE, MEDICARE, MEDICARE | NAME, NAME]))
def test_a_chain_of_identifiers_is_one_resident(listed):
    assert set(identify(records(listed))) == {"900000111"}


@pytest.mark.parametrize(
    ("listed", "residents"),
    [
        ([SSN | NAME, NAME | {"A0600A": "900000222"}], 2),
        ([SSN | NAME, SSN | NAME | {"A0500C": "Married"}], 1),
        ([SSN | NAME, MEDICARE | NAME], 1),
        ([SSN | {"BENE_ID": "X1"}, SSN], 1),
        ([NAME | {"A0600A": "999999999"}, NAME | {"A0600A": "999999999", "A0500A": "Bo"}], 2),
    ],
)
def test_a_surer_identifier_decides(listed, residents):
    assert len(set(identify(records(listed)))) == residents


def read(tmp_path, text):
    (tmp_path / "mds.csv").write_text(text)
    return read_homes(list(find_sources([tmp_path])), ["B0100"])


def test_a_research_extract_with_a_test_record_and_days_first(tmp_path):
    homes, notes = read(
        tmp_path,
        "BENE_ID,A0100B_CMS_CRTFCTN_NUM,A0310F_ENTRY_DSCHRG_CD,A1600_ENTRY_DT,B0100_CMTS_CD,"
        "PRODN_TEST_CD\nX1,535901,01,15/01/2025,1,P\nX1,535901,01,02/01/2025,NA,P\n"
        "X2,535901,01,15/01/2025,0,T\n",
    )
    assert list(homes["535901"]) == ["X1"]
    found = [(str(record.target_date), record.number("B0100")) for record in homes["535901"]["X1"]]
    assert found == [("2025-01-02", None), ("2025-01-15", 1)]
    assert notes == ["MDS records marked as tests (PRODN_TEST_CD) were left out: 1."]


def test_two_titles_for_one_item_are_named(tmp_path):
    with pytest.raises(Refused, match='"A1600_OLD" and "A1600_NEW"'):
        read(tmp_path, "BENE_ID,A0310F,A1600_OLD,A1600_NEW\nX1,01,20250101,20250102\n")
