"""A home is cited, loses stars, and wins at IDR four months later."""

import pytest

from support.events import about, complaint, ledger_of, state_of, write

CITED, STEADY = "535002", "535005"  # the homes that score 8 and 20
COMPLAINT = complaint("2025-10-10", "F689 J", ccn=CITED)
WIN = about(
    "idr_outcome", "2026-01-20", "2025-10-10", CITED, tag="F689", outcome="changed", severity="D"
)


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, *state_of(range(4, 41, 4)), COMPLAINT, WIN)


def inspection(ledger, month, ccn=CITED, **view):
    (rating,) = ledger.replay(month, [ccn], **view)
    return rating.inspection_score, rating.inspection


@pytest.mark.parametrize(
    ("month", "score", "stars"),
    [
        ("2025-10", 8, 4),
        ("2025-11", 8 + 75 * 3 / 4, 1),
        ("2025-12", 64.25, 1),
        ("2026-01", 64.25, 1),
        ("2026-02", 8 + 4 * 3 / 4, 4),
        ("2026-10", 11, 4),
        ("2026-11", 8 + 4 / 4, 4),
        ("2028-10", 9, 4),
        ("2028-11", 8, 4),
    ],
)
def test_as_it_was(ledger, month, score, stars):
    assert inspection(ledger, month) == (score, stars)
    assert ledger.ratings(month) == ledger.replay(month)
    assert inspection(ledger, month, STEADY) == (20, 3)


def test_as_it_should_have_been(ledger):
    assert inspection(ledger, "2025-12", restate=True) == (11, 4)
    assert inspection(ledger, "2025-10", restate=True) == (8, 4)


def test_the_steady_home_is_held_against_the_cut_points(ledger, fivestar):
    # Scores are 4, 12, 16, 20 ... 40, 64.25; a third of ten homes ends at the fourth.
    sheet = ledger.show(STEADY, "2025-12")
    assert (sheet.cut_points.limits[1], sheet.rating.inspection_by_cut_points) == (20, 4)
    told = fivestar("explain", STEADY, "--as-of", "2025-12").text
    assert "held at 3: this month's cut points would give four" in told


def test_explain_tells_it(ledger, fivestar):
    told = fivestar("explain", CITED).text
    assert "2025-11 overall 4 -> 1 Inspection 4 -> 1: score 8.000 -> 64.250" in told
    assert "above Wyoming's one-star line of 38.000" in told
    assert (
        "complaint survey of 2025-10-10 cited F689 at J (75 points, substandard care, weight 3/4)"
        in told
    )
    assert "[event 31: events" in told
    assert ".jsonl line 31]" in told
    assert "-53.250 IDR changed F689 of the complaint survey of 2025-10-10 from J to D" in told


def test_show_and_explain_take_the_three_views(ledger, fivestar):
    before_the_win = next(row.hash for row in ledger.events() if row.seq == 31)

    def score(command, *options):
        data = fivestar(command, CITED, "--format", "json", *options).json
        return data.get("rating", data)["inspection_score"]

    for command in ("show", "explain"):
        assert score(command, "--as-of", "2025-12-25") == 64.25
        assert score(command, "--as-of", "2025-12", "--restate") == 11
        assert (
            score(command, "--as-of", "2026-03", "--restate", "--log-head", before_the_win) == 64.25
        )


def test_a_restatement_names_the_other_homes_that_it_moves(tmp_path, fivestar):
    # This home's score changes to 19 while the complaint stands. Of 4, 12, 19, 20 ... it is
    # third, inside the best third; restated, of 4, 11, 12, 19 ... it is fourth, on the line.
    # The home at 20 changes to 23: fourth of 4, 12, 19, 23, and so four stars; restated, fifth.
    others = [complaint("2025-11-10", "F880 D", ccn=ccn) for ccn in ("535004", STEADY)]
    ledger_of(tmp_path, *state_of(range(4, 41, 4)), COMPLAINT, WIN, *others)
    result = fivestar("replay", CITED, "--as-of", "2025-12", "--restate", "--format", "csv")
    assert [row["ccn"] for row in result.rows] == [CITED]
    assert "535005 Home 535005: overall 4 -> 3, inspection 4 -> 3" in result.err
    assert "535004" not in result.err


def test_forecast_ages_the_complaint(ledger, fivestar):
    data = fivestar("forecast", CITED, "--format", "json").json
    assert [r["refresh"] for r in data["ratings"]][::35] == ["2026-03", "2029-02"]
    moves = {m["refresh"]: m["rating"]["inspection_score"] for m in data["history"] if m["changes"]}
    assert moves == {"2026-11": 9, "2028-11": 8}
    assert "This forecast assumes" in fivestar("forecast", CITED).out


def test_what_if_tries_the_outcome_and_stores_nothing(tmp_path, fivestar):
    ledger = ledger_of(tmp_path, *state_of(range(4, 41, 4)), COMPLAINT)
    head = ledger.head()
    for how in ([write(tmp_path, [WIN])], ["--downgrade", "689=D"]):
        data = fivestar("what-if", CITED, *how, "--format", "json").json
        assert [data[side]["inspection_score"] for side in ("before", "after")] == [64.25, 11]
        assert [data[side]["overall"] for side in ("before", "after")] == [1, 4]
    assert ledger.head() == head
