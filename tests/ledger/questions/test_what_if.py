import pytest

from support.events import complaint, event, ledger_of, state_of, write

HOME = "535002"
HOURS = {"rn": 0.6, "total": 3.9, "weekend": 3.65}  # 60 + 60 + 35 points
VALUES = dict.fromkeys(["401", "451", "481", "479", "406", "407", "551", "552"], 0) | {"410": 1.35}


@pytest.fixture(autouse=True)
def ledger(tmp_path):
    return ledger_of(
        tmp_path,
        *state_of(range(4, 41, 4)),
        complaint("2025-10-10", "F689 J", "F880 D", ccn=HOME),
        event("staffing_hours", "2025-10-01", HOME, reported=HOURS, adjusted=HOURS),
        event("turnover", "2025-10-01", HOME, total=40, rn=50, administrators=1),  # 40 + 25 + 25
        event("qm_refresh", "2025-10-01", HOME, values=VALUES),
    )


@pytest.mark.parametrize(
    ("flags", "column", "before", "after"),
    [
        (["--delete", "F689"], "inspection_score", 8 + 79 * 3 / 4, 8 + 4 * 3 / 4),
        (["--delete", "F800@2023-03-01"], "inspection_score", 67.25, 67.25 - 4 / 4),
        (["--downgrade", "F-0689=G"], "inspection_score", 67.25, 8 + 24 * 3 / 4),
        (["--clean-survey"], "inspection_score", 67.25, 79 * 3 / 4 + 8 / 4),
        (["--rn-hours", "0.2"], "staffing_score", 245, 80 + 70 + 40 + 90),
        (["--other-hours", "0.2"], "staffing_score", 245, 60 + 70 + 40 + 90),
        (["--measure", "410=1.34"], "long_stay_score", 1130, 1150),
    ],
)
def test_flags(fivestar, ledger, flags, column, before, after):
    head = ledger.head()
    data = fivestar("what-if", HOME, *flags, "--format", "json").json
    assert (data["before"][column], data["after"][column]) == (before, after)
    assert sum(cause["points"] or 0 for cause in data["changes"][-1]["causes"]) == after - before
    assert "Nothing was stored." in fivestar("what-if", HOME, *flags).out
    assert ledger.head() == head


def test_a_file_may_hold_the_future(fivestar, tmp_path):
    data = fivestar(
        "what-if",
        HOME,
        write(tmp_path, [complaint("2030-01-10", "F812 F", ccn=HOME)]),
        "--format",
        "json",
    ).json
    assert [
        (data[side]["refresh"], data[side]["inspection_score"]) for side in ("before", "after")
    ] == [("2030-02", 8), ("2030-02", 20)]


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        (["--delete", "F800"], 1, "say which, as F800@2023-12-01"),
        (["--delete", "F123"], 1, "has no live citation F123"),
        (["--downgrade", "F689"], 2, "needs an ="),
        (["--measure", "999=1"], 1, "unknown measure"),
    ],
)
def test_bad_flags(fivestar, flags, code, cause):
    result = fivestar("what-if", HOME, *flags)
    assert (result.code, cause in result.text) == (code, True)


def test_levers(ledger, fivestar):
    _, levers = ledger.levers(HOME)
    by_domain = {
        d: [n for n in levers if n.domain == d] for d in ("inspection", "staffing", "quality")
    }
    best = by_domain["inspection"][0]
    assert (best.action, best.score, best.stars) == (
        "remove F689 at J, complaint survey of 2025-10-10",
        11,
        4,
    )
    assert len(by_domain["inspection"]) == 2 + 4
    # Ten more points make 255: total hours of 3.910, or nurse turnover two bands lower.
    actions = {lever.action: lever.stars for lever in by_domain["staffing"]}
    assert actions["add 0.01 RN hours a resident day, weekends too"] == 4
    assert actions["cut nurse turnover from 40.000% to 31.126%"] == 4
    assert [lever.action for lever in by_domain["quality"]] == [
        "long-stay falls with major injury from 1.35% to 1.34%"
    ]
    assert "remove F689 at J" in fivestar("what-if", HOME).out


def test_show_gives_the_distance_to_each_next_star(fivestar):
    margins = fivestar("show", HOME, "--format", "json").json["worksheet"]["margins"]
    found = {(m["domain"], m["stars"]): m["change"] for m in margins}
    assert found == {
        # The line is the mean of 36 and the home's own score, and 36.0005 rounds up.
        ("inspection", 2): pytest.approx(36.001 - 67.25),
        ("staffing", 4): 255 - 245,
        ("staffing", 2): 204 - 245,
        ("quality", 4): 735 - 1130,
    }


def test_rn_hours_on_every_day_end_the_days_without_an_rn(fivestar, ledger, tmp_path):
    idle = event(
        "staffing_hours", "2025-11-01", HOME, reported=HOURS, adjusted=HOURS, one_star="no_rn"
    )
    ledger.ingest(write(tmp_path, [idle]))
    data = fivestar("what-if", HOME, "--rn-hours", "0.2", "--format", "json").json
    assert (data["before"]["staffing"], data["after"]["staffing"]) == (1, 4)


def test_a_measure_that_these_rules_do_not_score(fivestar):
    assert "do not score measure 453" in fivestar("what-if", HOME, "--measure", "453=50").err
