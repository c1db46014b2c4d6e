"""Fitting the rules to a release whose stars follow from other tables."""

import json
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.events.errors import Refused
from fivestar.ledger import Ledger
from fivestar.projections.fitting.chance import at_least, is_real_gain
from fivestar.projections.fitting.cuts import Costs
from fivestar.projections.fitting.sample import RATINGS, quality_sample
from fivestar.projections.fitting.search import Search
from fivestar.projections.rules.bands import Bands
from support.events import event, ledger_of
from support.rated import BANDS, MONTH, RULES, SHIPPED, STARS, invented, moved, write_release

TIGHTER = {"long_stay": 20, "short_stay": 20, "quality": 40}
SUGGESTED = "`fivestar rules 2026-10 --fit`"


def search_of(homes):
    empty = quality_sample([], RULES, ())

    def column(name):
        return np.array([home[name] for home in homes.values()])

    return Search(
        empty._replace(
            values={key: column(key.removeprefix("measures.")) for key in empty.values},
            stars={key: column(RATINGS[key]) for key in empty.stars},
        )
    )


@pytest.mark.parametrize(
    ("measures", "wrong"),
    [
        ({"ls_antipsychotic": 5 / 6}, 0),
        ({"ls_adl": 5 / 6, "ss_ed": 5 / 6}, 0),
        ({"ss_function": 7 / 6}, 0.01),
    ],
)
def test_other_homes_stars_come_right(measures, wrong):
    cuts = moved(**TIGHTER, **measures)
    # Of 9,000 homes, a fifth is kept out.
    search, others = search_of(invented(7200, cuts, 1, wrong)), search_of(invented(2000, cuts, 2))
    tables = search.run()
    changed = {key for key in search.measures if tables[key] != search.in_force[key]}
    assert changed == {f"measures.{name}" for name in measures}
    for rating in others.ratings:
        assert (others.misses(rating, others.in_force) == 0).mean() < 0.9
        assert (others.misses(rating, tables) == 0).mean() >= 0.99


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 9), *[st.integers(0, 3)] * 3), min_size=1, max_size=12))
def test_the_best_cuts_are_the_cheapest_of_all(homes):
    def cost(cuts):
        return sum(costs[sum(value >= cut for cut in cuts)] for value, *costs in homes)

    values, *costs = np.array(homes).T
    table = Costs(Bands.of([[1, 0, 2], [2, 3, 5], [3, 6, 9]]), values, np.array(costs))
    best = table.best(price=0)
    places = sorted({*values, 3, 6} - {0})
    assert cost(best) == min(cost((a, b)) for a in places for b in places if a < b)
    lowest, highest = table.leeway(best, 0)
    assert {cost((cut, best[1])) for cut in range(lowest, highest + 1)} == {cost(best)}


def test_chance():
    assert at_least(2, 3, 0.5) == pytest.approx(4 / 8)
    assert (is_real_gain(7, 0), is_real_gain(6, 0), is_real_gain(55, 45)) == (True, False, False)


def test_a_fit_from_the_release_to_the_next_month(fivestar, tmp_path):
    cuts = moved(**TIGHTER, ls_antipsychotic=5 / 6, staffing=10)
    homes = invented(1200, cuts)
    for command in (["ingest", write_release(tmp_path / "october", homes)], ["reconcile"]):
        assert SUGGESTED in fivestar(*command).text
    printed = fivestar("rules", MONTH, "--fit")
    assert max(map(len, printed.out.splitlines())) <= 80
    found = Ledger().fit_rules(MONTH)
    assert printed.out == found.toml
    assert json.loads(fivestar("rules", "--fit", "--format", "json").out)["toml"] == found.toml

    assert {row.rating for row in found.agreement} == set(STARS)
    for row in found.agreement:
        assert row.fitted_on + row.kept_out == 1200
        assert row.before < 0.95 * row.kept_out < row.after
    staffing = [figure for figure in found.figures if figure.rule == "staffing.stars"]
    for figure, was, true in zip(staffing, SHIPPED["staffing"], cuts["staffing"], strict=True):
        assert figure.was == was
        assert figure.lowest <= true <= figure.highest == figure.lowest + 4  # scores go by fives
    antipsychotic = [f.now for f in found.figures if f.rule == "measures.ls_antipsychotic"]
    for now, true in zip(antipsychotic, cuts["ls_antipsychotic"], strict=True):
        assert abs(now - true * BANDS["ls_antipsychotic"].step) < Decimal("0.02")

    (tmp_path / "fitted.toml").write_text(printed.out)
    assert fivestar("ingest", "fitted.toml").code == 0
    ratings = Ledger().ratings()
    for name in STARS:
        assert sum(getattr(r, name) == homes[r.ccn][name] for r in ratings) >= 0.98 * 1200
    assert {rating.unconfirmed for rating in ratings} == {"staffing quality"}
    assert "fitted to CMS's release of 2026-10" in fivestar("show", "53A001").text
    assert 'fitted_on = "2026-10"' in fivestar("rules", "2026-11", "--export").out
    assert {tally.compared for tally in Ledger().reconcile().tallies} == {0}
    assert SUGGESTED not in fivestar("reconcile").text
    book = Ledger().rulebook()
    assert book.edition("2026-11").rules["staffing.stars"].standing == "estimated"
    assert book.edition(MONTH).fitted_on(MONTH) == {"staffing", "quality"}
    assert not book.edition("2026-11").fitted_on("2026-11")


@pytest.mark.parametrize(
    ("homes", "cuts", "why"),
    [
        (600, SHIPPED, "No change to the quality tables explains CMS's stars better"),
        (80, moved(**TIGHTER), "Too few homes to fit long-stay stars: 80 have"),
    ],
)
def test_nothing_is_proposed(fivestar, tmp_path, homes, cuts, why):
    fivestar("ingest", write_release(tmp_path / "october", invented(homes, cuts, wrong=0.01)))
    result = fivestar("rules", MONTH, "--fit")
    assert (result.code, result.out) == (0, "")
    assert "Nothing to propose for 2026-10" in result.text
    assert why in result.text
    assert (SUGGESTED in fivestar("reconcile").text) == (cuts != SHIPPED)


def test_a_gain_must_show_on_the_homes_kept_out(tmp_path):
    # One threshold is five points out: a gain on 4 of 5 homes that a fifth of them cannot prove.
    cuts = SHIPPED | {"staffing": [155, 210, 255, 320]}
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(write_release(tmp_path / "october", invented(350, cuts)))
    found = ledger.fit_rules()
    assert found.toml is None
    assert any("staffing tables brings a real gain" in note for note in found.notes)


def test_only_published_values_are_fitted(tmp_path):
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(write_release(tmp_path / "october", invented(10, SHIPPED)))
    day = f"{MONTH}-01"
    ledger_of(
        tmp_path,
        event("qm_refresh", day, "53A001", values={"410": 1}),
        event("qm_refresh", day, "53A002", values={"521": None}),
        event("turnover", day, "53A003", total=50, rn=50, administrators=0),
    )
    counts = [note.split(": ")[1].split()[0] for note in ledger.fit_rules().notes]
    assert counts[:3] == ["9", "9", "8"]
    whole = [r for r in ledger.ratings() if r.staffing_basis == "computed"]
    assert counts[3] == str(len(whole) - 1)
    with pytest.raises(Refused, match="no release of 2026-11"):
        ledger.fit_rules("2026-11")
