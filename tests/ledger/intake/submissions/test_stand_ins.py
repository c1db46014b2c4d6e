"""What stands in for a missing case mix or turnover, and what `show` says of it."""

import pytest

from support.submissions import CCN, daily, events, long_stay, nation, sheet, table, upload

MEANS = {"rn": 0.5, "total": 4, "weekend": 3.5}
NATION = nation("2024-07-01", case_mix_index=1.25, reported=MEANS)
TURNOVER = {"type": "turnover", "date": "2024-07-01", "rn": 40, "total": 45, "administrators": 0}
SECOND_HAND = "the index of each PDPM group is known only second-hand"


def index(quarter, value=1.5):
    return {"type": "case_mix_index", "date": "2024-07-01", "quarter": quarter, "index": value}


def grouped(days, **more):
    """Ten residents through 2024Q1, which makes 910 resident days."""
    census = {"type": "census", "date": "2024-04-01", "quarter": "2024Q1", "residents": [10] * 91}
    return census | {"pdpm": {"ES3": 10, "PA1": days - 10}, **more}


@pytest.mark.parametrize(
    ("census", "basis"),
    [
        (grouped(819), "computed"),
        (grouped(818), "estimated"),
        (grouped(810, awaiting_group=10), "computed"),
        (grouped(809, awaiting_group=10), "estimated"),
    ],
)
def test_nine_days_in_ten_need_a_group(ingest, staffing, census, basis):
    ingest(daily("2024Q1"), events(NATION, TURNOVER, census))
    found, days = staffing(), sum(census["pdpm"].values())
    mean = (10 * 3.84 + (days - 10) * 0.62) / days
    assert found["case_mix"]["total"] == pytest.approx(4 * mean / 1.25)
    thin = (
        f"only {days} of the 910 resident days of 2024Q1 have a case-mix group, so the star is an "
        "estimate; CMS's ProviderInfo or a case_mix_index event would settle it"
    )
    said = [note for note in found["notes"] if not note.startswith("turnover needs")]
    assert (found["basis"], said) == (basis, [SECOND_HAND] + [thin] * (basis == "estimated"))


def test_an_earlier_whole_case_mix_beats_a_thin_one(ingest, staffing):
    ingest(daily("2024Q1"), events(NATION, TURNOVER, grouped(91), index("2023Q4")))
    found = staffing()
    assert (found["basis"], found["case_mix"]["total"]) == ("estimated", 4.8)  # 4 x 1.5 / 1.25
    assert found["notes"][0] == (
        "only 91 of the 910 resident days of 2024Q1 have a case-mix group; "
        "that of 2023Q4 stands in, so the star is an estimate"
    )


def test_a_case_mix_stands_in_for_four_quarters(ingest, staffing):
    ingest(daily("2024Q1"), events(NATION, TURNOVER, index("2022Q4")))
    assert staffing()["notes"][0] == (
        "the hours cannot be adjusted without the case mix of 2024Q1; MDS records with PDPM "
        "groups, a case_mix_index event or CMS's ProviderInfo of 2024-07 would supply it"
    )
    ingest(events(index("2023Q1")))
    assert staffing()["notes"][0] == (
        "the ledger has no case mix for 2024Q1; that of 2023Q1 stands in, "
        "so the star is an estimate"
    )


def test_the_national_figures_are_missing_or_old(ingest, staffing):
    ingest(daily("2024Q2"), events(index("2024Q2")))
    found = staffing()
    assert found["notes"][0] == (
        "the case mix is known but the national index, reported and case-mix hours are not; CMS's "
        "StateUSAverages file, or an averages event for NATION, would supply them"
    )
    how = "2024Q2, by a PDPM nursing index of 1.50000 as published"
    assert (found["stars"], found["submissions"]["case_mix_from"]) == (None, how)
    ingest(events(NATION))
    found = staffing()
    assert (
        found["notes"][0] == "the national figures are those of 2024-07, the latest in the ledger"
    )
    assert found["submissions"]["case_mix_from"] == f"{how}, against the nation's 1.25"


def test_a_home_that_is_empty_at_weekends(ingest, staffing):
    ingest(daily("2024Q1", census=lambda day: 10 * (day.weekday() < 5)))
    note = "no weekend day had residents, so there are no weekend hours to score"
    assert staffing()["notes"][0] == note


def test_a_later_quarter_does_not_hide_the_turnover_that_is_due(ingest, staffing):
    quarters = ["2022Q1", "2022Q2", "2022Q3", "2022Q4", "2023Q1", "2023Q2", "2023Q3"]
    ingest(*map(upload, quarters), sheet("2023Q2"), "--ccn", CCN)
    found = staffing("2024-01")
    assert found["submissions"]["turnover_quarters"] == quarters[1:]
    assert staffing("2023-12")["submissions"]["turnover_quarters"] == quarters[:6]
    assert found["notes"][:2] == [
        "2023Q3 has hours but no census; MDS records or a census sheet would give it",
        "this refresh rates 2023Q3; 2023Q2, the ledger's latest, stands in for it",
    ]


def test_an_entry_record_brings_a_discharged_resident_back(ingest, staffing):
    records = long_stay(1, "2023-07-01", "2024-03-31", PDPM="PA1")
    out = records[0] | {"A0310F": "11", "A2000": "20240201"}
    ingest(
        upload("2024Q1"),
        table("mds.csv", [*records, out, records[0] | {"A1600": "20240211"}]),
        "--ccn",
        CCN,
    )
    assert staffing()["submissions"]["totals"]["all_days"]["resident_days"] == 91 - 10
