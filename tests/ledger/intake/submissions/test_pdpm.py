"""PDPM nursing groups from MDS items, and what a case mix may rest on."""

from datetime import date

import pytest

from fivestar.projections.staffing.census import Assessment, Tally
from fivestar.projections.staffing.pdpm import group_from_items
from support.submissions import daily, events, long_stay, nation, provider, record, table

TASKS = ["GG0130A", "GG0130C", "GG0170B", "GG0170C", "GG0170D", "GG0170E", "GG0170F"]
# Codes of the seven tasks, by the function score that they give.
CODES = {
    0: (1, 1, 9, 88, 1, 1, 1),
    5: (4, 3, 1, 1, 2, 1, 1),  # 3 + 2 + 0 + 1/3
    6: (4, 3, 2, 1, 1, 1, 1),  # 3 + 2 + 1/2, and a half rounds up
    10: (6, 5, 3, 3, 7, 10, 1),
    11: (6, 5, 4, 4, 1, 1, 1),
    12: (4,) * 7,
    14: (6, 6, 4, 4, 4, 4, 4),
    15: (6, 6, 6, 6, 4, 4, 4),
}
SKIN = "M1200A M1200C"


def items(score, ticked="", column="5"):
    given = {task + column: code for task, code in zip(TASKS, CODES[score], strict=True)}
    pairs = (word.partition("=") for word in ticked.split())
    return given | {item: int(value or 1) for item, _, value in pairs}


@pytest.mark.parametrize(
    ("score", "ticked", "group"),
    [
        (14, "O0110E1B O0110F1B", "ES3"),
        (0, "O0110E1B", "ES2"),
        (0, "O0100F2", "ES2"),  # the ventilator, before October 2023
        (0, "O0110M1B I2100", "ES1"),
        (15, "O0110M1B", "CA1"),
        (15, "I2100 D0600=10", "CA2"),
        (15, "O0110J1B", "CA1"),
        (5, "I2100 D0160=10", "HDE2"),
        (6, "I2100 D0160=9", "HBC1"),
        (6, "I2100 D0300=99", "HBC1"),
        (0, "B0100", "HDE1"),
        (5, "B0100", "PDE1"),
        (6, "I2900 N0350A=7 N0350B=2", "HBC1"),
        (6, "I2900 N0350A=7 N0350B=1", "PBC1"),
        (6, "I2900 N0350A=6 N0350B=2", "PBC1"),
        (11, "I5100", "HBC1"),
        (12, "I5100 I4400 I4900", "PBC1"),
        (6, "I6200 J1100C", "HBC1"),
        (6, "I6200 J1550A I6300 M1040A M1040D", "PBC1"),  # each needs a second item
        (6, "J1550A I2000", "HBC1"),
        (6, "J1550A K0300=2", "HBC1"),
        (6, "J1550A K0520B3 K0710A3=3", "HBC1"),
        (6, "K0520A2", "HBC1"),
        (6, "O0400D2=7", "HBC1"),
        (6, "O0400D2=6", "PBC1"),
        (11, "I5300", "LBC1"),
        (5, "I6300 O0110C1B D0600=12", "LDE2"),
        (6, "K0520B3 K0710A3=2 K0710B3=2", "LBC1"),
        (6, "K0520B3 K0710A3=2 K0710B3=1", "PBC1"),
        (6, f"M0300B1=2 {SKIN}", "LBC1"),
        (6, f"M0300B1 M1030 {SKIN}", "LBC1"),
        (6, f"M0300F1 {SKIN}", "LBC1"),
        (6, f"M0300B1 {SKIN}", "PBC1"),
        (6, "M0300C1 M1200A M1200B", "PBC1"),  # chair and bed are one treatment
        (6, "M1040B M1200I", "LBC1"),
        (5, "I2000", "CDE1"),
        (11, "I4900 D0160=27", "CBC2"),
        (14, "M1040E M1200F", "CBC1"),
        (15, "O0110C1B C0500=3", "CA1"),
        (11, "C0500=9", "BAB1"),
        (11, "C0500=0 H0500 O0500C=6", "BAB2"),
        (10, "C0500=9", "PBC1"),
        (11, "C0500=10 C1000=3", "PBC1"),
        (11, "C0500=99 C1000=3", "BAB1"),
        (11, "B0700=2 C0700", "BAB1"),
        (11, "B0700 C0700 C1000", "PBC1"),
        (15, "E0100B", "BAB1"),
        (15, "E0900=2", "BAB1"),
        (15, "E0900", "PA1"),
        (15, "O0500A=7 O0500B=7 O0500C=5", "PA1"),
        (15, "O0500A=7 O0500J=6", "PA2"),
    ],
)
def test_the_first_category_that_fits(score, ticked, group):
    assert group_from_items(items(score, ticked).get) == group


def test_which_column_gives_the_function_score():
    both = items(0, column="1") | items(15)
    assert group_from_items(both.get) == "PA1"
    assert group_from_items((both | {"A0310B": 1}).get) == "PDE1"
    assert group_from_items({"I2100": 1}.get) is None


@pytest.mark.parametrize(("system", "group"), [("pdpm", "ES3"), ("rug_iv", "RUX")])
def test_a_group_lasts_a_year(system, group):
    days = [date(2024, 7, 1), date(2024, 11, 1), date(2025, 3, 1), date(2025, 7, 1)]
    records = [
        Assessment(day, "assessment", **{system: group if day == days[0] else None}) for day in days
    ]
    groups = getattr(Tally([records], 150), system)
    assert (groups["2025Q2"], groups["2025Q3"]) == ({group: 91}, {})


MEANS = {"rn": 0.5, "total": 4, "weekend": 3.5}
REST = [
    nation("2024-07-01", case_mix_index=1.25, reported=MEANS),
    {"type": "turnover", "date": "2024-07-01", "rn": 40, "total": 45, "administrators": 0},
]


def home(*more, **long_stayers):
    """One Medicare resident in HBC1, whose index is 1.76, and nine others."""
    records = long_stay(0, "2023-07-01", "2024-03-31", Z0100A="KAGE1", **items(6, "I2100"))
    records += [
        r for n in range(1, 10) for r in long_stay(n, "2023-07-01", "2024-03-31", **long_stayers)
    ]
    return table("mds.csv", [*records, *more]), daily("2024Q1"), events(*REST)


@pytest.mark.parametrize("given", [{"Z0100A": "KAXE6"}, items(6)])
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
