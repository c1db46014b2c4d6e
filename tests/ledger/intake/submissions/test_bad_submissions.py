"""Each fault gets its file, line and cause, and the ledger stays as it was."""

from pathlib import Path

import pytest

from fivestar.events.readers.submissions import upload as reader
from support.submissions import (
    CCN,
    crew,
    daily,
    daily_rows,
    days,
    detail,
    detail_rows,
    events,
    record,
    sheet,
    table,
    upload,
    upload_text,
    write,
)

Q = "2023Q2"
DAYS = days(Q)
CREW = crew(DAYS)


def homes(fivestar):
    return [row["ccn"] for row in fivestar("ratings", "--format", "csv").rows]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Hrs_RN": -8}, "line 7: Hrs_RN: '-8' is negative"),
        ({"Hrs_RN": "NaN"}, "line 7: Hrs_RN: no value; write 0 for none"),
        ({"Hrs_CNA": "1e9"}, "line 7: Hrs_CNA: 1E+9 is above 99,999"),
        ({"MDScensus": 9.5}, "line 7: MDScensus: '9.5' is not a whole number"),
        ({"WorkDate": 20230431}, "line 7: WorkDate: '20230431' is not a date"),
        ({"WorkDate": 20230401}, "line 7: home 535001 has 2023-04-01 twice: it is on line 2 too"),
        ({"PROVNUM": "1.4E+248"}, "line 7: PROVNUM: '1.4E+248' is a CCN that a spreadsheet"),
    ],
)
def test_a_bad_daily_row(ingest, refused, change, cause):
    ingest(daily("2023Q1"))
    rows = daily_rows(Q)
    rows[5] |= change
    assert f"bad.csv, {cause}" in refused(daily("2023Q3"), table("bad.csv", rows))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Hrs_RN": ""}, "line 7: Hrs_RN: no value"),
        ({"Hrs_CNA": "8*"}, "line 7: Hrs_CNA: '8*' is not a number"),
        ({"MDScensus": -1}, "line 7: MDScensus: '-1' is negative"),
        ({"WorkDate": 20230431}, "line 7: WorkDate: '20230431' is not a date"),
        ({"WorkDate": 20230401}, "line 7: home 535002 has 2023-04-01 twice"),
        ({"WorkDate": 20230706}, "line 2: only a part of a quarter: home 535002"),
    ],
)
def test_one_homes_bad_daily_row_does_not_refuse_anothers(
    fivestar, ingest, staffing, change, cause
):
    bad = [daily_rows(Q, ccn=ccn) for ccn in ("535002", "535003")]
    for rows in bad:
        rows[5] |= change
    said = ingest(table("daily.csv", [*bad[0], *daily_rows(Q), *bad[1]])).text
    assert f"daily.csv, {cause}" in said
    assert all(f"rows of home {ccn} in this file are left out" in said for ccn in (535002, 535003))
    assert homes(fivestar) == [CCN]
    assert staffing()["reported"]["total"] == 4  # 40 hours a day for 10 residents


def test_a_home_whose_every_daily_row_is_bad_in_its_own_way(fivestar, ingest):
    bad = [row | {"Hrs_RN": -n} for n, row in enumerate(daily_rows(Q, ccn="535002"), 1)]
    assert "home 535002" in ingest(table("daily.csv", bad + daily_rows(Q))).text
    assert homes(fivestar) == [CCN]


def test_a_daily_file_with_over_100_bad_homes_is_wrong_as_a_whole(fivestar, ingest, refused):
    sound = daily_rows(Q)
    lone_days = [sound[0] | {"PROVNUM": 535100 + n} for n in range(101)]
    assert "only a part of a quarter" in refused(table("daily.csv", sound + lone_days))
    ingest(table("daily.csv", sound + lone_days[:100]))
    assert homes(fivestar) == [CCN]


def test_a_part_of_a_quarter_in_each_format(refused):
    short = "has 90 of the 91 days of 2023Q2, and the first missing is 2023-06-30"
    assert short in refused(table("daily.csv", daily_rows(Q)[:-1]))
    counts = [{"Date": day, "Census": 10} for day in DAYS[:-1]]
    assert short in refused(table("census.csv", counts), "--ccn", CCN)
    for file in detail(crew(DAYS[:61])), upload(Q, crew(DAYS[:61]), "merge"):
        message = refused(file, "--ccn", CCN)
        assert "part of a quarter: home 535001 has no hours at all from 2023-06-01" in message


def test_a_home_that_opened_within_the_quarter_is_whole(ingest, staffing):
    census = sheet(Q, census=lambda day: 10 * (day >= DAYS[30]))
    ingest(upload(Q, crew(DAYS[30:])), census, "--ccn", CCN)
    assert staffing()["reported"]["total"] == 4


