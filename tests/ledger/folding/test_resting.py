"""A home that nothing stirs in a month is not folded, and its rows do not show it."""

from collections import defaultdict
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.events.months import shift
from fivestar.ledger import Ledger
from fivestar.projections.fold.home import Home
from support.events import event, write
from support.histories import assert_as_the_plain_fold
from support.island import ABUSE, HOME, cell, cited, island, nothing, unstarred, whole
from support.monthly import monthly, saved

EDITIONS = {
    "only the overall rule changes": 'from = "2026-06"\n[overall]\nstaffing_bonus = [3, 4, 5]',
    "no star is held": 'from = "2026-04"\n[inspection]\nhold = false',
}


def complained(day):
    return cited((day, "NYN", 689, "D"))


def half_unstarred(nation):
    """Its stars are cut by estimated lines."""
    unstarred(nation)
    nation.absent = {"405006", "405007", "405008"}


def never_surveyed(nation):
    nation.homes[0].standard, nation.homes[0].citations = [], []


# The month of the only release, and what it says.
RELEASES = {
    "nothing": ("2026-05", nothing),
    "a complaint ages": ("2026-05", complained("2025-05-10")),
    "a complaint ages later": ("2026-05", complained("2025-06-10")),
    "a complaint ages out": ("2026-05", complained("2023-05-10")),
    "the abuse icon lifts within a cycle": ("2026-05", cited(*ABUSE)),
    "no citations": ("2026-05", whole(absent={"citations"})),
    "estimated lines": ("2026-05", half_unstarred),
    "CMS's lines": ("2026-05", whole(has_lines=True)),
    "too new": ("2026-05", never_surveyed),
    "Special Focus": ("2026-05", cell("Special Focus Status", "SFF")),
    "the rules change": ("2025-12", nothing),
}


def ledger_of(folder, month, change=nothing):
    change(nation := island())
    ledger = Ledger(folder / "fivestar.db")
    ledger.ingest(saved(folder, month, nation))
    return ledger


def assert_as_the_plain_fold_onward(ledger, month):
    """Folded ahead by the release; and through three months, by a rebuild."""
    assert_as_the_plain_fold(ledger, month)
    ledger.refresh(shift(month, 3))
    ledger.rebuild()
    assert_as_the_plain_fold(ledger, month)


@pytest.mark.parametrize(("month", "change"), RELEASES.values(), ids=RELEASES)
def test_after_the_last_release(tmp_path, month, change):
    assert_as_the_plain_fold_onward(ledger_of(tmp_path, month, change), month)


def test_a_later_release_that_lists_the_home_keeps_it_going(tmp_path):
    ledger = ledger_of(tmp_path, "2026-04")
    ledger.ingest(saved(tmp_path, "2026-05", replace(island(), absent={"averages"})))
    assert_as_the_plain_fold_onward(ledger, "2026-04")


def test_an_estimated_star_is_cut_again_once_the_state_counts_as_whole(tmp_path):
    """May's release lacks three homes of eight. In June, no release leaves them behind."""
    ledger, part = ledger_of(tmp_path, "2026-04"), island()
    complained("2026-04-10")(part)
    part.absent = {"405006", "405007", "405008"}
    ledger.ingest(saved(tmp_path, "2026-05", part))
    assert ledger.show(HOME, "2026-05").rating.has("estimated_lines")
    assert_as_the_plain_fold_onward(ledger, "2026-04")


def test_the_users_audit_lifts_with_no_further_news(tmp_path):
    """It costs the refreshes of March, April and May."""
    ledger = ledger_of(tmp_path, "2026-04")
    audit = event("audit", "2026-02-10", HOME, kind="pbj", outcome="failed")
    ledger.ingest(write(tmp_path, [audit]))
    assert_as_the_plain_fold_onward(ledger, "2026-04")
    assert ledger.show(HOME, "2026-05").rating.staffing == 1
    assert ledger.show(HOME, "2026-06").rating.staffing > 1


