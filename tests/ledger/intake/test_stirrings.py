"""One thing at a time that moves a rating, though a release lists the home much as before."""

from copy import deepcopy
from dataclasses import replace

import pytest

from fivestar.events.months import shift, span
from fivestar.ledger import Ledger
from support.events import event, write
from support.histories import assert_as_the_plain_fold
from support.island import ABUSE, HOME, cell, cited, island, nothing, unstarred, whole
from support.monthly import MEASURES, assert_as_in_one_ingest, ingest

EDITION = """
[edition]
name = "A bonus for any staffing star"
from = "2026-06"
[overall]
staffing_bonus = [1, 2, 3, 4, 5]
"""


def others_worsen(nation):
    for home in nation.homes[:4]:
        home.citations.append(("2026-04-10", "NYN", 689, "J"))


def worst_cited(nation):
    """It has one star whether the complaint ages or not."""
    nation.homes[-1].citations.append(("2025-04-10", "NYN", 689, "D"))


def two_age(nation):
    """From 56.25 to 18.75, and from 34 to 14: the line of three stars falls from 20 to 16."""
    unstarred(nation)
    nation.homes[6].citations = [("2025-04-10", "NYN", 689, "J")]
    nation.homes[7].citations = [*nation.homes[0].citations, ("2025-04-10", "NYN", 689, "H")]


def line_of_17(nation):
    nation.homes[7].citations.append(("2026-04-10", "NYN", 880, "D"))


def part_of_the_state(nation):
    unstarred(nation)
    nation.absent = {"405001", "405002", "405003"}


def in_the_freeze(nation):
    """The freeze of 2020 did not score infection control surveys. This one ages in February."""
    unstarred(nation)
    for home in nation.homes:
        home.standard = ["2019-03-03", "2018-03-04"]
        home.citations = [("2019-03-03", *rest) for _, *rest in home.citations]
    nation.homes[-1].citations.append(("2020-01-10", "NNY", 880, "F"))


def ages_and_keeps_its_star(nation):
    """From 23 to 21, and fifth of eight either way."""
    unstarred(nation)
    nation.homes[4].citations.append(("2025-04-10", "NYN", 689, "D"))


def ages_among_estimated_lines(nation):
    """Until the next release comes, CMS's last lines are only an estimate for part of a state."""
    unstarred(nation)
    nation.homes[0].citations.append(("2025-04-10", "NYN", 689, "D"))
    nation.absent, nation.has_lines = {"405006", "405007", "405008"}, True


def turnover_unknown(nation):
    """The ledger can then only estimate the staffing star, and CMS's stands within the range."""
    for title in ("Total nursing staff turnover", "Registered Nurse turnover"):
        nation.homes[0].columns[title] = ""


def surveyed_years_ago(nation):
    for home in nation.homes:
        home.standard = [f"2019{day[4:]}" for day in home.standard]
        home.citations = [(f"2019{day[4:]}", *rest) for day, *rest in home.citations]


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
    "a line that explains a new star moves again": (two_age, "2026-05", line_of_17),
    "a line moves past a score that has aged": (two_age, "2026-05", others_worsen),
    "and past one whose star had stayed": (ages_and_keeps_its_star, "2026-05", others_worsen),
    "CMS's star for estimated staffing": (turnover_unknown, "2026-05", cell("Staffing Rating", 4)),
    "the staffing tables change": (surveyed_years_ago, "2024-07", nothing),
    "CMS's lines come again": (ages_among_estimated_lines, "2026-05", nothing),
    "the state becomes whole": (part_of_the_state, "2026-05", whole(absent=set())),
    "other surveys begin to age": (in_the_freeze, "2021-01", nothing),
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


def test_new_rules_take_a_star_from_where_cms_has_it(tmp_path):
    """At 5%, the antipsychotic measure gains points in January, which lifts some home a star."""
    nation, ledger = island(), Ledger(tmp_path / "december.db")
    for n, home in enumerate(nation.homes):
        nation.values |= {(home.ccn, "mds"): 5, (home.ccn, "claims"): 0.8 + n / 5}
    ingest(ledger, tmp_path, "2025-12", nation)
    for home, rating in zip(nation.homes, ledger.ratings("2025-12"), strict=True):
        home.columns["Long-Stay QM Rating"] = rating.long_stay
    assert_as_in_one_ingest(tmp_path, {"2025-12": nation, "2026-01": nation})
    assert any("long_stay" in r.differs for r in Ledger(tmp_path / "a.db").ratings("2026-01"))


def test_the_users_edition_changes_only_the_overall_rule_next_month(tmp_path):
    ledger, edition = Ledger(tmp_path / "fivestar.db"), tmp_path / "edition.toml"
    edition.write_text(EDITION, encoding="utf-8")
    ledger.ingest(edition)
    for month in ("2026-04", "2026-05"):
        ingest(ledger, tmp_path, month, island())
    assert_as_the_plain_fold(ledger, "2026-04")
