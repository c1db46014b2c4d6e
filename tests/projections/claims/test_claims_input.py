import zipfile

import pytest

from fivestar.events.errors import Refused
from fivestar.ledger.intake.claims import read_study
from support.claims import (
    YEAR,
    arguments,
    assessment,
    day,
    enrolled,
    inpatient,
    outpatient,
    stay,
    write,
    write_rows,
)

ONE = {"1": [inpatient(95, 100), stay(100, 120), outpatient(105), assessment(101)]}


def read(folder):
    return read_study(folder, YEAR, folder / "reference", ["522"])


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ([stay(0, 10), stay(9, 20)], r"stays.csv, line 3: .* overlaps .* on line 2"),
        ([stay(9, 20, ccn="015010"), stay(0)], r"stays.csv, line 2: .* overlaps .* on line 3"),
        ([stay(0, 5), stay(10, 9)], r"stays.csv, line 3: the discharge, 2018-01-10, is before"),
        ([stay(0, entry_date="2018-02-30")], r"stays.csv, line 2: entry_date: '2018-02-30'"),
        ([stay(0, ccn="1.4E+248")], r"stays.csv, line 2: ccn: .* spreadsheet"),
        ([stay(0, bene_id=" ")], r"stays.csv, line 2: no beneficiary ID"),
        ([inpatient(5), inpatient(9, 8)], r"inpatient.csv, line 3: the claim ends"),
        ([inpatient(5, at="")], r"inpatient.csv, line 2: PRVDR_NUM"),
        ([outpatient(5, revenue="ED")], r"outpatient.csv, line 2: REV_CNTR: 'ED'"),
        ([enrolled(plan="00X000000000")], r"beneficiary.csv, line 2: HMO_IND: 'X' in month 3"),
        ([enrolled(), enrolled(plan="C" * 12)], r"beneficiary.csv, line 3: a second, different"),
        ([assessment(5), assessment(9, B0100="no")], r"assessments.csv, line 3: B0100: 'no'"),
    ],
)
def test_bad_rows_are_named(tmp_path, facts, message):
    with pytest.raises(Refused, match=message):
        read(write(tmp_path, {"1": facts}))


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("stays", "discharge_date"),
        ("inpatient", "PRNCPAL_DGNS_CD"),
        ("outpatient", "REV_CNTR"),
        ("beneficiary", "HMO_IND_07"),
        ("assessments", "A2300"),
        ("assessments", "B0100"),
    ],
)
def test_a_missing_column_is_named(tmp_path, name, column):
    path = write(tmp_path, {"1": [*ONE["1"], assessment(102, I0100=1)]}) / f"{name}.csv"
    path.write_text(path.read_text().replace(column, "other"))
    with pytest.raises(Refused, match=rf'{name}.csv, line 1: the column "{column}"'):
        read(tmp_path)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("stays.csv", "no stays.csv in it"),
        ("outpatient.csv", "no outpatient file"),
        ("reference/ccs/ccs_pr.csv", "no ccs/ccs_pr"),
    ],
)
def test_a_missing_file_is_named(tmp_path, name, message):
    (write(tmp_path, ONE) / name).unlink()
    with pytest.raises(Refused, match=message):
        read(tmp_path)


def test_files_as_a_spreadsheet_saves_them(tmp_path):
    write(tmp_path, ONE)
    stays = (
        "Our stays\r\n\r\nCCN;Bene ID;Entry date;Discharge date\r\n15009; 1 ;11/04/2018;13/04/2018"
    )
    (tmp_path / "stays.csv").write_text(stays, "utf-16")
    cases = read(tmp_path).tallies[0].cases
    assert cases.select("ccn", "baseline", "outcome").rows() == [("015009", day(100), 1)]


def record(kind, **items):
    who = {"A0050": "1", "A0100B": "015009", "A0600A": "111223333", "A0600B": "1EG4-TE5-MK73"}
    return who | {"A0310A": "99", "A0310F": kind} | items


