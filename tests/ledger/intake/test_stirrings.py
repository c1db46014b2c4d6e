"""One thing at a time that moves a rating, though a release lists the home much as before."""

from copy import deepcopy
from dataclasses import replace

import pytest

from fivestar.events.months import shift, span
from fivestar.ledger import Ledger
from support.events import event, write
from support.histories import assert_as_the_plain_fold, released
from support.monthly import MEASURES, Nation, saved
from support.releases import PER_DAY, homes, staffed

HOME = "405001"
STARS = {"Health Inspection Rating": 4, "Staffing Rating": 3, "QM Rating": 3}


def island():
    """Puerto Rico, whole. The first home has too few cases for a measure, so is an estimate."""
    case_mix = {f"Case-Mix {staff} {PER_DAY}": 4 for staff in ("RN", "Total Nurse")}
    listed = homes(8, "405", state="PR")
    for score, home in enumerate(listed, 1):
        home.columns = staffed(0.6, 4, 4) | case_mix | STARS
        home.columns["Total Weighted Health Survey Score"] = 4 * score
        home.columns["Rating Cycle 1 Number of Health Revisits"] = 1
    values = {(home.ccn, table): 5 for home in listed for table in MEASURES}
    return Nation(listed, values | {(HOME, "mds"): "", (HOME, "claims"): ""})


def cell(title, value):
    return lambda nation: nation.homes[0].columns.update({title: value})


def cited(*citations):
    return lambda nation: nation.homes[0].citations.extend(citations)


def whole(**changes):
    return lambda nation: vars(nation).update(changes)


def nothing(_):
    pass


def others_worsen(nation):
    for home in nation.homes[:4]:
        home.citations.append(("2026-04-10", "NYN", 689, "J"))


def worst_cited(nation):
    """It has one star whether the complaint ages or not."""
    nation.homes[-1].citations.append(("2025-04-10", "NYN", 689, "D"))


def best_cited(nation):
    """It is the worst until the complaint ages, and then among the best."""
    nation.homes[4].citations = [("2025-04-10", "NYN", 689, "H")]


ABUSE = [(day, "NYN", 600, "D") for day in ("2024-05-10", "2026-01-10")]
# What is so from the start; the month that then differs; and how.
STIRRINGS = {
    "the state's averages": (nothing, "2026-05", whole(average=40)),
    "the nation's case mix": (nothing, "2026-05", whole(case_mix=8)),
    "CMS's cut points come": (nothing, "2026-05", whole(has_lines=True)),
    "other homes move the cut points": (nothing, "2026-05", others_worsen),
    "the state is no longer whole": (
        nothing,
        "2026-05",
        whole(absent={"405002", "405003", "405004"}),
    ),
    "the complaint years pause": (cited(("2025-04-10", "NYN", 689, "D")), "2026-05", whole(lag=1)),
    "they pause for a home whose star stays": (worst_cited, "2026-05", whole(lag=1)),
    "a complaint ages and the star stays": (worst_cited, "2026-05", nothing),
    "a complaint ages": (cited(("2025-04-10", "NYN", 689, "D")), "2026-05", nothing),
    "a star moves with age": (
        cited(("2025-04-10", "NYN", 689, "G")),
        "2026-05",
        whole(has_lines=True),
    ),
    "a star moves with age, and the line that it crosses moves too": (
        best_cited,
        "2026-05",
        others_worsen,
    ),
    "a complaint ages next month": (cited(("2025-05-10", "NYN", 689, "D")), "2026-05", nothing),
    "a complaint ages out next month": (cited(("2023-05-10", "NYN", 689, "D")), "2026-05", nothing),
    "the abuse icon lifts within a cycle": (cited(*ABUSE), "2026-05", nothing),
    "a revisit": (nothing, "2026-05", cell("Rating Cycle 1 Number of Health Revisits", 4)),
    "CMS's inspection star": (nothing, "2026-05", cell("Health Inspection Rating", 1)),
    "CMS's star for an estimate": (nothing, "2026-05", cell("QM Rating", 4)),
    "Special Focus": (nothing, "2026-05", cell("Special Focus Status", "SFF")),
    "Special Focus ends": (
        cell("Special Focus Status", "SFF"),
        "2026-05",
        cell("Special Focus Status", ""),
    ),
    "a new name": (nothing, "2026-05", lambda nation: setattr(nation.homes[0], "name", "Sold")),
    "a table stops coming": (nothing, "2026-05", whole(absent={"qrp"})),
    "no averages": (whole(average=40), "2026-07", whole(absent={"averages"})),
    "no averages as a quarter opens": (whole(case_mix=8), "2026-07", whole(absent={"averages"})),
    "CMS's star for an estimate, later": (nothing, "2026-05", cell("Long-Stay QM Rating", 4)),
    "the rules change next month": (nothing, "2025-12", nothing),
    "the rules change": (nothing, "2026-01", nothing),
}
BACK_FILLED = (
    *("CMS's cut points come", "a table stops coming", "a revisit", "a new name"),
    *("CMS's inspection star", "other homes move the cut points", "no averages"),
)


