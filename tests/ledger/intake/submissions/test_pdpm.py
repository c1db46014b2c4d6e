"""PDPM nursing groups through an ingest, and what a case mix may rest on."""

import pytest

from support.submissions import daily, events, long_stay, nation, provider, record, table

FUNCTION = {"GG0130A5": 6, "GG0130C5": 6}  # a score of 8, which alone gives PBC1
MEANS = {"rn": 0.5, "total": 4, "weekend": 3.5}
REST = [
    nation("2024-07-01", case_mix_index=1.25, reported=MEANS),
    {"type": "turnover", "date": "2024-07-01", "rn": 40, "total": 45, "administrators": 0},
]


def home(*more, **long_stayers):
    """One Medicare resident in HBC1, whose index is 1.76, and nine others."""
    records = long_stay(0, "2023-07-01", "2024-03-31", Z0100A="KAGE1", I2100=1, **FUNCTION)
    records += [
        r for n in range(1, 10) for r in long_stay(n, "2023-07-01", "2024-03-31", **long_stayers)
    ]
    return table("mds.csv", [*records, *more]), daily("2024Q1"), events(*REST)


@pytest.mark.parametrize("given", [{"Z0100A": "KAXE6"}, FUNCTION])
def test_long_stay_residents_count_by_code_or_by_items(ingest, staffing, given):
    told, found = ingest(*home(**given)).text, staffing()
    assert "index of 1.13900" in found["submissions"]["case_mix_from"]  # (1.76 + 9 x 1.07) / 10
    assert found["basis"] == "computed"
    assert "agrees with 5 of the 5 records with a code" in told
    worked_out = "groups of 819 resident days were worked out" in " ".join(found["notes"])
    assert worked_out == ("Z0100A" not in given)


def test_a_tenth_of_the_days_gives_an_estimate_until_the_index_is_published(ingest, staffing):
    ingest(*home())
    assert staffing()["basis"] == "estimated"
    assert "only 91 of the 910 resident days of 2024Q1" in " ".join(staffing()["notes"])
    ingest(provider("2024-07"))
    assert staffing()["submissions"]["case_mix_from"] == "2024Q1, from CMS's ProviderInfo"


def test_days_before_a_first_assessment_is_due_make_no_estimate(ingest, staffing):
    """Twelve stays of 13 days are 156 of 1,066 resident days."""
    moves = (("entry", "2024-02-01"), ("discharge", "2024-02-14"))
    ingest(*home(*(record(n, *move) for n in range(20, 32) for move in moves), PDPM="PBC1"))
    assert staffing()["basis"] == "computed"


@pytest.mark.parametrize("index", ["1e-30", "0.05"])
def test_an_index_that_no_home_could_have_is_refused(ingest, refused, index):
    ingest(daily("2024Q1"), events(*REST))
    typed = {"type": "case_mix_index", "date": "2024-04-01", "quarter": "2024Q1"}
    assert "is from 0.1" in refused(events(typed | {"index": float(index)}))
    assert "is from 0.1" in refused(events(REST[0] | {"case_mix_index": float(index)}))
    assert "from 0.1" in refused(table("indexes.csv", [{"Group": "PA1", "CMI": index}]))
