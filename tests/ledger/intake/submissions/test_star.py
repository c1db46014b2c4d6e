"""From six quarters of XML and a home's MDS records to a star, and what upsets its turnover."""

from pathlib import Path

import pytest

from support.submissions import (
    CCN,
    crew,
    daily,
    days,
    detail,
    events,
    long_stay,
    nation,
    provider,
    span,
    table,
    upload,
    works,
)

QUARTERS = ["2022Q1", "2022Q2", "2022Q3", "2022Q4", "2023Q1", "2023Q2"]
SHIFTS = (
    crew(span("2022-01-01", "2023-12-31"))
    + works("rn-left", 7, span("2022-01-01", "2022-09-15"))
    + works("aide-left", 10, span("2022-05-01", "2022-11-30"))
    + works("boss-left", 1, span("2022-01-01", "2022-06-30"))
    + works("casual", 10, span("2022-05-01", "2022-05-14"))  # 112 hours
)
BUILT = {}


def uploaded(quarter):
    within = set(days(quarter))
    return upload(quarter, [shift for shift in SHIFTS if shift[1] in within])


@pytest.fixture
def home(ingest):
    if not BUILT:
        records = [
            r for n in range(10) for r in long_stay(n, "2021-07-01", "2023-06-30", RUG="PE1")
        ]
        files = [*map(uploaded, QUARTERS), table("mds.csv", records), events(nation("2023-10-01"))]
        ingest(*files, "--ccn", CCN)
        BUILT["ledger"] = Path("fivestar.db").read_bytes()
    Path("fivestar.db").write_bytes(BUILT["ledger"])


def audit(quarter, **more):
    return events(
        {"type": "audit", "kind": "pbj", "date": "2023-09-20", "quarter": quarter, **more}
    )


def test_six_quarters_and_mds_records_give_a_star(home, staffing):
    found = staffing()
    assert found["rn_hours"] == (0.964, 80)  # 0.8 / (19.91 / 60) x 0.4
    assert found["total_hours"] == (3.536, 50)  # 4 / (217.21 / 60) x 3.2
    assert found["weekend_hours"] == (3.536, 35)
    assert found["rn_turnover"] == (50, 25)  # one of two
    assert found["total_turnover"] == (28.571, 50)  # two of seven
    assert found["administrators"] == (1, 25)
    assert (found["score"], found["stars"], found["basis"]) == (265, 4, "computed")


def test_show_lists_the_spells_and_explain_cites_the_files(home, fivestar):
    shown = fivestar("show", CCN)
    alias = fivestar("workers", CCN, "rn-left", "--format", "json").json["rn-left"]
    assert f"{alias} RN, nurse 2022-01-01 2022-09-15" in shown.text
    assert "Nurse turnover: 2 of 7 eligible spells ended." in shown.text
    assert max(map(len, shown.out.splitlines())) <= 80
    told = fivestar("explain", CCN).text.partition("2023-10")[2].partition("2023-10 ")[2]
    assert "Staffing none -> 4: score 265" in told
    assert "adjusted RN hours 0.964 (80 points)" in told
    assert "pbj2023Q2.xml" in told
    assert "MDS records" in told
    assert fivestar("verify").code == 0


def test_a_forecast_keeps_the_last_quarter_through_the_change_to_pdpm(home, staffing):
    assert staffing("2024-07")["rn_hours"] == (0.964, 90)  # by the cuts of July 2024


def test_each_cause_cites_its_own_events(ingest, fivestar):
    ingest(provider("2023-10"))
    turnover = {
        "type": "turnover",
        "date": "2023-12-15",
        "rn": 10,
        "total": 45,
        "administrators": 0,
    }
    ingest(events(turnover), daily("2023Q3", census=lambda day: 8))
    told = fivestar("explain", CCN, "--format", "json").json
    types = {event["seq"]: event["type"] for event in told["events"]}
    (change,) = told["history"][-1]["changes"]
    cited = {c["text"][:11]: [types[seq] for seq in c["events"]] for c in change["causes"]}
    assert (cited["adjusted RN"], cited["RN turnover"]) == (["pbj_quarter"], ["turnover"])


def test_a_failed_audit_is_one_star_and_then_no_turnover_while_its_quarter_counts(
    home, ingest, staffing
):
    ingest(audit("2022Q2"))
    assert staffing("2023-12")["stars"] == 1
    later = staffing("2024-01")
    assert (later["total_turnover"], later["score"]) == ((None, None), 251)  # 165 x 380 / 250
    assert staffing("2024-04")["total_turnover"] == (28.571, 50)


def test_an_audit_lands_on_published_turnover_with_minimum_points_from_april_2024(ingest, staffing):
    ingest(provider("2024-04"), audit("2023Q1", outcome="unanswered"))
    found = staffing()
    points = [found[name][1] for name in ("rn_turnover", "total_turnover", "administrators")]
    assert points == [5, 5, 10]


def test_a_passed_audit_changes_nothing(home, ingest, staffing):
    ingest(audit("2022Q2", outcome="passed"))
    assert staffing()["score"] == 265


def test_a_missed_or_invalid_quarter_excludes_turnover(home, ingest, fivestar):
    ingest(daily("2022Q2", census=lambda day: 1))
    assert "All turnover is excluded: in 2022Q2, total hours of" in fivestar("show", CCN).text
    ingest(events({"type": "no_submission", "date": "2022-11-15", "quarter": "2022Q3"}))
    assert "excluded: in 2022Q3, no PBJ data were submitted" in fivestar("show", CCN).text


def test_turnover_moved_on_in_april_2024_while_the_hours_stayed(home, ingest, staffing):
    ingest(uploaded("2023Q3"), uploaded("2023Q4"), daily("2023Q3"))
    found = staffing("2024-04")["submissions"]
    assert (found["quarter"], found["turnover_quarters"][-1]) == ("2023Q3", "2023Q4")


def test_a_quarter_that_the_ledger_lacks_is_no_exclusion(ingest, staffing):
    ingest(*map(uploaded, QUARTERS[1:]), daily("2023Q2"), "--ccn", CCN)
    assert "turnover needs PBJ XML or employee detail for 2022Q1" in staffing()["notes"]


def test_cms_worker_ids_are_not_taken_for_a_change_of_staff(home, ingest, staffing):
    ingest(detail([("cms" + worker, *rest) for worker, *rest in crew(days("2022Q1"))]))
    assert staffing()["basis"] == "estimated"
    assert "give workers different IDs" in " ".join(staffing()["notes"])


def test_the_rules_survive_export_and_can_be_edited(home, ingest, fivestar, staffing):
    rules = fivestar("rules", "2023-10", "--export").out
    Path("same.toml").write_text(rules)
    ingest("same.toml")
    assert staffing()["score"] == 265
    Path("own.toml").write_text(rules.replace("eligible_hours = 120", "eligible_hours = 112"))
    ingest("own.toml")
    assert staffing()["total_turnover"] == (37.5, 45)  # the casual aide makes three of eight
