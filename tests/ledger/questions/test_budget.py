"""The next survey's budget, against what a what-if of such a survey gives."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.ledger import Ledger
from fivestar.ledger.questions.portfolio.aged import aged
from fivestar.projections.explanation.wording import leading
from support.events import HOME, complaint, facility, ledger_of, state_of, survey, worth, write

# The guide's points, on tags that are not substandard care.
POINTS = {150: "L", 100: "K", 50: "J", 45: "I", 35: "H", 20: "G", 16: "F", 8: "E", 4: "D"}


@cache
def letters(points):
    """Citations worth just so much, or None."""
    ways = (
        (letter, *rest)
        for value, letter in POINTS.items()
        if value <= points and (rest := letters(points - value)) is not None
    )
    return next(ways, None) if points else ()


def star_after(ledger, folder, ccn, day, points):
    cited = [f"F{800 + n} {letter}" for n, letter in enumerate(letters(points))]
    tried = write(folder, [survey(day, *cited, ccn=ccn, separate=True)])
    return ledger.what_if(ccn, tried).after.rating.inspection


def check(ledger, folder, home, day):
    """The dearest survey within each budget gets its star, and the cheapest beyond does not."""
    ccn, stars, budget = home.rating.ccn, leading(home.rating, "inspection"), home.budget
    for most, wanted in ((budget.keep, stars), (budget.gain, stars + 1)):
        if most is not None:
            within = next(n for n in range(most, -1, -1) if letters(n) is not None)
            beyond = next(n for n in range(most + 1, most + 9) if letters(n) is not None)
            assert star_after(ledger, folder, ccn, day, within) >= wanted, (ccn, within)
            assert star_after(ledger, folder, ccn, day, beyond) < wanted, (ccn, beyond)
        elif 1 < wanted <= 5:
            assert star_after(ledger, folder, ccn, day, 0) < wanted, ccn


def outlook(ledger, ccn=HOME):
    return ledger.portfolio(homes=[ccn]).homes[0]


def wyoming(*first):
    """Twenty homes: the first as given, and the others at 8, 16 ... 152."""
    others = state_of(
        [0, *range(8, 160, 8)], dates=("2024-09-01", "2025-09-01"), opened="2026-01-01"
    )
    return [facility(date="2026-01-01"), *first, *others[3:]]


def test_by_hand(tmp_path):
    """Among twenty homes.

    The older survey drops out and the last weighs 1/4: the score is 3/4 P + 24/4.
    Five stars go to the best 2, so up to the others' second score, 16 (P <= 13).
    Four go to the best 7, so up to their seventh, 56 (P <= 66).
    """
    own = survey("2024-09-01", *worth(60)), survey("2025-09-01", *worth(24))
    home = outlook(ledger_of(tmp_path, *wyoming(*own)))
    assert (home.rating.inspection_score, home.rating.inspection) == (33, 4)
    assert home.budget[:3] == (66, 13, 24)


def test_the_abuse_cap(tmp_path):
    standard = survey("2024-09-01"), survey("2025-09-01")
    ledger = ledger_of(tmp_path, *wyoming(*standard, complaint("2025-11-01", "F600 G")))
    home = outlook(ledger)
    assert (home.rating.inspection, home.budget.gain) == (2, None)
    assert home.hold == "The abuse icon caps the inspection star at 2; it would be 5."
    check(ledger, tmp_path, home, "2026-01-31")


def test_a_new_survey_lifts_the_cap_that_the_last_one_set(tmp_path):
    ledger = ledger_of(tmp_path, *wyoming(survey("2024-09-01"), survey("2025-09-01", "F600 G")))
    home = outlook(ledger)
    assert (home.rating.inspection, home.budget.gain > 0) == (2, True)
    check(ledger, tmp_path, home, "2026-01-31")


def test_a_held_star_that_even_a_clean_survey_loses(tmp_path):
    own = survey("2024-09-01"), survey("2025-09-01"), complaint("2025-10-01", *worth(20))
    better = [survey("2026-01-10", ccn=f"535{n:03}") for n in range(2, 8)]
    # Its 15 points hold five stars, and a clean survey leaves them 15: the hold goes on.
    ledger = ledger_of(tmp_path, *wyoming(*own), *better)
    home = outlook(ledger)
    assert (home.rating.inspection, home.budget.keep) == (5, 0)
    assert home.hold.startswith("Held at 5 until the score changes")
    check(ledger, tmp_path, home, "2026-02-28")

    ledger = ledger_of(
        tmp_path, *wyoming(survey("2024-09-01", "F880 D"), *own[1:]), *better, name="b"
    )
    assert outlook(ledger).budget.lost
    check(ledger, tmp_path, outlook(ledger), "2026-02-28")


@settings(max_examples=8)
@given(
    st.lists(st.integers(0, 30), min_size=3, max_size=3),
    st.sampled_from(["2023-01-20", "2024-01-20", "2025-01-20", "2025-12-01"]),
    st.sampled_from([2, 19]),  # other homes: too few for a state's own lines, or enough
)
def test_any_home(tmp_path_factory, sizes, complained, others):
    folder = tmp_path_factory.mktemp("budget")
    older, last, found = (worth(4 * size) for size in sizes)
    own = survey("2024-09-01", *older), survey("2025-09-01", *last), complaint(complained, *found)
    idaho = state_of(range(4, 100, 12), "135", ("2024-09-01", "2025-09-01"), "2026-01-01")
    ageing = complaint("2025-01-15", *worth(40), ccn="535003")
    ledger = ledger_of(folder, *wyoming(*own)[: 4 + 3 * others], *idaho, ageing)
    check(ledger, folder, outlook(ledger), "2026-01-31")


@settings(max_examples=10)
@given(
    st.lists(
        st.tuples(
            st.integers(1, 8),
            st.sampled_from(["2023-01-20", "2024-01-31", "2025-01-01", "2025-02-01"]),
            st.sampled_from(["complaint", "infection_control", "standard"]),
        ),
        max_size=8,
        unique_by=lambda found: found[:2],
    )
)
def test_ageing_only_some_homes_equals_the_fold(tmp_path_factory, found):
    cited = [{"tag": "F880", "severity": "K", "also_complaint": True}]
    more = [survey(day, *cited, kind=kind, ccn=f"53500{n}") for n, day, kind in found]
    homes = wyoming(survey("2024-09-01"), survey("2025-09-01"))[:24]
    with ledger_of(tmp_path_factory.mktemp("aged"), *homes, *more)._view() as view:
        sheets, _ = aged(view, [HOME, "535004"])
        view.move_to("2026-02")
        assert sheets == view.replayed().sheets([HOME, "535004"])


@pytest.mark.parametrize(
    ("folders", "state", "day", "step"),
    [("2026-0[5678]-RI", "RI", "2026-08-31", 16), ("2026-02-AL", "AL", "2026-02-28", 20)],
)
def test_real_homes(shared, tmp_path, folders, state, day, step):
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(*(shared / "cms").glob(folders))
    homes = [home for home in ledger.portfolio(state=state).homes if home.budget.last is not None]
    assert len(homes) > 50
    for home in homes[::step]:
        check(ledger, tmp_path, home, day)


def test_scores_newer_than_the_citations(shared, tmp_path):
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(*(shared / "cms").glob("2026-0[68]-RI"))
    # CMS's cycle 1 has 72 points and no complaint, of a survey that June's citations lack.
    surveyed = outlook(ledger, "415081").budget
    assert (surveyed.last, surveyed.estimated) == (72, False)
    # Here it has 75 points more than they give, and one more complaint.
    complained = outlook(ledger, "415076").budget
    assert complained.estimated
    assert "cycle 1 has 75 points more" in complained.text


def test_cycle_scores_are_enough_where_there_is_no_complaint(shared, tmp_path):
    release = shared / "cms" / "2026-02-AL"
    whole, alone = Ledger(tmp_path / "whole.db"), Ledger(tmp_path / "alone.db")
    whole.ingest(release)
    alone.ingest(*release.glob("NH_ProviderInfo*"))
    cited, scored = (
        {home.rating.ccn: home.budget for home in ledger.portfolio(state="AL").homes}
        for ledger in (whole, alone)
    )
    known = {ccn: found for ccn, found in scored.items() if found.last is not None}
    assert 0 < len(known) < len(scored)
    for ccn, found in known.items():
        assert (found.last, found.estimated) == (cited[ccn].last, True)
        # The other homes do not age, so a cut point may be off: by less than one citation at D.
        assert found.keep == pytest.approx(cited[ccn].keep, abs=3)