def ingest(ledger, folder, month, nation):
    ledger.ingest(saved(folder, month, nation))


def assert_as_in_one_ingest(folder, releases):
    """Which compares every home in every month, oldest first."""
    ledger, at_once = Ledger(folder / "a.db"), Ledger(folder / "b.db")
    for month, nation in releases.items():
        ingest(ledger, folder, month, nation)
    at_once.ingest(*(folder / month for month in releases))
    assert released(ledger) == released(at_once)
    assert_as_the_plain_fold(ledger, min(releases))


def both(start, change):
    start(before := island())
    change(after := deepcopy(before))
    return before, after


@pytest.mark.parametrize(("start", "month", "change"), STIRRINGS.values(), ids=STIRRINGS)
def test_in_the_latest_month(tmp_path, start, month, change):
    before, after = both(start, change)
    later = dict.fromkeys(span(month, shift(month, 2)), after)
    assert_as_in_one_ingest(tmp_path, {shift(month, -1): before, **later})


@pytest.mark.parametrize("name", BACK_FILLED)
@pytest.mark.parametrize("is_earlier", [True, False])
def test_in_a_back_filled_month_or_in_those_after_it(tmp_path, name, is_earlier):
    before, after = both(*STIRRINGS[name][::2])
    filled, later = (after, before) if is_earlier else (before, after)
    assert_as_in_one_ingest(tmp_path, {"2026-06": later, "2026-07": later, "2026-05": filled})


def test_a_home_set_apart_keeps_its_news_through_a_release_that_lacks_it(tmp_path):
    cited_once, plain = both(cited(("2022-05-10", "NYN", 689, "D")), whole(homes=island().homes))
    renamed = deepcopy(plain)
    renamed.homes[0].name = "Sold"
    part = replace(renamed, absent={"405001", "405002", "405003"})
    later = {"2026-05": plain, "2026-06": renamed, "2026-07": part, "2026-08": renamed}
    assert_as_in_one_ingest(tmp_path, later | {"2026-04": cited_once})


@pytest.mark.parametrize("undone", [False, True])
def test_the_users_own_event_is_not_slept_through(tmp_path, undone):
    """A failed audit costs three refreshes, from June. It may be undone, and brought back."""
    ledger, nation = Ledger(tmp_path / "fivestar.db"), island()
    ingest(ledger, tmp_path, "2026-04", nation)
    ledger.ingest(
        write(tmp_path, [event("audit", "2026-05-10", HOME, kind="pbj", outcome="failed")])
    )
    undo = ledger.undo() and ledger.ingests()[-1].first if undone else None
    ingest(ledger, tmp_path, "2026-05", nation)
    if undone:
        ledger.undo(undo)
    for month in ("2026-06", "2026-07", "2026-08"):
        ingest(ledger, tmp_path, month, nation)
    assert ledger.show(HOME, "2026-08").rating.staffing == 1
    assert ledger.show(HOME, "2026-09").rating.staffing > 1
    assert_as_the_plain_fold(ledger, "2026-04")


def test_back_filled_averages_stand_until_a_later_month_needs_them(tmp_path):
    """No later release has any, and the home has enough cases for every measure until June."""
    estimated = replace(island(), absent={"averages"})
    sure = replace(estimated, values=dict.fromkeys(estimated.values, 5))
    filled = replace(sure, absent=set(), average=40)
    assert_as_in_one_ingest(tmp_path, {"2026-05": sure, "2026-06": estimated, "2026-04": filled})


def test_a_back_filled_table_stands_until_a_later_month_can_use_it(tmp_path):
    """No later release has the QRP's measures, and the others come only in June."""
    only_qrp, none, others = (
        replace(island(), absent=absent) for absent in ({"mds", "claims"}, {*MEASURES}, {"qrp"})
    )
    for nation in (only_qrp, none, others):
        nation.values = dict.fromkeys(nation.values, 5)
    assert_as_in_one_ingest(tmp_path, {"2026-05": none, "2026-06": others, "2026-04": only_qrp})
