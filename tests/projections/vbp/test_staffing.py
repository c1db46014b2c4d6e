"""Payroll, agency and census extracts."""

import io
from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from fivestar.events.readers.formats import open_table
from fivestar.events.readers.sources import Source
from fivestar.events.readers.vbp.staffing import read_payroll
from fivestar.projections.vbp.payroll import payroll_of
from fivestar.projections.vbp.rulebook import load_rules
from support.vbp import A, B, totals

PAYROLL = ["ccn", "employee_id", "job_category", "period_start", "period_end", "hours"]
AGENCY = [["ccn", "job_category", "period_end", "agency_hours"], [A, "RN", "2009-05-31", 100]]
CENSUS = [
    ["ccn", "period_end", "resident_days", "medicare_days"],
    [A, "2009-05-15", 150, 100],
    [A, "2009-06-30", 250, 200],
]


def paid(who, job, weeks, hours=40):
    """Weekly, from 1 April 2009: week 12 ends on 30 June."""
    days = [date(2009, 4, 1) + timedelta(7 * week) for week in weeks]
    return [[A, who, job, str(day), str(day + timedelta(6)), hours] for day in days]


STAFF = [
    PAYROLL,
    *paid("EMP-1", "DON", range(13)),
    *paid("EMP-2", "LPN", range(3)),  # leaves
    *paid("EMP-3", "CNA", [0, 5, 6, 7, 8, 9, 10, 11, 12]),  # away 28 days: no break
    *paid("EMP-4", "Nurse Aide", [0, 6, 7, 8, 9, 10, 11, 12]),  # away 35: a break, and rehired
    *paid("EMP-5", "CNA", range(10)),  # too late to tell
    *paid("EMP-6", "Other", range(2)),
]


def text(rows, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in rows) + "\n"


def write(**files):
    for name, rows in files.items():
        Path(f"{name}.csv").write_text(text(rows))
    return [f"{name}.csv" for name in files]


def staff(demonstration):
    return demonstration.explain(A, 0)[1].card.staff


def check(found):
    hours = {kind: level.reported * 400 for kind, level in found.levels.items()}
    assert hours == {"rn": 520 + 80, "licensed": 520 + 80 + 120, "aide": 40 * (9 + 8 + 10)}
    # The last pay period that ends 30 days before 30 June is week 7, so 8 weeks are watched.
    assert (found.departures, found.employee_days) == (2, 7 * (8 + 3 + 8 + (1 + 2) + 8))
    assert found.turnover == Fraction(100 * 2 * 365, 210)


def test_hours_and_turnover(fivestar, enrolled):
    files = write(payroll=STAFF, agency=AGENCY, census=CENSUS)
    assert fivestar("ingest", *files).code == 0
    check(staff(enrolled))
    assert "Nothing new" in fivestar("vbp", "measure", *files).out
    assert b"EMP-" not in Path("fivestar.db").read_bytes()


def test_a_workbook_without_a_ccn(fivestar, enrolled):
    with xlsxwriter.Workbook("extract.xlsx") as book:
        for rows in (STAFF, AGENCY, CENSUS):
            sheet = book.add_worksheet()
            sheet.write(0, 0, "Second quarter")
            for line, row in enumerate(rows, 2):
                sheet.write_row(line, 0, row[1:])
    assert 'the column "ccn" is missing' in fivestar("ingest", "extract.xlsx").text
    assert fivestar("ingest", "extract.xlsx", "--ccn", A).code == 0
    check(staff(enrolled))


def test_paid_leave_is_no_gap_and_no_hours(fivestar, enrolled):
    rows = [[*row, 0] for row in paid("1", "RN", [0, 12])]
    rows += [[*row, 40] for row in paid("1", "RN", range(1, 12), hours=0)]
    fivestar("ingest", *write(payroll=[[*PAYROLL, "leave_hours"], *rows], census=CENSUS))
    assert (staff(enrolled).departures, staff(enrolled).levels["rn"].employee_hours) == (0, 80)


def test_the_gap_is_a_rule(fivestar, enrolled):
    Path("own.toml").write_text("[staffing]\ngap_days = 28\n")
    fivestar("vbp", "measure", *write(payroll=STAFF, census=CENSUS), "--rules", "own.toml")
    assert staff(enrolled).departures == 3


def test_a_resubmission_replaces_the_quarter_from_the_day_it_is_known(fivestar, enrolled):
    def send(hours):
        files = write(payroll=[PAYROLL, *paid("1", "RN", [12], hours)], census=CENSUS)
        return fivestar("ingest", *files)

    send(40)
    assert "replace 1" in send(60).text
    assert staff(enrolled).levels["rn"].employee_hours == 60
    then = fivestar("vbp", "explain", A, "--as-of", "2009-08", "--format", "json").json
    assert then["hours"]["rn"]["employee_hours"] == 40
    send(40)
    assert staff(enrolled).levels["rn"].employee_hours == 40


