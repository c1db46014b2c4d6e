"""Part of a state, slips in typed surveys, odd tags and marks, on invented homes."""

from datetime import date
from decimal import Decimal

import pytest

from fivestar.ledger import Ledger
from fivestar.ledger.scenarios import Scenario
from fivestar.projections.explanation.margins import margins, next_text
from fivestar.projections.inspection.brackets import brackets, likeliest
from fivestar.projections.inspection.tags import doubt
from support.events import (
    HOME,
    about,
    causes,
    complaint,
    facility,
    ledger_of,
    state_of,
    survey,
    worth,
    write,
)
from support.releases import citations, homes, provider_info, release

STAR, SCORE = "Health Inspection Rating", "Total Weighted Health Survey Score"
CYCLES = ("Rating Cycle 1 Health Deficiency Score", "Rating Cycle 2/3 Health Deficiency Score")


@pytest.fixture
def released(tmp_path):
    """Six of Wyoming's homes, scoring 4 to 24, with CMS's stars 5, 5, 4, 4, 4, 3."""
    listed = homes()
    for number, (home, stars) in enumerate(zip(listed, (5, 5, 4, 4, 4, 3), strict=True), 1):
        home.columns = {STAR: stars, SCORE: 4 * number}
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(release(tmp_path, "2025-10", listed))
    return ledger


def test_lines_are_bracketed_despite_a_held_star():
    pairs = [(2, 5), (4, 5), (6, 4), (8, 4), (9, 5), (10, 4), (40, 2)]
    found = brackets((Decimal(score), stars) for score, stars in pairs)
    assert found == ((4, 6), (10, 40), (10, 40), (40, None))
    assert likeliest(found) == (5, 20, 30, 60)


def test_in_part_of_a_state_cmss_star_stands_and_any_other_is_an_estimate(released, tmp_path):
    assert [r.inspection for r in released.ratings()] == [5, 5, 4, 4, 4, 3]
    assert not any(r.has("estimated_lines") for r in released.ratings())
    released.ingest(write(tmp_path, [complaint("2025-10-10", "F880 F")]))
    first, second, *_ = released.ratings()
    # 4 + 16 x 3/4 is the score of a home that CMS gave four stars.
    assert (first.inspection_score, first.inspection, first.has("estimated_lines")) == (16, 4, True)
    assert (first.cut_points_basis, second.has("estimated_lines")) == ("part_of_state", False)


def test_a_whole_state_is_not_marked(tmp_path):
    ledger = ledger_of(tmp_path, *state_of(range(4, 37, 4), "405"))  # Puerto Rico has nine
    assert {(r.cut_points_basis, r.has("estimated_lines")) for r in ledger.ratings()} == {
        ("state", False)
    }


def test_an_estimate_is_not_held_against_cmss_lines(tmp_path):
    lines = {"type": "cut_points", "date": "2024-03-01", "state": "WY", "limits": [10, 30, 50, 90]}
    ledger = ledger_of(tmp_path, *state_of([0, 0, 0, 4, 8]), lines)
    found = [ledger.show("535005", month).rating for month in ("2024-02", "2024-03", "2024-04")]
    assert [(r.inspection, r.has("estimated_lines")) for r in found] == [
        (1, True),
        (5, False),
        (5, False),
    ]
    assert [c.kind for c in causes(ledger, "2024-03", ccn="535005")] == ["cut_points", "hold"]


@pytest.mark.parametrize(
    ("known", "october"),
    [({}, 4), *(({"known_on": day}, 4 + 16 * 3 / 4) for day in ("2025-09-10", "2025-09-20"))],
)
def test_a_typed_survey_waits_for_the_month_after_a_release(released, tmp_path, known, october):
    typed = write(tmp_path, [complaint("2025-09-10", "F880 F", **known)])
    assert released.what_if(HOME, typed).after.rating.inspection_score == 16
    released.ingest(typed)
    scores = [released.show(HOME, m).rating.inspection_score for m in ("2025-10", "2025-11")]
    assert scores == [october, 16]


@pytest.mark.parametrize(
    ("second", "dates"),
    [
        (survey("2023-11-01", "F800 D"), ["2023-11-01", "2023-03-01"]),  # 30 days: the last given
        (survey("2023-10-31", "F800 D"), ["2023-12-01", "2023-10-31"]),
        (survey("2023-11-28", "F800 D", separate=True), ["2023-12-01", "2023-11-28"]),
    ],
)
def test_a_standard_survey_typed_twice(tmp_path, second, dates):
    ledger = ledger_of(tmp_path, *state_of([4]), second)
    assert [str(c.survey_date) for c in ledger.show(HOME).inspection.cycles[:2]] == dates


@pytest.mark.parametrize(("tag", "points"), [("F689 G", 20), ("F684 G", 40)])
def test_complaints_are_one_only_where_the_tags_repeat(tmp_path, tag, points):
    given = [complaint("2023-12-20", "F689 G"), complaint("2023-12-23", tag)]
    ledger = ledger_of(tmp_path, *state_of([0]), *given)
    assert ledger.show(HOME).inspection.cycles[0].points == points


