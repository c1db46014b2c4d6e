"""Hours a resident day, their exclusions, and which quarter counts when."""

from datetime import date
from pathlib import Path
from random import Random
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.events.readers import delimited
from fivestar.ledger import Ledger
from support.submissions import (
    CCN,
    crew,
    daily,
    daily_rows,
    days,
    detail,
    events,
    provider,
    sheet,
    table,
    upload,
    upload_text,
    works,
)

Q = "2023Q2"  # 91 days, 26 of them at weekends; used from October 2023
DAYS = days(Q)
WEEKDAYS = [day for day in DAYS if day.weekday() < 5]
WEEKENDS = [day for day in DAYS if day.weekday() >= 5]


def test_hours_are_summed_by_job_code_over_days_with_residents(ingest, staffing):
    shifts = [s for job in range(1, 14) for s in works(f"w{job}", job, DAYS, job)]
    shifts += works("extra", 7, WEEKDAYS, 7)
    empty = DAYS[:2]  # a Saturday and a Sunday
    ingest(detail(shifts), sheet(Q, census=lambda day: 0 if day in empty else 20), "--ccn", CCN)
    assert staffing()["reported"] == pytest.approx(
        {
            "rn": (89 * (5 + 6 + 7) + 65 * 7) / (89 * 20),
            "total": (89 * sum(range(5, 13)) + 65 * 7) / (89 * 20),
            "weekend": sum(range(5, 13)) / 20,
        }
    )


@settings(max_examples=3)
@given(st.integers(0, 10**6))
def test_a_quarter_as_daily_rows_employee_detail_and_xml_gives_the_same(ingest, staffing, seed):
    random = Random(seed)
    census = {day: random.choice([0, 7, 8, 9, 12]) for day in DAYS}
    shifts = works("boss", 1, DAYS) + [
        (f"w{n}", day, job, random.randint(1, 1100) / 100)
        for n in range(5)
        for day in DAYS
        for job in random.sample(range(4, 14), random.randint(0, 2))
    ]
    random.shuffle(shifts)
    counted = sheet(Q, census=census.get)
    found = []
    for files in (
        [daily(Q, shifts, census.get)],
        [detail(shifts), counted],
        [upload(Q, shifts), counted],
    ):
        Path("fivestar.db").unlink(missing_ok=True)
        ingest(*files, "--ccn", CCN)
        found.append(staffing()["submissions"]["totals"])
    assert found[0] == found[1] == found[2]
    rn = sum(hours for _, day, job, hours in shifts if census[day] and 5 <= job <= 7)
    assert found[0]["all_days"]["rn"] == round(rn, 2)


@pytest.mark.parametrize("way", ["in order", "by day", "shuffled", "decimal commas"])
def test_a_daily_file_in_many_pieces_and_any_order(ingest, monkeypatch, way):
    """Two homes and two quarters. A piece of whole numbers alone does not show decimal commas."""
    monkeypatch.setattr(delimited, "PIECE", 1000)
    census = lambda day: day.day  # noqa: E731
    rows = [
        row
        for ccn in ("535002", CCN)
        for quarter in ("2023Q1", Q)
        for row in daily_rows(quarter, census=census, ccn=ccn)
    ]
    rows[-1]["Hrs_RN"] = "8,25" if way == "decimal commas" else "8.25"
    if way == "by day":
        rows.sort(key=lambda row: row["WorkDate"])
    if way == "shuffled":
        Random(1).shuffle(rows)
    ingest(table("daily.csv", rows))
    found = {(r.ccn, r.event.quarter): r.event for r in Ledger().events(type="pbj_quarter")}
    assert {key: event.all_days.rn for key, event in found.items()} == {
        ("535002", "2023Q1"): 8 * 90,
        ("535002", Q): 8 * 91,
        (CCN, "2023Q1"): 8 * 90,
        (CCN, Q): 8 * 91 + 0.25,
    }
    assert found[CCN, Q].census.split() == [str(day.day) for day in DAYS]
    assert found[CCN, Q].weekends.resident_days == sum(day.day for day in WEEKENDS)


def test_the_most_hours_that_cells_may_hold_are_summed_exactly(ingest):
    most = dict.fromkeys(("Hrs_RNDON", "Hrs_RNadmin", "Hrs_RN"), 99_999)
    ingest(table("daily.csv", [row | most for row in daily_rows("2023Q3")]))
    (row,) = Ledger().events(type="pbj_quarter")
    assert row.event.all_days.rn == 3 * 99_999 * 92


def levels(weekday, weekend):
    """LPN and aide hours for ten residents, beside one RN hour on any day that has others."""
    return [
        (None, day, job, hours)
        for day in DAYS
        for lpn, aide in [weekend if day in WEEKENDS else weekday]
        for job, hours in ((7, int(bool(lpn))), (9, lpn), (10, aide))
    ]


