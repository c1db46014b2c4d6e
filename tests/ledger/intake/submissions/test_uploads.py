"""PBJ files as they come: split shifts, long days, CMS's edits, links, and pseudonyms' keys."""

import sqlite3
from hashlib import sha256
from pathlib import Path

import pytest

from fivestar.ledger import Ledger
from fivestar.ledger.intake.submissions import pseudonyms
from fivestar.projections.staffing.payroll import latest_ids
from support.submissions import (
    CCN,
    crew,
    daily,
    days,
    detail,
    detail_rows,
    events,
    nation,
    provider,
    sheet,
    table,
    upload,
    upload_text,
    write,
)

Q = "2023Q2"
DAYS = days(Q)
CREW = crew(DAYS)
QUARTERS = ["2022Q1", "2022Q2", "2022Q3", "2022Q4", "2023Q1", Q]
HOME = ("--ccn", CCN)


def rn_hours(staffing):
    return staffing()["submissions"]["without_census"]["hours"]["rn"]


def versioned(version, shifts, quarter=Q):
    return write("pbj.xml", upload_text(quarter, shifts).replace("4.10.0", version))


@pytest.mark.parametrize("form", [detail, lambda shifts: upload(Q, shifts)])
def test_a_split_shift_is_summed(ingest, staffing, form):
    assert "were summed (1 in all)" in ingest(form([*CREW, ("rn", DAYS[3], 7, 3.5)]), *HOME).text
    assert rn_hours(staffing) == 91 * 8 + 3.5


def test_the_longest_day_depends_on_the_version(ingest, refused, staffing):
    def long_day(hours):
        return [*CREW, ("x", DAYS[3], 7, hours)]

    assert "has 22.51 hours on 2023-04-04; PBJ allows 22.5" in refused(
        upload(Q, long_day(22.51)), *HOME
    )
    assert "PBJ allows 24 a day" in refused(versioned("4.00.0", long_day(24.01)), *HOME)
    assert "reject" not in ingest(versioned("4.00.0", long_day(24)), *HOME).text
    ingest(detail(long_day(30)))
    assert rn_hours(staffing) == 91 * 8 + 30


def test_one_homes_fault_does_not_refuse_anothers_files(ingest):
    ids = [
        {"type": "facility_id", "ccn": ccn, "date": "2023-01-01", "state": "WY", "facility_id": ccn}
        for ccn in (CCN, "535002")
    ]
    long = upload(Q, [*crew(DAYS[:9]), ("x", DAYS[3], 7, 23)], facility="535002", name="long.xml")
    told = ingest(upload(Q, facility=CCN), long, events(*ids)).text
    assert "CMS would reject the file: a worker has 23 hours" in told
    assert "home 535002 has no hours at all from 2023-04-10" in told


def test_footnoted_hours_are_left_out_and_counted(ingest, refused, staffing):
    blank = detail_rows([("x", DAYS[0], 7, ""), ("y", DAYS[0], 7, " ")])
    rows = [*detail_rows(CREW), *(row | {"WORK_HRS_FN": 1} for row in blank)]
    assert "were left out (2 in all)" in ingest(table("detail.csv", rows)).text
    assert rn_hours(staffing) == 91 * 8
    assert "no value" in refused(table("detail.csv", [*rows, blank[0]]))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Code>7<", "Code>41<", "jobTitleCode must be a job code from 1 to 40, not '41'"),
        ("Code>2<", "Code>4<", "payTypeCode must be a pay code of 1, 2 or 3, not '4'"),
        (">8<", ">7.125<", "at most two decimals, not '7.125'"),
        ("2026-01-02", "1/2/2026", "date must be written like"),
        (">boss<", ">boss#1<", "employeeId must be"),
        ("4.10.0", "4.00.0", "version '4.00.0' is retired"),
        (' fileSpecVersion="4.10.0"', "", "no fileSpecVersion"),
    ],
)
def test_a_dry_run_tells_what_cms_would_reject(ingest, old, new, cause):
    text = upload_text("2026Q1", crew(days("2026Q1"))).replace(old, new, 1)
    told = ingest(write("pbj.xml", text), *HOME, "--dry-run").text
    assert cause in told
    assert told.count("CMS would reject the file") == 1