def test_cmss_date_wins_and_an_outcome_follows_the_survey(released, tmp_path):
    won = about("idr_outcome", "2025-10-10", "2025-03-01", tag="F800", outcome="deleted")
    released.ingest(write(tmp_path, [survey("2025-03-01", "F800 D"), won]))
    cycles = released.show(HOME).inspection.cycles
    assert [(str(c.survey_date), c.points) for c in cycles] == [
        ("2025-03-03", 0),
        ("2024-03-04", 4),
    ]


@pytest.mark.parametrize(
    ("tag", "day", "nearest"),
    [
        ("F986", date(2026, 1, 5), "F689"),
        ("F323", date(2026, 1, 5), "F689"),
        ("F758", date(2026, 1, 5), "F605"),
        ("F758", date(2024, 1, 5), None),
        ("F323", date(2016, 1, 5), None),
    ],
)
def test_a_tag_that_is_not_in_force(tag, day, nearest):
    found = doubt(tag, day)
    assert f"the nearest is {nearest} (" in found if nearest else found is None


def test_an_odd_tag_is_told_wherever_it_is_scored(tmp_path, fivestar):
    ledger_of(tmp_path, *state_of([4] * 5), complaint("2023-12-20", "F986 J"))
    for command in (["show"], ["explain"], ["forecast"], ["report", "-o", "-"]):
        assert "the nearest is F689 (accident hazards" in fivestar(*command, HOME).text


def test_stars_from_citations_alone_are_marked(tmp_path, fivestar):
    fivestar("ingest", citations(tmp_path / "c.csv", "2025-10", homes()))
    row = fivestar("ratings", "--format", "csv").rows[0]
    assert {"no_staffing", "no_quality", "no_special_focus"} <= set(row["marks"].split())
    assert row["missing"] == "staffing:no_inputs quality:no_inputs"
    assert " 5? " in fivestar("ratings").out


def test_a_later_months_cycle_scores_use_the_earlier_citations(released, tmp_path):
    later = homes(columns=dict(zip(CYCLES, (24, 4), strict=True)))
    released.ingest(provider_info(tmp_path / "p.csv", "2025-11", later))
    assert [(c.kind, c.points) for c in causes(released, "2025-11") if c.points] == [
        ("unexplained", 20 * 3 / 4)
    ]
    tried = released.what_if(HOME, scenario=Scenario(delete=[("F800", date(2025, 3, 3))]))
    assert tried.after.rating.inspection_score == 20 * 3 / 4 + 4 / 4
    # The user's own complaint is those 20 points, and is not counted twice.
    released.ingest(write(tmp_path, [complaint("2025-09-10", "F689 G")]))
    assert {released.show(HOME, m).rating.inspection_score for m in ("2025-11", "2025-12")} == {19}


@pytest.mark.parametrize("number", [1, 3, 5, 7])
def test_a_margin_is_where_a_what_if_loses_the_star(tmp_path, number):
    ledger, ccn = ledger_of(tmp_path, *state_of(range(12, 121, 12))), f"535{number:03}"
    sheet = ledger.show(ccn)
    down = margins(sheet)[-1]
    citations_needed = int(down.change / Decimal("2.4"))  # at 4 points and weight 3/5
    for count in range(max(citations_needed - 3, 1), citations_needed + 3):
        more = write(tmp_path, [complaint("2023-12-28", *worth(4 * count), ccn=ccn)])
        after = ledger.what_if(ccn, more).after
        lost = after.rating.inspection < sheet.rating.inspection
        assert lost == (after.inspection.score >= down.score)


def test_next_heeds_the_hold_and_the_cap(tmp_path):
    better = [facility(f"5351{n:02}", "2024-02-01") for n in range(5)]
    better += [survey(day, ccn=f["ccn"]) for f in better for day in ("2023-03-01", "2023-12-01")]
    abuse = complaint("2023-12-28", "F600 G", ccn="535002")
    ledger = ledger_of(tmp_path, *state_of([4, 8, 40, 44, 48, 52]), abuse, *better)
    held = ledger.show(HOME)
    assert (held.rating.inspection, held.rating.inspection_by_cut_points) == (5, 3)
    assert [(m.stars, m.held) for m in margins(held)] == [(3, True)]
    assert "3 stars at the next change of score" in next_text(held, "inspection")[0]
    capped = ledger.show("535002")
    assert [margin.stars for margin in margins(capped)] == [1]
    assert "abuse icon" in next_text(capped, "inspection")[-1]


def test_what_if_moves_a_home_that_takes_the_nations_cut_points(tmp_path):
    guam = [*state_of([12], "655"), complaint("2024-01-10", "F880 D", ccn="655001")]
    ledger = ledger_of(tmp_path, *state_of([4, 8, 20, 24, 28]), *guam)
    tried = write(tmp_path, [complaint("2024-01-12", "F689 J")])
    others = {new.ccn for _, new in ledger.what_if(HOME, tried).others}
    assert others == {move.ccn for move in ledger.ingest(tried).moves} - {HOME} == {"655001"}