@pytest.mark.parametrize(
    ("weekday", "weekend", "why"),
    [
        ((66.5, 52.5), (66.5, 52.5), None),  # exactly 12 and 5.25
        ((66.51, 52.5), (66.5, 52.5), "not rated: total hours of 12.00071 are above 12"),
        ((10, 20), (66.51, 52.5), "not rated: total hours on weekends of 12.00100 are above 12"),
        ((10, 52.51), (10, 52.5), "not rated: aide hours of 5.25071 are above 5.25"),
        ((10, 20), (10, 52.51), "not rated: aide hours on weekends of 5.25100 are above 5.25"),
        ((10, 20), (0, 0), "no nursing hours on weekends"),
        ((0, 0), (0, 0), "no nursing hours"),
    ],
)
def test_the_six_exclusions(ingest, staffing, fivestar, weekday, weekend, why):
    ingest(daily(Q, levels(weekday, weekend)))
    shown = fivestar("show", CCN).text
    if why and why.startswith("no "):  # days with no hours have no RN either
        assert f"The hours are excluded too: {why}." in shown
        assert staffing()["stars"] == 1
    else:
        assert (staffing()["exception"], staffing()["stars"]) == (why, None)


def test_hours_below_one_and_a_half_were_excluded_until_2022(ingest, staffing):
    thin = lambda day: 27  # noqa: E731  # 40 hours / 27 = 1.48
    ingest(daily("2021Q2", census=thin), daily("2021Q3", census=thin))
    assert "below 1.5" in staffing("2021-12")["exception"]
    assert staffing("2022-01")["exception"] is None


@pytest.mark.parametrize(("idle", "stars"), [(3, None), (4, 1)])
def test_four_days_without_an_rn_bring_one_star(ingest, fivestar, staffing, idle, stars):
    off = [DAYS[0], DAYS[10], DAYS[11], DAYS[12], DAYS[40]][: idle + 1]
    shifts = [s for s in crew(DAYS) if not (s[0] == "rn" and s[1] in off)]
    ingest(daily(Q, shifts, lambda day: 0 if day == DAYS[0] else 10))  # no residents, no count
    assert staffing()["stars"] == stars
    assert f"Days without an RN: {idle} (2023-04-11 to 2023-04-13" in fivestar("show", CCN).text


def test_a_quarter_without_residents_is_not_rated(ingest, staffing):
    ingest(daily(Q, census=lambda day: 0))
    assert staffing()["exception"] == "not rated: no day had residents"


def test_each_refresh_uses_the_quarter_that_cms_did(ingest, staffing):
    quarters = ["2019Q4", "2020Q1", "2020Q2", "2023Q2", "2023Q3", "2023Q4", "2024Q1"]
    ingest(*map(daily, quarters))
    used = {"2020-04": "2019Q4", "2020-09": "2019Q4", "2020-10": "2020Q2", "2023-12": "2023Q2"}
    used |= {"2024-01": "2023Q3", "2024-06": "2023Q3", "2024-07": "2024Q1"}
    assert {month: staffing(month)["submissions"]["quarter"] for month in used} == used


def test_a_home_absent_from_the_file_has_not_failed_to_submit(ingest, staffing):
    ingest(daily(Q), daily("2023Q3", ccn="535002"))
    found = staffing("2024-01")
    assert (found["stars"], found["exception"]) == (None, None)
    assert "rates 2023Q3; 2023Q2, the ledger's latest, stands in" in found["notes"][0]


def test_no_submission_is_one_star_for_its_quarter(ingest, staffing):
    ingest(daily("2023Q1"), daily("2023Q3"))
    ingest(events({"type": "no_submission", "date": "2023-08-15", "quarter": Q}))
    months = ["2023-09", "2023-10", "2023-12", "2024-01"]
    assert [staffing(month)["stars"] for month in months] == [None, 1, 1, None]


@pytest.mark.parametrize(("day", "stars"), [("2023-08-14", None), ("2023-08-15", 1)])
def test_the_deadline_is_45_days_after_the_quarter(ingest, staffing, day, stars):
    ingest(daily(Q))
    ingest(events({"type": "pbj_submitted", "date": day, "quarter": Q}))
    assert staffing()["stars"] == stars


def test_a_late_correction_is_not_used(ingest, staffing, fivestar):
    ingest(upload(Q), sheet(Q), "--ccn", CCN)
    ingest(upload(Q, works("new", 7, DAYS), "merge"))
    assert staffing()["reported"]["rn"] == 1.6
    late = staffing()["events"][1]
    ingest(events({"type": "pbj_submitted", "date": "2023-09-01", "quarter": Q, "upload": late}))
    assert (staffing()["reported"]["rn"], staffing()["exception"]) == (0.8, None)


def test_merge_overwrites_by_worker_and_day_and_replace_wipes(ingest, staffing):
    def hours():
        found = staffing()["submissions"]["totals"]["all_days"]
        return found["rn"], found["lpn"]

    ingest(upload(Q), sheet(Q), "--ccn", CCN)
    assert hours() == (728, 728)
    changed = [("rn", DAYS[0], 9, 5), ("rn", DAYS[1], 7, 0), ("new", DAYS[0], 7, 3)]
    ingest(upload(Q, changed, "merge"))  # the facility's ID is remembered
    assert hours() == (728 - 8 - 8 + 3, 728 + 5)
    ingest(upload(Q, works("rn", 7, DAYS, 2)))
    assert hours() == (182, 0)