def test_a_quarter_without_payroll_does_not_dilute_the_hours(enrolled, add):
    days = {"resident_days": 100, "medicare_days": 90}
    add(
        totals("payroll", A, 0, rn_hours=50),
        totals("census", A, 0, **days),
        totals("census", A, 0, **days, date="2009-03-31"),
    )
    assert staff(enrolled).levels["rn"].reported == Fraction(1, 2)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([PAYROLL, *paid("1", "RN", [0]), *paid("1", "RN", [1], -8)], "line 3: hours: '-8' is neg"),
        ([AGENCY[0], [A, "RN", "2009-05-31", -1]], "line 2: agency_hours: '-1' is negative"),
        ([PAYROLL, *paid("1", "Cook", [0])], "line 2: job_category: 'Cook' is no job category"),
        ([PAYROLL, [A, 1, "RN", "2009-04-09", "2009-04-01", 8]], "line 2: the pay period of"),
        ([PAYROLL, *paid("1", "RN", [0], "n/a")], "line 2: hours: no number"),
        ([[*PAYROLL, "agency_hours"], [*STAFF[1], 8]], "line 1: agency hours go in a table"),
        ([PAYROLL, *paid("", "RN", [0])], "line 2: employee_id: no employee ID"),
        ([PAYROLL[:-1], paid("1", "RN", [0])[0][:-1]], 'the column "hours" is missing'),
        ([CENSUS[0], [A, "2009-06-30", 5, 6]], "line 2: there are more Medicare days than"),
        ([*CENSUS, CENSUS[1]], "line 4: this period is also on line 2"),
        ([CENSUS[0], ["526499", "2009-06-30", 5, 5]], "line 2: home 526499 is in neither group"),
    ],
)
def test_bad_extracts(enrolled, refused, rows, message):
    assert message in refused("ingest", *write(good=AGENCY, bad=rows))


def test_the_same_payroll_twice_is_not_doubled(enrolled, refused):
    assert "is also on line 2 of" in refused("ingest", *write(one=STAFF, two=STAFF))


def test_flags(fivestar, enrolled, add):
    rows = [PAYROLL, *paid("1", "RN", [0, 1, 3, 12], 81), *paid("2", "RN", [0], 80)]
    fivestar("ingest", *write(payroll=rows, census=CENSUS))
    usual = {"rn_hours": 50, "lpn_hours": 80, "aide_hours": 220, "employee_days": 3650}
    add(
        totals("payroll", B, 0, **usual, departures=5),
        totals("census", B, 0, resident_days=100, medicare_days=90),
    )
    flags = fivestar("vbp", "flags", "--format", "json").json
    assert [flag["detail"] for flag in flags if flag["ccn"] in (A, B)] == [
        "turnover is 2086%, which is high",  # 2 x 365 / (28 + 7)
        "1.01 hours a resident day, which is low",  # 404 / 400
        "RNs work 100% of hours, which is high",
        "aides work 0% of hours, which is low",
        "63 days in no pay period",  # 9 of 13 weeks
        "4 of 5 pay records have too many hours a week",
    ]


def test_a_missing_quarter_is_flagged(enrolled, add):
    add(totals("payroll", A, 1, first="2009-07-01", date="2010-03-31"))
    assert "91 days in no pay period" in [f.detail for f in enrolled.flags()[0][2] if f.ccn == A]


@given(
    st.permutations(STAFF[1:]), st.sampled_from(",;\t"), st.sampled_from(["utf-8-sig", "utf-16"])
)
def test_order_and_encoding_make_no_difference(rows, delimiter, encoding):
    def total(data):
        table = open_table(Source("payroll.csv", lambda: io.BytesIO(data), len(data)))
        records = read_payroll(table, load_rules().staffing.jobs, None)
        return payroll_of([record for _, record in records], load_rules())

    assert total(text([PAYROLL, *rows], delimiter).encode(encoding)) == total(text(STAFF).encode())


YEAR_OF_PAY = [PAYROLL, *paid("1", "RN", range(13, 65))]  # 52 weeks from 1 July 2009


def test_a_census_of_the_whole_year_meets_the_whole_years_hours(fivestar, enrolled):
    census = [[*CENSUS[0], "period_start"], [A, "2010-06-30", 4161, 4160, "2009-07-01"]]
    assert fivestar("ingest", *write(payroll=YEAR_OF_PAY, census=census)).code == 0
    results, award = enrolled.explain(A, 1)
    assert award.card.staff.levels["rn"].reported == Fraction(52 * 40, 4161)
    assert award.medicare_days == 4160
    assert not any("leave out quarters" in note for note in results.notes)


def test_quarters_that_do_not_pair_are_told(fivestar, enrolled):
    census = [CENSUS[0], [A, "2010-06-30", 4161, 4160]]
    fivestar("ingest", *write(payroll=YEAR_OF_PAY, census=census))
    assert f"one total covers several quarters: {A}" in fivestar("vbp", "scores").text


def test_a_census_that_runs_backwards(enrolled, refused):
    census = [[*CENSUS[0], "period_start"], [A, "2009-06-30", 5, 5, "2009-07-01"]]
    assert "line 2: the period ends on 2009-06-30" in refused("ingest", *write(census=census))


def test_the_next_quarter_shows_who_left_at_the_end_of_this_one(fivestar, enrolled):
    leaver = paid("2", "CNA", range(13, 26))  # last paid on 29 September
    back = paid("3", "CNA", [*range(13, 24), *range(28, 65)])  # away 28 days, into October
    fivestar("ingest", *write(payroll=[*YEAR_OF_PAY, *leaver, *back]))
    found = enrolled.explain(A, 1)[1].card.staff
    # The last 5 of the 52 weeks are too late to tell; 2 of the weeks away open a quarter.
    assert (found.departures, found.employee_days) == (1, 7 * (47 + 13 + (47 - 2)))


def test_a_missing_pay_period_is_nobodys_departure(fivestar, enrolled):
    rows = paid("1", "RN", [*range(13, 26), *range(32, 39)])  # nothing for six weeks of autumn
    fivestar("ingest", *write(payroll=[PAYROLL, *rows]))
    assert enrolled.explain(A, 1)[1].card.staff.departures == 0