def test_one_short_home_among_many_is_a_warning(ingest):
    rows = detail_rows(CREW, "535002") + detail_rows(CREW, "535003") + detail_rows(crew(DAYS[:9]))
    assert "has no hours at 535001" in ingest(table("detail.csv", rows)).text


@pytest.mark.parametrize("form", [detail, lambda shifts: upload(Q, shifts)])
@pytest.mark.parametrize(
    ("shift", "cause"),
    [
        (("x", DAYS[3], 7, -1), "'-1' is negative"),
        (("", DAYS[3], 7, 8), "no worker is named"),
    ],
)
def test_a_bad_shift(refused, form, shift, cause):
    assert cause in refused(form([*CREW, shift]), "--ccn", CCN)


def test_exactly_22_and_a_half_hours_are_allowed(ingest, staffing):
    ingest(upload(Q, [*CREW, ("rn", DAYS[3], 6, 14.5)]), "--ccn", CCN)
    assert staffing()["submissions"]["without_census"]["hours"]["rn"] == 91 * 8 + 14.5


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</staffingHours></nursingHomeData>", "", "not well-formed XML"),
        ("</stateCode>", "</state>", "line 3: not well-formed XML"),
        (
            "?>",
            '?><!DOCTYPE nursingHomeData [<!ENTITY a "b">]>',
            "line 1: XML with a DTD or entities",
        ),
        ("<hours>8<", "<hours>eight<", "line 8: hours: 'eight' is not a number"),
        ("<hours>8</hours>", "", "line 8: an hourEntry has no hours"),
        ("<date>2023-04-01", "<date>April", "line 8: date: 'April' is not a date"),
        ('"replace"', '"add"', 'line 6: staffingHours needs a processType of "merge" or'),
        ("<reportQuarter>3", "<reportQuarter>2", "fiscal quarter 1 is October to December"),
        ("<reportQuarter>3", "<reportQuarter>5", "line 4: reportQuarter: 5 is not from 1 to 4"),
        ("<facilityId>WY0042</facilityId>", "", "the header has no facilityId"),
        (">WY<", ">RI<", "cannot be home 535001, which is in WY"),
    ],
)
def test_bad_xml(refused, old, new, cause):
    file = write("bad.xml", upload_text(Q, CREW).replace(old, new, 1))
    assert cause in refused(file, "--ccn", CCN)


def test_an_upload_past_the_limit(refused, monkeypatch):
    monkeypatch.setattr(reader, "MAX_SIZE", 1000)
    assert "a PBJ upload is at most" in refused(upload(Q), "--ccn", CCN)


def test_a_facility_id_is_never_guessed(ingest, refused):
    assert "line 3: WY facility 'WY0042' has no CCN" in refused(upload(Q))
    other = upload(Q, name="other.xml", facility="WY0043")
    assert "'WY0043' has no CCN" in refused(upload(Q), other, "--ccn", CCN)
    ingest(upload(Q), "--ccn", CCN)
    assert "is that of home 535001, not 535002" in refused(upload(Q), "--ccn", "535002")


def test_files_that_lack_something(refused):
    assert "names no home" in refused(sheet(Q))
    assert "names no home" in refused(table("mds.csv", [record(1, "entry", DAYS[0], A0100B="")]))
    text = Path(daily(Q)).read_text()
    assert '"Hrs_LPN" is missing' in refused(write("a.csv", text.replace("Hrs_LPN,", "LPN,")))
    assert "a header and no rows" in refused(write("b.csv", text.splitlines()[0]))
    assert "line 2: Group: 'RUX' is not a PDPM" in refused(write("c.csv", "Group,CMI\nRUX,1\n"))
    assert "is in the future" in refused(daily("2150Q1"))


def test_a_typed_event_that_does_not_fit_its_quarter(ingest, refused):
    ingest(daily(Q))
    typed = {"type": "census", "date": "2023-07-01", "quarter": Q, "residents": [10] * 90}
    assert "a count for each of the 91 days" in refused(events(typed))
    assert "written like 2025Q1" in refused(events(typed | {"quarter": "2023Q5"}))


def test_a_daily_file_as_a_european_spreadsheet_saves_it(ingest):
    rows = daily_rows(Q, [*CREW, ("x", DAYS[0], 7, 0.25)])
    rows = [row | {"PROVNAME": "Zo\u00eb\u2019s"} for row in rows]
    ingest(table("clean.csv", rows))
    lines = [";".join(rows[0]).lower()] + [
        ";".join(map(str, (row | {"WorkDate": f"{day:%d/%m/%Y}"}).values())).replace(".", ",")
        for day, row in reversed(list(zip(DAYS, rows, strict=True)))
    ]
    Path("saved.csv").write_bytes("\r\n".join(["Staffing report", *lines]).encode("cp1252"))
    assert "0 events appended" in ingest("saved.csv").text
