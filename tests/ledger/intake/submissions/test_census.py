"""The daily census and the case mix, from MDS records."""

from pathlib import Path
from zipfile import ZipFile

import pytest

from fivestar.ledger import Ledger
from support.submissions import (
    CCN,
    daily,
    events,
    long_stay,
    nation,
    record,
    record_xml,
    table,
    upload,
    write,
)

ANCHOR = long_stay(99, "2022-10-01", "2023-06-30")  # so that the records cover 2023Q2


def census(quarter="2023Q2"):
    return [row.event for row in Ledger().events(type="census") if row.event.quarter == quarter][-1]


def test_xml_a_zip_and_a_flat_table_give_one_census(ingest):
    records = [*ANCHOR, record(1, "entry", "2023-04-03"), record(1, "death", "2023-04-05")]
    with ZipFile("batch.zip", "w") as archive:
        for number, items in enumerate(records):
            archive.write(write(f"xml/{number}.xml", record_xml(items)))
    ingest("xml")
    assert census().residents == (1, 1, 2, 2, *[1] * 87)
    for same in "batch.zip", table("mds.csv", records):
        assert "0 events appended" in ingest(same).text


def test_modified_and_inactivated_records(ingest):
    stays = [record(n, "entry", "2023-04-01") for n in (1, 2)]
    stays += [record(n, "discharge", "2023-04-03") for n in (1, 2)]
    earlier = {"X0600F": "10", "X0700B": "20230403"}
    moved = record(1, "discharge", "2023-04-05", A0050="2", **earlier)
    struck = record(2, "discharge", "2023-04-03", A0050="3", **earlier)
    ingest(table("mds.csv", [moved, struck, *ANCHOR, *stays]))
    assert census().residents == (3, 3, 3, 3, *[2] * 87)


def test_a_record_without_the_ssn_is_still_that_residents(ingest):
    stay = [record(1, "entry", "2023-04-01", A0600A="^"), record(1, "death", "2023-04-02")]
    ingest(table("mds.csv", ANCHOR + stay))
    assert census().residents[:2] == (2, 1)


def test_a_short_extract_does_not_displace_a_whole_census(ingest, staffing):
    whole = [r for n in range(10) for r in long_stay(n, "2022-10-01", "2023-06-30")]
    ingest(upload("2023Q2"), table("mds.csv", whole), "--ccn", CCN)
    result = ingest(table("late.csv", [record(1, "assessment", "2023-06-20")]))
    assert "provisional for 2023Q2" in result.text
    assert staffing()["reported"]["total"] == 4


def test_nothing_of_a_resident_or_a_workers_id_is_in_the_database(ingest):
    ids = {"A0600B": "1EG4TE5MK73", "BENE_ID": "RESIDENT-7788"}
    with ZipFile("Lastname7.zip", "w") as archive:
        for n, items in enumerate(long_stay(7, "2022-10-01", "2023-06-30", **ids)):
            archive.writestr(f"Lastname7_900451707_{n}.xml", record_xml(items))
    ingest("Lastname7.zip", upload("2023Q2"), "--ccn", CCN)
    ingest(table("Lastname8.csv", long_stay(8, "2023-01-01", "2023-09-30", **ids)))
    stored = Path("fivestar.db").read_bytes().lower()
    assert b'"residents":[1,1' in stored
    secrets = ["firstname", "lastname", "9004517", "19310417", "1931-04-17", "aide1", *ids.values()]
    assert [secret for secret in secrets if secret.lower().encode() in stored] == []


@pytest.mark.parametrize(("item", "suffix"), [("RUG", ""), ("Z0200A", ""), ("Z0100A", "10")])
def test_rug_iv_minutes_give_the_case_mix_hours(ingest, staffing, item, suffix):
    records = long_stay(1, "2022-10-01", "2023-06-30", **{item: "RUX" + suffix})
    records += long_stay(2, "2022-10-01", "2023-06-30", **{item: "AAA" + suffix})  # not included
    records += [
        record(3, "entry", "2023-06-01"),
        record(3, "assessment", "2023-06-11", **{item: "PA1" + suffix}),
        record(3, "assessment", "2023-06-21", **{item: "ES3" + suffix}),
    ]
    ingest(table("mds.csv", records), daily("2023Q2"))
    assert census().rug_iv == {"RUX": 91, "PA1": 10, "ES3": 10}
    assert "national case-mix hours are not; CMS's StateUSAverages" in staffing()["notes"][0]
    rn = (91 * 68.37 + 10 * 14.32 + 10 * 130.49) / 111 / 60  # Table A1
    total = (91 * 310.92 + 10 * 117.51 + 10 * 341.10) / 111 / 60
    assert staffing()["case_mix"] == pytest.approx({"rn": rn, "total": total, "weekend": None})


PDPM_NATION = nation(
    "2024-07-01", case_mix_index=1.25, reported={"rn": 0.5, "total": 4, "weekend": 3.5}
)


def assert_index_of_one_and_a_half(found):
    """A ratio of 1.5 / 1.25 = 1.2 to the nation's reported hours."""
    assert found["case_mix"] == {"rn": 0.6, "total": 4.8, "weekend": 4.2}
    assert found["rn_hours"] == (0.533, 50)  # 0.8 / 0.6 x 0.4
    assert found["total_hours"] == (2.667, 10)  # 4 / 4.8 x 3.2
    assert found["weekend_hours"] == (2.667, 15)  # 4 / 4.2 x 2.8


def test_pdpm_from_a_published_index(ingest, staffing):
    ingest(daily("2024Q1"))
    index = {"type": "case_mix_index", "date": "2024-04-01", "quarter": "2024Q1", "index": 1.5}
    ingest(events(index, PDPM_NATION))
    assert_index_of_one_and_a_half(staffing())


def test_pdpm_from_the_users_table_of_indexes(ingest, staffing):
    records = long_stay(1, "2023-07-01", "2024-03-31", Z0100A="KAAC1")  # A is ES3
    records += long_stay(2, "2023-07-01", "2024-03-31", PDPM="PA1")
    ingest(table("mds.csv", records), daily("2024Q1"), events(PDPM_NATION))
    assert "index of 2.23000" in staffing()["submissions"]["case_mix_from"]  # (3.84 + 0.62) / 2
    assert "the index of each PDPM group is known only second-hand" in staffing()["notes"]
    ingest(write("indexes.csv", "Group,CMI\nES3,2.4\n"))
    assert "lacks PA1" in staffing()["notes"][0]
    ingest(write("indexes.csv", "Group,CMI\nES3,2.4\nY,0.6\n"))
    assert_index_of_one_and_a_half(staffing())


def test_an_adjusted_figure_exactly_on_a_half_rounds_up(ingest, staffing):
    """8 / 24 hours, over 0.5 x 1.25 / 1.25, times 0.55125 is 0.3675, which earns 30 points."""
    ingest(daily("2024Q1", census=lambda day: 24))
    index = {"type": "case_mix_index", "date": "2024-04-01", "quarter": "2024Q1", "index": 1.25}
    ingest(events(index, PDPM_NATION | {"case_mix": {"rn": 0.55125, "total": 3, "weekend": 3}}))
    assert staffing()["rn_hours"] == (0.368, 30)