RECORDS = [
    record("01", A1600="20180411"),
    record("99", A0310A="01", A1600="20180411", A2300="20180413", B0100="1", A0600B="^"),
    record("99", A0310A="01", A1600="20180411", A2300="20180413", B0100="0", A0600B="^")
    | {"A0050": "2", "X0500": "111223333", "X0600A": "01", "X0600F": "99", "X0700A": "20180413"},
    record("10", A1600="20180411", A2000="20180420", B0100="0"),
    {"A0050": "3", "X0500": "111223333", "X0600A": "99", "X0600F": "10", "X0700B": "20180420"},
    record("11", A2000="20180501", B0100="0"),
    record("01", A1600="20180601"),  # of two entries in a row, the later stands
    record("01", A1600="20180701"),
    record("10", A1600="20180701", A2000="20180705", PRODN_TEST_CD="T"),
    record("01", A1600="20180531", A0600A="999887777", A0600B="^"),
]


@pytest.mark.parametrize("form", ["table", "xml"])
def test_stays_are_derived_from_mds_records(tmp_path, form):
    write(tmp_path, {"1": [inpatient(95, 100), outpatient(105), enrolled(MBI_NUM="1EG4TE5MK73")]})
    (tmp_path / "stays.csv").unlink()
    if form == "table":
        write_rows(tmp_path / "export.csv", RECORDS)
    else:
        with zipfile.ZipFile(tmp_path / "batch.zip", "w") as archive:
            for number, items in enumerate(reversed(RECORDS)):
                body = "".join(f"<{item}>{value}</{item}>" for item, value in items.items())
                archive.writestr(f"{number}.xml", f"<ASSESSMENT>{body}</ASSESSMENT>")
    study = read(tmp_path)
    assert study.extract.stays.select("bene_id", "entry", "discharge").rows() == [
        ("1", day(100), day(120)),
        ("1", day(181), None),
        ("unlinked-2", day(150), None),
    ]
    assert study.tallies[0].cases.select("baseline", "outcome").rows() == [(day(100), 1)]


def test_cms_synthetic_files_read_as_they_are(fivestar, shared):
    folder, tables = shared / "claims" / "synthetic_rif", shared / "claims"
    dates = ("--from", "2017-01-01", "--to", "2017-12-31")
    result = fivestar("claims", folder, *dates, "--reference", tables, "--format", "csv")
    assert "225394" in {row["ccn"] for row in result.rows}
    assert "stays were taken from SNF claims" in result.text


def test_a_stay_beside_cms_synthetic_files(fivestar, shared, tmp_path):
    """This resident left hospital on 20 October 2017, and was back on the 27th and 3 November."""
    (tmp_path / "d").mkdir()
    for path in (shared / "claims" / "synthetic_rif").iterdir():
        (tmp_path / "d" / path.name).write_bytes(path.read_bytes())
    stays = "ccn,bene_id,entry_date,discharge_date\n225394,-1000018,2017-10-21,2017-10-27\n"
    (tmp_path / "d" / "stays.csv").write_text(stays)
    dates = ("--from", "2017-01-01", "--to", "2017-12-31")
    rows = fivestar(
        "claims", "d", *dates, "--reference", shared / "claims", "--format", "json"
    ).json
    assert [(row["numerator"], row["denominator"]) for row in rows[:2]] == [(1, 1), (0, 1)]


def test_inpatient_files_without_codes(tmp_path):
    folder = write(tmp_path, {"1": [stay(-200), outpatient(5), outpatient(9)]})
    bare = {"BENE_ID": "1", "CLM_FROM_DT": day(9), "CLM_THRU_DT": day(12), "PRVDR_NUM": "010001"}
    write_rows(folder / "inpatient.csv", [bare])
    [tally] = read_study(folder, YEAR, folder / "reference", ["552"]).tallies
    # The second visit ended in an admission, which took 3 nights.
    assert tally.cases.select("outcome", "exposure").rows() == [(1, 365 - 3)]
    write_rows(folder / "inpatient.csv", [bare | {"PRNCPAL_DGNS_CD": "J189"}])
    assert any("no procedures" in note for note in read(folder).extract.notes)


