"""What is said of a quality rating. Its rules are in tests/cases."""

import pytest

from support.events import HOME, causes, event, facility, ledger_of

# Value and points, from the tables of April 2026.
LONG = {
    **{
        "401": (10, 120),
        "451": (15, 120),
        "481": (9.2, 120),
        "551": (1.1024, 120),
        "552": (0.8289, 105),
    },
    **{"479": (4, 80), "406": (0.5, 100), "407": (2, 60), "410": (5.15, 20)},
}
SHORT = {
    **{
        "S_042_03_OBS_RATE": (61, 120),
        "S_005_02_DTC_RS_RATE": (52, 90),
        "521": (20, 75),
        "522": (9, 75),
    },
    **{"S_038_02_ADJ_RATE": (0, 100), "434": (0.01, 80)},
}
VALUES = {code: value for code, (value, _) in (LONG | SHORT).items()}
LONG_SCORE = sum(points for _, points in LONG.values())


def test_a_failed_schizophrenia_audit_lifts_in_two_steps(tmp_path):
    refresh = event("qm_refresh", "2026-04-01", values=VALUES)
    ledger = ledger_of(
        tmp_path, facility(), refresh, event("audit", "2026-04-15", kind="schizophrenia")
    )

    def at(month):
        r = ledger.show(HOME, month).rating
        return r.quality, r.long_stay, r.short_stay, r.long_stay_score

    lowered = LONG_SCORE - 120 + 15
    assert at("2026-05") == at("2026-10") == (1, 1, None, lowered)
    assert at("2026-11") == at("2027-04") == (5, 5, 5, lowered)
    assert at("2027-05") == (5, 5, 5, LONG_SCORE)
    assert [moment.refresh for moment in ledger.forecast(HOME).moments] == ["2026-11", "2027-05"]


def test_causes_sum_through_the_short_stay_scale(tmp_path):
    first = event("qm_refresh", "2026-04-01", values=VALUES)
    second = event("qm_refresh", "2026-05-01", values={"521": 18, "522": 8, "ls_falls": 1})
    found = causes(ledger_of(tmp_path, facility(), first, second), "2026-05", "quality")
    # Short-stay 585 x 1.4375 = 840.9, from 776; falls gain 80.
    assert sum(cause.points for cause in found) == (841 - 776) + 80
    assert "long-stay falls with major injury 5.15% -> 1.00% (20 -> 100 points)" in found[0].text


@pytest.mark.parametrize(
    ("month", "doubt"),
    [("2026-02", "antipsychotic"), ("2026-07", "after June 2026"), ("2025-08", "pieced together")],
)
def test_output_says_when_the_tables_are_unconfirmed(tmp_path, fivestar, month, doubt):
    ledger_of(tmp_path, facility(), event("qm_refresh", f"{month}-01", values=VALUES))
    for command in (
        ["show", HOME],
        ["explain", HOME],
        ["ratings"],
        ["ratings", "--format", "csv"],
        ["rules", month],
    ):
        assert doubt in fivestar(*command).text