def test_a_version_was_good_in_its_time(ingest):
    file = versioned(
        "4.00.0", [*crew(days("2025Q4")), ("x", days("2025Q4")[0], 40, "1.500")], "2025Q4"
    )
    assert "reject" not in ingest(file, *HOME, "--dry-run").text


def test_days_without_hours_are_told_as_one_star(ingest, staffing):
    idle = [shift for shift in CREW if shift[0] != "rn" or shift[1] > DAYS[3]]
    assert "no RN hours on 4 days" in ingest(upload(Q, idle), *HOME, "--dry-run").text
    told = ingest(upload(Q, crew(DAYS[:-7])), sheet(Q), *HOME).text
    assert (
        "from 2023-06-24 to 2023-06-30, in 2023Q2; as it stands, CMS would give it one star" in told
    )
    assert staffing()["stars"] == 1


NO_RN = {"resident_days": 910, "rn": 0, "lpn": 728, "aide": 2184}


@pytest.mark.parametrize(
    "typed",
    [
        {"type": "staffing_hours", "reported": {"rn": 0, "total": 4, "weekend": 4}},
        {"type": "pbj_quarter", "quarter": Q, "all_days": NO_RN, "weekends": NO_RN},
    ],
)
def test_typed_rn_hours_of_0_give_one_star(ingest, staffing, typed):
    ingest(provider("2023-10"), events(typed | {"date": "2023-10-01"}))
    assert staffing()["stars"] == 1
    assert "no RN" in staffing()["exception"]


def test_a_missed_submission_gives_one_star_for_its_own_quarter_only(ingest, staffing):
    ingest(
        provider("2023-07"), events({"type": "no_submission", "date": "2023-08-15", "quarter": Q})
    )
    stars = [staffing(month)["stars"] for month in ("2023-09", "2023-10", "2023-12", "2024-01")]
    assert stars[1:3] == [1, 1]
    assert stars[3] == stars[0] > 1


def test_an_upload_of_employees_alone_teaches_the_facility_id(ingest, staffing):
    text = upload_text(Q, []).partition("<staffingHours")[0] + "</nursingHomeData>"
    ingest(write("employees.xml", text), *HOME)
    ingest(upload(Q))
    assert rn_hours(staffing) == 91 * 8


def test_events_can_come_with_a_new_homes_uploads(ingest, staffing):
    census = {"type": "census", "date": "2023-07-01", "quarter": Q, "residents": [10] * 91}
    ingest(events(census), upload(Q), *HOME)
    assert staffing()["reported"]["total"] == 4


def links(pairs):
    header = upload_text("2023Q3", []).partition("<employees>")[0]
    listed = "".join(
        f"<employeeLink><oldEmployeeId>{old}</oldEmployeeId>"
        f"<newEmployeeId>{new}</newEmployeeId></employeeLink>"
        for old, new in pairs
    )
    return write("links.xml", f"{header}<employeeLinks>{listed}</employeeLinks></nursingHomeData>")


def left(staffing):
    counts = staffing("2023-10")["submissions"]["turnover"]
    return counts and (len(counts["total"]["departures"]), counts["total"]["spells"])


def test_a_linked_change_of_id_is_not_turnover(ingest, refused, staffing):
    def renamed(quarter):
        names = {"rn": "new-rn", "lpn": "new-lpn"} if quarter >= "2022Q4" else {}
        return upload(quarter, [(names.get(w, w), *rest) for w, *rest in crew(days(quarter))])

    ingest(*map(renamed, QUARTERS), sheet(Q), events(nation("2023-10-01")), *HOME)
    assert left(staffing) == (2, 5)
    ingest(links([("rn", "new-rn"), ("lpn", "between"), ("between", "new-lpn")]))
    assert left(staffing) == (0, 5)
    assert b"new-rn" not in Path("fivestar.db").read_bytes()
    assert "linked to two new IDs" in refused(links([("rn", "a"), ("rn", "b")]))


