"""StateUSAverages and HlthInspecCutpointsState."""

from decimal import Decimal

import pytest

from fivestar.events.base import Draft
from fivestar.events.release import Averages, PublishedCutPoints
from fivestar.events.staffing import Hours
from support.releases import PER_DAY
from support.snapshots import (
    OCTOBER,
    averages,
    cut_points,
    origin,
    read_rows,
    refusal,
    shared_events,
)

LONG, SHORT = "long stay residents", "short stay residents"
PERCENTAGES = [
    ("401", f"{LONG} whose need for help with daily activities has increased"),
    ("406", f"{LONG} with a catheter inserted and left in their bladder"),
    ("407", f"{LONG} with a urinary tract infection"),
    ("410", f"{LONG} experiencing one or more falls with major injury"),
    ("434", f"{SHORT} who newly received an antipsychotic medication"),
    ("451", f"{LONG} whose ability to walk independently worsened"),
    ("453", f"high risk {LONG} with pressure ulcers"),
    ("471", f"{SHORT} who made improvements in function"),
    ("476", "SNF residents with pressure ulcers that are new or worsened"),
    ("479", f"{LONG} with pressure ulcers"),
    ("481", f"{LONG} who received an antipsychotic medication"),
    ("521", f"{SHORT} who were rehospitalized after a nursing home admission"),
    ("522", f"{SHORT} who had an outpatient emergency department visit"),
]
PER_1000 = "per 1000 long-stay resident days"


def test_each_rows_hours_and_case_mix():
    titles = [
        f"{kind} {staff} {PER_DAY}"
        for kind in ("Case-Mix", "Reported")
        for staff in ("RN", "Total Nurse")
    ]
    cells = {title: n for n, title in enumerate(titles, 1)} | {"Nursing Case-Mix Index": "1.35608"}
    nation = Averages(
        **OCTOBER,
        state="NATION",
        case_mix=Hours(1, 2),
        reported=Hours(3, 4),
        case_mix_index=Decimal("1.35608"),
        values={"401": 0},
    )
    assert read_rows(averages("Nation") | cells | {"QM401": 0}, averages("Wyoming")).shared == [
        Draft(nation, origin("a.csv", 2)),
        Draft(Averages(**OCTOBER, state="WY"), origin("a.csv", 3)),
    ]


@pytest.mark.parametrize(
    "titles",
    [
        {code: f"Percentage of {title}" for code, title in PERCENTAGES},
        {code: f"Percent of {title}" for code, title in PERCENTAGES},
        {code: f"QM{code}" for code in (*dict(PERCENTAGES), "551", "552")},
        {"481": "QM419", "476": "QM002"},
        {
            "551": f"Number of hospitalizations {PER_1000}",
            "552": f"Number of outpatient emergency department visits {PER_1000}",
        },
        {
            "451": f"Percentage of {LONG} whose ability to move independently worsened",
            "552": f"Number of outpatient emergency department visit {PER_1000}",
        },
    ],
    ids=["today", "percent", "codes", "earlier codes", "rates", "of April 2020"],
)
def test_the_titles_of_the_measures(titles):
    [event] = shared_events(read_rows(averages() | {t: n for n, t in enumerate(titles.values())}))
    assert event.values == {code: n for n, code in enumerate(titles)}


@pytest.mark.parametrize("make", [averages, cut_points])
def test_a_row_is_of_a_state_or_the_nation(make):
    events = shared_events(read_rows(*map(make, ("U.S.", "NATION", "ri"))))
    assert [event.state for event in events] == ["NATION", "NATION", "RI"]
    assert refusal(read_rows, make("ZZ")).endswith(": 'ZZ' is not a state (such as RI)")


@pytest.mark.parametrize("title", ["{} Stars", "X{}.Stars"], ids=["CMS's", "R's"])
def test_cut_points_are_the_upper_ends_of_the_ranges(title):
    cells = ("<= 9.333", " 9.334 \N{EN DASH} 15 ", "15,001-21,333", "1,033.5")
    row = {"State": "WY"} | {title.format(5 - n): cell for n, cell in enumerate(cells)}
    limits = tuple(map(Decimal, ("9.333", "15", "21.333", "1033.5")))
    event = PublishedCutPoints(**OCTOBER, state="WY", limits=limits)
    assert read_rows(row).shared == [Draft(event, origin("a.csv", 2))]


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("20", "cut points are four scores in rising order"),
        ("", "2 Stars: '21.001-' is not a range of scores (such as 0.000-19.333)"),
    ],
)
def test_cut_points_that_cannot_be(last, cause):
    assert refusal(read_rows, cut_points(), cut_points("MT", last)) == f"a.csv, line 3: {cause}"