def test_ccw_files_as_delivered(fivestar, tmp_path):
    write(tmp_path, ONE)
    (tmp_path / "outpatient.csv").unlink()
    sas = {"CLM_FROM_DT": "16APR2018:00:00:00", "CLM_THRU_DT": "16APR2018:00:00:00"}
    bases = [{"BENE_ID": "1", "CLM_ID": n, **sas} for n in (7, 8)]
    write_rows(tmp_path / "outpatient_base_claims_k.csv", bases)
    lines = [(7, "0001"), (7, "0450"), (9, "0762")]
    centres = [{"BENE_ID": "1", "CLM_ID": n, "REV_CNTR": code} for n, code in lines]
    write_rows(tmp_path / "outpatient_revenue_center_k.csv", centres)
    write_rows(tmp_path / "outpatient_span_codes_k.csv", [{"BENE_ID": "1", "CLM_ID": 7}])
    write_rows(tmp_path / "beneficiary_history.csv", [{"BENE_ID": "1", "MBI_NUM": "X"}])
    result = fivestar(*arguments(tmp_path, "--format", "json"))
    assert [row["numerator"] for row in result.json[:2]] == [0, 1]
    assert "Not read: outpatient_span_codes_k.csv, beneficiary_history.csv." in result.text
    assert "with no final base claim, left out: 1." in result.text
    assert "no revenue centre, in the outpatient files: 1." in result.text
    (tmp_path / "outpatient_revenue_center_k.csv").unlink()
    assert '"REV_CNTR" is missing' in fivestar(*arguments(tmp_path)).text


@pytest.mark.parametrize(
    ("blank", "fault"),
    [({"bene_id": ""}, "no resident ID"), ({"ccn": ""}, "no CCN"), ({"A2300": ""}, "no date")],
)
def test_an_untidy_record_is_left_out_and_told(fivestar, tmp_path, blank, fault):
    folder = write(tmp_path / "d", {"1": [*ONE["1"], assessment(103, **blank)]})
    result = fivestar(*arguments(folder, "--measure", "522", "--format", "json", "--trail", "t"))
    assert result.json[0]["numerator"] == 1
    assert f"Untidy MDS records: 1 with {fault}" in result.text
    [row] = [line for line in (tmp_path / "t").read_text().splitlines() if ",mds," in line]
    assert fault in row and row.endswith("assessments.csv,3")
    strict = fivestar(*arguments(folder, "--strict"))
    assert strict.code == 1 and f"assessments.csv, line 3: {fault}" in strict.text


def test_the_months_that_claims_miss_are_told(fivestar, tmp_path):
    """Plenty in every month of 2018 but March; and short stays need January 2019 too."""
    visits = [outpatient(n) for n in range(365) if day(n).month != 3]
    folder = write(tmp_path / "d", {"1": [stay(-200), *visits, inpatient(-9, 400)]})
    long, short = (fivestar(*arguments(folder, "--measure", m)).text for m in (552, 522))
    dates = "The outpatient claims run from 2018-01-01 to 2018-12-31. Warning: they miss"
    assert f"{dates} 2018-03;" in long
    assert f"{dates} 2018-03 and 2019-01;" in short
    assert "The inpatient claims run from 2017-12-23 to 2019-02-05. The outpatient" in short


@pytest.mark.parametrize(
    ("rows", "unplanned"),
    [
        ("", {"pair", "other diagnosis", "no procedure", "not acute"}),
        ("J18.9,0DJ08ZZ", {"other diagnosis", "no procedure", "not acute"}),
        (",0DJ08ZZ", {"pair", "other diagnosis", "no procedure"}),
    ],
)
def test_the_users_planned_additions(tmp_path, rows, unplanned):
    codes = {"pair": ("J189", "0DJ08ZZ"), "other diagnosis": ("S72001A", "0DJ08ZZ")}
    codes |= {"no procedure": ("J189", ""), "not acute": ("I509", "0DJ08ZZ")}
    write(tmp_path, {name: [inpatient(5, 6, *coded)] for name, coded in codes.items()})
    if rows:
        path = tmp_path / "reference/planned_readmission/additions.csv"
        path.write_text(f"icd_10_cm,icd_10_pcs\n{rows}\n")
    assert set(read(tmp_path).admissions.filter(planned=False)["bene_id"]) == unplanned