def test_links_in_a_circle_end():
    assert len(set(latest_ids([("a", "b"), ("b", "c"), ("c", "a")]).values())) == 1


def plain(worker):
    return sha256(f"{CCN}:{worker}".encode()).hexdigest()[:10]


def workers(ledger="fivestar.db"):
    return [row.event.workers for row in Ledger(ledger).events(type="pbj_payroll")]


def test_a_pseudonym_cannot_be_made_without_the_ledgers_key(ingest, fivestar):
    ingest(upload(Q), *HOME)
    ingest(upload(Q), *HOME, "--db", "other.db")
    assert workers()[0].isdisjoint({plain("rn"), *workers("other.db")[0]})
    found = Ledger().pseudonyms(CCN, ["rn", "nobody"])
    assert (found["rn"] in workers()[0], found["nobody"]) == (True, None)
    assert "0 events appended" in ingest(upload(Q)).text


def test_quarters_from_before_the_key_stay_linked(ingest, staffing, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(pseudonyms.Pseudonyms, "of", lambda _, ccn, worker: plain(worker))
        earlier.setattr(pseudonyms.Pseudonyms, "key_id", lambda *_: "")
        ingest(*map(upload, QUARTERS[:5]), *HOME)
    assert "0 events appended" in ingest(upload(QUARTERS[4])).text
    ingest(upload(Q, [*CREW, ("newcomer", DAYS[0], 7, 8)]), sheet(Q), *HOME)
    assert left(staffing) == (0, 5)
    assert plain("newcomer") not in workers()[-1]


def test_a_ledger_built_from_an_export_needs_the_key(ingest, refused, fivestar, staffing):
    ingest(*map(upload, QUARTERS[:5]), sheet(Q), *HOME)
    export = fivestar("log", "--export").out
    old = Path("fivestar.db").rename("old.db")
    with sqlite3.connect(old) as db:
        (key,) = pseudonyms.keys_of(pseudonyms.Log(db)).values()
    db.close()
    assert key not in export
    ingest(write("export.jsonl", export))
    merge = upload(QUARTERS[4], crew(days(QUARTERS[4])[:1]), "merge", name="merge.xml")
    assert "cannot be matched" in refused(merge)
    assert "lacks the key" in ingest(upload(Q)).text
    assert left(staffing) is None
    assert fivestar("workers", "--key-from", "old.db").code == 0
    ingest(upload(Q))
    assert left(staffing) == (0, 5)


def test_what_if_matches_workers_and_stores_no_key(ingest, fivestar):
    ingest(daily(Q))
    before = Path("fivestar.db").read_bytes()
    assert fivestar("what-if", CCN, upload(Q)).code == 0
    ingest(upload(Q), *HOME, "--dry-run")
    assert Path("fivestar.db").read_bytes() == before
    ingest(upload(Q), provider("2023-10"), *HOME)
    absent = upload(Q, [("rn", day, 7, 0) for day in DAYS[:4]], "merge", name="merge.xml")
    assert "no RN on duty" in fivestar("what-if", CCN, absent).text


def test_the_upload_given_last_counts_and_a_series_given_twice_adds_nothing(ingest, staffing):
    whole = upload(Q)
    merge = upload(Q, [("rn", DAYS[0], 7, 12)], "merge", name="merge.xml")
    ingest(whole, merge, *HOME)
    assert "0 events appended" in ingest(whole, merge).text
    assert rn_hours(staffing) == 91 * 8 + 4
    ingest(whole)
    assert rn_hours(staffing) == 91 * 8
    ingest(merge)
    assert rn_hours(staffing) == 91 * 8 + 4