def test_the_users_national_hours_stir_every_home(tmp_path):
    ledger = ledger_of(tmp_path, "2026-04")
    hours = {"state": "NATION", "case_mix": {"rn": 2, "total": 2}}
    ledger.ingest(write(tmp_path, [{"type": "averages", "date": "2026-05-09", **hours}]))
    assert_as_the_plain_fold_onward(ledger, "2026-04")


@pytest.mark.parametrize("text", EDITIONS.values(), ids=EDITIONS)
def test_under_the_users_edition(tmp_path, text):
    ledger, edition = ledger_of(tmp_path, "2026-04"), tmp_path / "edition.toml"
    edition.write_text(f'[edition]\nname = "Ours"\n{text}', encoding="utf-8")
    ledger.ingest(edition)
    assert_as_the_plain_fold_onward(ledger, "2026-04")


@settings(max_examples=6)
@given(st.integers(0, 2**32))
def test_through_a_gap_between_releases(seed):
    dice = Random(seed)
    with TemporaryDirectory() as name:
        folder, months = Path(name), monthly(dice, 5)
        ledger, (first, *inner, last) = Ledger(folder / "fivestar.db"), months
        for month in dice.sample([first, last, *dice.sample(inner, dice.randint(0, 1))], 2):
            ledger.ingest(saved(folder, month, months[month]))
        assert_as_the_plain_fold(ledger, first)
        ledger.rebuild()
        assert_as_the_plain_fold(ledger, first)


def test_a_complaint_that_aged_at_the_same_weight_is_not_later_said_to_age(tmp_path):
    """Its third year begins in June. It moves in August, with the survey that it counts under."""
    before = island()
    before.homes[0].standard = ["2024-05-03", "2023-03-03"]
    before.homes[0].citations = [("2024-05-03", "YNN", 689, "D"), ("2024-05-10", "NYN", 689, "G")]
    ledger, after = Ledger(tmp_path / "fivestar.db"), deepcopy(before)
    after.homes[0].standard.append("2026-07-10")
    for month, nation in (("2026-08", after), ("2026-04", before)):
        ledger.ingest(saved(tmp_path, month, nation))
    assert_as_the_plain_fold_onward(ledger, "2026-04")


@pytest.mark.parametrize("start", [nothing, unstarred])
@pytest.mark.parametrize("lag", [None, 2])
def test_a_home_wakes_to_its_own_news_among_lines_that_moved_while_it_rested(tmp_path, start, lag):
    """The worst home becomes the best in June. The first is cited in August, and falls."""
    start(before := island())
    before.homes[7].citations = [("2023-05-10", "NYN", 689, "L")]
    ledger, after = Ledger(tmp_path / "fivestar.db"), replace(deepcopy(before), lag=lag)
    after.homes[0].citations = [*after.homes[0].citations[:3], ("2026-07-10", "NYN", 689, "J")]
    after.homes[1].citations.append(("2026-07-10", "NYN", 689, "D"))
    for month, nation in (("2026-08", after), ("2026-04", before)):
        ledger.ingest(saved(tmp_path, month, nation))
    assert_as_the_plain_fold(ledger, "2026-04")


@pytest.fixture
def rated(monkeypatch):
    """The homes that are folded in each month."""
    found, rate = defaultdict(set), Home.rate

    def noting(home, inspection, cuts, context):
        found[context.month].add(home.ccn)
        return rate(home, inspection, cuts, context)

    monkeypatch.setattr(Home, "rate", noting)
    return found


def test_only_a_home_with_something_ageing_is_folded_ahead(tmp_path, rated):
    """June's refresh is the first to put May 2025 more than twelve whole months back."""
    ledger_of(tmp_path, "2026-05", complained("2025-05-10"))
    assert rated["2026-06"] == {HOME}


def test_in_a_gap_a_home_is_folded_only_in_the_month_that_ages_it(tmp_path, rated):
    ledger_of(tmp_path, "2026-08")
    rated.clear()
    ledger_of(tmp_path, "2026-04", complained("2025-05-10"))
    assert [rated[month] for month in ("2026-05", "2026-06", "2026-07")] == [set(), {HOME}, set()]
