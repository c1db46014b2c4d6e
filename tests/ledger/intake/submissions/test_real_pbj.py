"""CMS's own files, against CMS's own figures."""

import csv
from datetime import date
from decimal import Decimal

from fivestar.ledger import Ledger
from support.submissions import days, events, sheet, table, upload

PUBLISHED = {
    "rn_hprd": "reported_rn_hrs_per_resident_per_day",
    "total_hprd": "reported_total_nurse_hrs_per_resident_per_day",
    "weekend_hprd": "weekend_total_nurse_hrs_per_resident_per_day",
}


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_daily_rows_give_the_published_hours(shared, ingest):
    ingest(shared / "pbj/PBJ_2017Q1-2025Q3_335513.csv")
    ours = {rating.refresh: rating for rating in Ledger().explain("335513").ratings}
    months = {
        r["processing_date"][:7]: r for r in rows(shared / "pbj/published_335513_by_month.csv")
    }
    checked = [month for month in months if month >= "2022-07"]
    assert len(checked) == 37
    for month in checked:
        for figure, title in PUBLISHED.items():
            assert getattr(ours[month], figure) == float(months[month][title]), (month, figure)


def test_the_real_day_of_employee_detail_sums_to_its_daily_row(shared, ingest, staffing):
    """The day's shifts are repeated through the quarter, with residents on that day alone."""
    day = rows(shared / "pbj/employee_detail_335513_20221001.csv")
    real = next(
        row
        for row in rows(shared / "pbj/PBJ_2017Q1-2025Q3_335513.csv")
        if row["WorkDate"] == "20221001"
    )
    table("detail.csv", [row | {"WorkDate": d} for d in days("2022Q4") for row in day])
    sheet("2022Q4", census=lambda d: real["MDScensus"] if d == date(2022, 10, 1) else 0)
    ingest("detail.csv", "census.csv", "--ccn", "335513")
    ours = staffing(ccn="335513")["submissions"]["totals"]["all_days"]
    for staff, columns in ("rn", "RNDON RNadmin RN"), ("lpn", "LPNadmin LPN"), ("aide", "CNA"):
        assert ours[staff] == round(sum(float(real[f"Hrs_{c}"]) for c in columns.split()), 2)


def test_a_real_quarter_as_xml_takes_its_census_from_the_daily_file(shared, ingest, staffing):
    path = shared / "pbj/PBJ_2024Q2_015009.csv"
    ingest(path)
    before = staffing(ccn="015009")
    shifts = []
    titles = ["RNDON", "RNadmin", "RN", "LPNadmin", "LPN", "CNA", "NAtrn", "MedAide"]
    for day, row in zip(days("2024Q2"), rows(path), strict=True):
        for job, title in enumerate(titles, 5):
            whole, rest = divmod(round(float(row[f"Hrs_{title}"]) * 100), 2200)
            parts = enumerate([2200] * whole + [rest])
            shifts += [(f"{title}{n}", day, job, part / 100) for n, part in parts if part]
    ingest(upload("2024Q2", shifts, state="AL"), "--ccn", "015009")
    after = staffing(ccn="015009")
    assert after["events"] != before["events"]
    assert after["reported"] == before["reported"]


def test_a_pbj_file_alone_lists_its_homes(shared, ingest, fivestar):
    path = shared / "pbj/PBJ_2023Q2_RI_WV.csv"
    ingest(path)
    listed = fivestar("ratings", "--format", "csv").rows
    assert {r["ccn"]: r["state"] for r in listed} == {r["PROVNUM"]: r["STATE"] for r in rows(path)}
    assert all(r["refresh"] == "2023-10" and r["total_hprd"] and r["name"] for r in listed)


def test_a_spreadsheets_damage_is_named(shared, refused):
    message = refused(shared / "pbj/mangled_2025Q1_sample.csv")
    assert "line 61: PROVNUM: '1.3999999999999998e+248' is a CCN that a spreadsheet" in message


def test_the_pdpm_method_gives_cms_adjusted_hours(shared, ingest):
    """From each home's reported hours and index, and the nation's row, alone."""
    each, folder = "Staffing Hours per Resident per Day", shared / "cms/2026-07-RI"
    weekend = "Total number of nurse staff hours per resident per day on the weekend"
    homes = {
        home["CMS Certification Number (CCN)"]: home
        for home in rows(folder / "NH_ProviderInfo_Jul2026.csv")
        if home["Nursing Case-Mix Index"] and home[f"Adjusted RN {each}"]
    }
    typed = []
    for ccn, home in homes.items():
        rn, total = (Decimal(home[f"Reported {staff} {each}"]) for staff in ("RN", "Total Nurse"))
        week = {"resident_days": 7, "rn": 7 * rn, "lpn": 7 * (total - rn), "aide": 0}
        day = {"resident_days": 1, "rn": 0, "lpn": home[weekend], "aide": 0}
        hours = {"all_days": {k: str(v) for k, v in week.items()}, "weekends": day}
        about = {"ccn": ccn, "date": "2026-07-01"}
        index = home["Nursing Case-Mix Index"]
        typed += [
            {"type": "facility", **about},
            {"type": "pbj_quarter", **about, "quarter": "2026Q1", **hours},
            {"type": "case_mix_index", **about, "quarter": "2026Q1", "index": index},
        ]
    ingest(events(*typed), folder / "NH_StateUSAverages_Jul2026.csv")
    assert len(homes) == 69
    for ccn, home in homes.items():
        ours = Ledger().show(ccn).staffing
        assert ours.lines
        for line, staff in zip(
            ours.lines, ("RN", "Total Nurse", "Weekend Total Nurse"), strict=False
        ):
            # Three decimals of ours, against five of CMS's from inputs that it did not round.
            assert abs(line.value - Decimal(home[f"Adjusted {staff} {each}"])) < Decimal("0.00056")