def test_zipped_pay_periods_make_a_quarter_with_a_mapped_id(ingest, staffing):
    with ZipFile("uploads.zip", "w") as archive:
        archive.writestr("1.xml", upload_text("2022Q4", crew(days("2022Q4")[:40]), "merge"))
        archive.writestr("2.xml", upload_text("2022Q4", crew(days("2022Q4")[40:]), "merge"))
    assert "<reportQuarter>1</reportQuarter><federalFiscalYear>2023<" in upload_text("2022Q4", [])
    mapping = {"type": "facility_id", "date": "2022-01-01", "state": "WY", "facility_id": "WY0042"}
    ingest(events({"type": "facility", "date": "2022-01-01"}, mapping), "uploads.zip")
    assert staffing("2023-04")["submissions"]["without_census"] == {
        "quarter": "2022Q4",
        "hours": {"rn": 92 * 8, "lpn": 92 * 8, "aide": 92 * 24},
        "days_without_rn": [],
    }


def test_a_date_outside_the_quarter_is_dropped_with_a_warning(ingest, staffing):
    shifts = [*crew(DAYS), ("rn", date(2023, 7, 1), 7, 8)]
    result = ingest(upload(Q, shifts), sheet(Q), "--ccn", CCN)
    assert "dropped 1 shift dated outside 2023Q2" in result.text
    assert staffing()["reported"]["rn"] == 0.8


def test_the_same_files_twice_append_nothing(ingest):
    files = [daily("2023Q1"), upload(Q), sheet(Q), detail(crew(days("2022Q4")))]
    ingest(*files, "--ccn", CCN)
    assert "0 events appended" in ingest(*files, "--ccn", CCN).text


def test_an_earlier_quarter_lists_the_home_earlier_and_a_later_does_not_reopen_it(ingest, fivestar):
    ingest(daily(Q))
    ingest(events({"type": "closure", "date": "2023-11-15"}))
    ingest(daily("2023Q1"), daily("2023Q3"))
    listed = [fivestar("ratings", "--format", "json", "--as-of", m) for m in ("2023-07", "2024-01")]
    assert [CCN in result.out for result in listed] == [True, False]


def test_a_home_hit_by_the_ransomware_of_2021_keeps_the_days_that_it_has(ingest, staffing):
    shifts = crew(days("2021Q4")[5:])
    rows = [row | {"incomplete": 1} for row in daily_rows("2021Q4", shifts)[:71]]
    ingest(table("daily.csv", rows))
    assert (staffing()["reported"]["total"], staffing()["exception"]) == (4, None)


def test_a_typed_quarter(ingest, staffing):
    worked = {"resident_days": 910, "rn": 455, "lpn": 910, "aide": 1820}
    weekends = {"resident_days": 260, "rn": 100, "lpn": 160, "aide": 520}
    typed = {"type": "pbj_quarter", "date": "2023-07-10", "quarter": Q}
    typed |= {"all_days": worked, "weekends": weekends}
    ingest(events({"type": "facility", "date": "2023-01-01"}, typed))
    assert staffing("2023-09")["reported"]["total"] is None
    assert staffing("2023-10")["reported"] == {"rn": 0.5, "total": 3.5, "weekend": 3}


@pytest.mark.parametrize("order", [1, -1])
def test_pbj_beats_providerinfo_of_its_quarter_and_borrows_the_rest(ingest, staffing, order):
    files = [provider("2023-10"), daily(Q, crew(DAYS) + works("more", 7, DAYS, 4))]
    for file in files[::order]:
        ingest(file)
    found = staffing()
    assert found["reported"]["rn"] == 1.2
    assert found["rn_hours"] == (0.96, 80)  # 0.64 x 1.2 / 0.8
    assert (found["total_turnover"], found["basis"]) == ((45, 35), "computed")


def test_providerinfo_beats_an_older_quarter(ingest, staffing):
    ingest(daily(Q), provider("2024-01", rn="0.50000"))
    assert staffing()["reported"]["rn"] == 0.5


def test_cms_one_star_for_an_audit_outlasts_the_homes_own_hours(ingest, staffing):
    ingest(daily(Q), provider("2023-10", footnote=25))
    assert staffing()["stars"] == 1


def test_a_newer_quarter_is_an_estimate_on_the_last_case_mix(ingest, staffing):
    ingest(provider("2023-07"), daily(Q, crew(DAYS) + works("more", 7, DAYS, 4)))
    found = staffing()
    assert (found["basis"], found["rn_hours"]) == ("estimated", (0.96, 80))
    assert "that of 2023Q1 stands in" in " ".join(found["notes"])


def test_what_if_adds_hours_to_a_pbj_quarter_and_tries_an_upload(ingest, fivestar):
    ingest(provider("2023-10"), daily(Q))
    more = upload(Q, crew(DAYS) + works("more", 7, DAYS, 4))
    for tried in ["--rn-hours", "0.4"], [more]:
        assert "adjusted RN hours 0.640 -> 0.960 (60 -> 80" in fivestar("what-if", CCN, *tried).text
