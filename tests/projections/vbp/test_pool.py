"""Table 6, the rules that users replace, and the simulation."""

from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from fivestar.projections.vbp.rulebook import load_rules
from fivestar.projections.vbp.savings import shared_savings


def test_table_6(fivestar):
    args = ("vbp", "pool", "--target", "10000000", "--actual", "$9,000,000")
    assert fivestar(*args, "--format", "json").json == {
        "target": 10_000_000,
        "actual": 9_000_000,
        "difference": 1_000_000,
        "threshold": 230_000,
        "losses_brought_forward": 0,
        "savings": 770_000,
        "retained_share": 154_000,
        "available": 616_000,
        "cap": 500_000,
        "retained_cap": 116_000,
        "pool": 500_000,
        "losses_carried_forward": 0,
    }
    assert "Performance payment pool $500,000.00" in fivestar(*args).text
    assert not Path("fivestar.db").exists()


@pytest.mark.parametrize(
    ("actual", "losses", "pool", "carried"),
    [
        (977, 0, 0, 0),  # just at the threshold of 23
        (976, 0, "0.80", 0),
        (1023, 0, 0, 0),
        (1024, 0, 0, 1),
        (1024, 5, 0, 6),
        (1000, 5, 0, 5),
        (974, 5, 0, 2),
        (967, 5, 4, 0),
    ],
)
def test_the_threshold_and_losses(actual, losses, pool, carried):
    found = shared_savings(Decimal(1000), Decimal(actual), load_rules().pool, Decimal(losses))
    assert (found.pool, found.losses_carried_forward) == (Decimal(pool), carried)


@pytest.mark.parametrize(
    "args",
    [["--target", 5], ["--target", -5, "--actual", 1], ["--target", "1.005", "--actual", 1]],
)
def test_wrong_usage(fivestar, args):
    assert fivestar("vbp", "pool", *args).code == 2


def test_exported_rules_can_be_edited(fivestar):
    exported = fivestar("vbp", "rules").out
    Path("own.toml").write_text(exported.replace("cap = 0.05", "cap = 0.06"), "utf-8-sig")
    args = ("--target", 10_000_000, "--actual", 9_000_000, "--rules", "own.toml")
    assert fivestar("vbp", "pool", *args, "--format", "json").json["pool"] == 600_000
    assert load_rules(exported).pool.threshold == Fraction(23, 1000)


def test_own_weights_change_the_scores(fivestar, worked):
    Path("own.toml").write_text("[points]\nsurveys = 50\n")
    rows = fivestar("vbp", "scores", "--rules", "own.toml", "--format", "json").json
    assert sorted(row["surveys"] for row in rows) == [0, 10, 20, 30, 40, 50]


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("[pool]\n\nshare = 80", "line 3: pool.share: '80' is not a number from 0 to 1"),
        ("[pool]\nshares = 0.8", "line 2: pool.shares: is no rule"),
        ("[pool]\ncap = nan", "line 2: pool.cap:"),
        ("[pool\n", "line 1: not valid TOML"),
        ("pool = 3", "line 1: pool: is a table"),
        ("[staffing]\ngap_days = 1.5", "line 2: staffing.gap_days: '1.5' is not a whole number"),
        ("[surveys.points]\nD = 900", "surveys.points: must not fall"),
        ('[surveys]\nharm_tags = ["F9-F100"]', "neither a code nor a range"),
        ('[hospitalizations]\nlong_stay = ["gout"]', "'gout' has no codes"),
        ("[hospitalizations]\nfull_points_from = 0", "is more than 0"),
    ],
)
def test_bad_rules(refused, toml, message):
    Path("own.toml").write_text(toml)
    assert message in refused("vbp", "pool", "--target", 2, "--actual", 1, "--rules", "own.toml")


def stay_file(low_cost, count=50):
    rows = [
        f"52{5000 + n},10000,{10 if n < count else 30},{low_cost if n < count else 1_000_000}"
        for n in range(2 * count)
    ]
    Path("homes.csv").write_text(
        "\n".join(["ccn,resident_days,hospitalizations,expenditures", *rows])
    )
    return "homes.csv"


def test_simulation(fivestar):
    found = fivestar("vbp", "simulate", stay_file(500_000), "--format", "json").json
    # 30 low and 20 high homes: 18 hospitalizations a home against 20, and $35m against $37.5m.
    pool = (2_500_000 - 37_500_000 * 0.023) * 0.8
    assert (len(found["runs"]), found["mean_reduction"], found["share_with_pool"]) == (100, 0.1, 1)
    assert found["mean_pool"] == pytest.approx(pool)
    assert found["mean_payment"] == pytest.approx(pool / (0.3 * 500_000) * 90 * 365)
    none = fivestar("vbp", "simulate", stay_file(1_000_000), "--format", "json").json
    assert (none["share_with_pool"], none["mean_payment"]) == (0, None)


def test_the_seed_settles_the_simulation(fivestar):
    homes = stay_file(500_000, count=70)
    first, again, other = (
        fivestar("vbp", "simulate", homes, "--seed", seed, "--format", "csv").rows
        for seed in (7, 7, 8)
    )
    assert first == again != other


def test_simulation_from_the_ledger(fivestar, worked):
    assert fivestar("vbp", "simulate", "--format", "json").json["homes"] == 8
