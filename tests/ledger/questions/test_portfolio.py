"""What the portfolio says of a home, from arithmetic shown here and from CMS's own figures."""

import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest

from fivestar.ledger import Ledger
from fivestar.projections.explanation.margins import margins
from fivestar.projections.outlook.standing import CANDIDATES, FEWEST_CANDIDATES, Field, Ranked
from support.events import HOME, about, complaint, facility, ledger_of, state_of, survey, worth
from support.releases import CCN, homes, release, staffed

DATES = ("2024-03-01", "2025-03-31")


def wyoming(folder, older, last, *more):
    """The first home among nineteen at 8, 16 ... 152, in January 2026."""
    others = state_of([0, *range(8, 160, 8)], dates=DATES, opened="2026-01-01")[3:]
    own = [survey(day, *worth(n)) for day, n in zip(DATES, (older, last), strict=True)]
    return ledger_of(folder, facility(date="2026-01-01"), *own, *more, *others)


def first(ledger, as_of=None):
    return ledger.portfolio(as_of, homes=[HOME]).homes[0]


# Four stars run from above 16 to 56. A survey like the last would make the score the last's points.
@pytest.mark.parametrize(
    ("older", "last", "label", "reason"),
    [
        (
            0,
            60,
            "likely to lose a star",
            "(60 points) costs an inspection star: there is room for 54",
        ),
        (56, 56, "could lose a star", "One more citation at D would leave 3 inspection stars"),
        (60, 12, "could gain a star", "(12 points) gains an inspection star"),
        (36, 36, "steady", ""),
    ],
)
def test_risk(tmp_path, older, last, label, reason):
    found = first(wyoming(tmp_path, older, last)).risk
    assert (found.label, reason in " ".join(found.reasons)) == (label, True)


def test_a_complaint_that_ages_next_month_gains_a_star(tmp_path):
    # Its 40 points go from a weight of 3/4 to 1/4: from 36 + 30 to 36 + 10.
    home = first(wyoming(tmp_path, 36, 36, complaint("2025-01-20", *worth(40))))
    assert (home.risk.label, home.ageing[:2]) == ("gaining a star", ("2026-02", Decimal(-20)))
    assert "complaint survey of 2025-01-20 weighs less" in home.ageing.text


def test_a_complaint_in_its_second_year_next_changes_when_it_drops_out(tmp_path):
    ledger = wyoming(tmp_path, 36, 36, complaint("2024-06-20", *worth(40)))
    assert first(ledger).ageing[:2] == ("2027-07", Decimal(-10))


def test_the_survey_is_due_fifteen_months_on(tmp_path):
    ledger = wyoming(tmp_path, 36, 36)
    assert first(ledger).survey[1:3] == (date(2026, 6, 30), 0)
    assert first(ledger, "2026-08").survey.overdue_days == 32


def test_the_last_change_and_its_cause(tmp_path):
    ledger = wyoming(tmp_path, 36, 36, complaint("2026-01-10", "F689 J"))
    move = first(ledger).last_change
    assert (move.refresh, move.text) == ("2026-02", "inspection 4 to 3 (ours)")
    assert move.cause.startswith("complaint survey of 2026-01-10 cited F689")


def test_the_next_deadline(tmp_path):
    day = date.today() - timedelta(2)
    notice = about(
        "notice", str(day), DATES[1], kind="statement_of_deficiencies", received=str(day)
    )
    row = first(wyoming(tmp_path, 36, 36, notice)).row()
    assert (row["next_deadline"], row["next_deadline_step"]) == (day + timedelta(10), "idr")


def test_cms_star_is_the_one_that_moves_and_ranks(tmp_path):
    ledger = Ledger(tmp_path / "fivestar.db")
    for month, stars in (("2025-08", 2), ("2025-09", 1)):  # ours is 5 in both
        listed = homes(columns=staffed("1.3", "5.1", "4.5", **{"Staffing Rating": stars}))
        ledger.ingest(release(tmp_path, month, listed))
    home = first(ledger)
    assert (home.rating.staffing, home.last_change.text) == (5, "staffing 2 to 1")
    assert "CMS published it; ours is 5" in home.last_change.cause
    assert not [reason for reason in home.risk.threats if "taffing" in reason]


def test_standing_in_the_nation_needs_the_nation():
    others = [Ranked("TX", 1 + n % 5, n) for n in range(15_000)]
    home = Ranked("WY", 4, 50)
    state = [home, Ranked("WY", 1, 60), Ranked("WY", 4, 50), Ranked("WY", None, None)]
    assert Field(state + others).standing(home) == (33, 3.0, 4, False, 59, 3.0, 2, 5)
    assert Field(state).standing(home)[4:6] == (None, None)


def test_the_candidates_of_each_state(shared):
    with (shared / "tables/common/sff-counts-by-state-2026-07.csv").open() as stream:
        for row in csv.DictReader(stream):
            assert CANDIDATES.get(row["state"], FEWEST_CANDIDATES) == int(row["candidates"])


def test_rhode_island(shared, tmp_path):
    ledger = Ledger(tmp_path / "fivestar.db")
    ledger.ingest(*(shared / "cms").glob("2026-0[5678]-RI"))
    with (shared / "cms/2026-08-RI/NH_ProviderInfo_Aug2026.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    found = ledger.portfolio(state="RI")
    assert (found.since, len(found.homes)) == ("2026-07", len(rows))
    assert {home.rating.ccn for home in found.homes if home.details.focus_candidate} == {
        row[CCN] for row in rows if row["Special Focus Status"] == "SFF Candidate"
    }
    scored = [row for row in rows if row["Special Focus Status"] != "SFF"]
    worst = max(scored, key=lambda row: float(row["Total Weighted Health Survey Score"] or 0))
    assert [h.rating.ccn for h in found.homes if h.standing.worst_rank == 1] == [worst[CCN]]
    for home in found.homes[::20]:
        assert home.margins == margins(ledger.show(home.rating.ccn))
    for home in [home for home in found.homes if home.ageing][::15]:
        scores = {
            r.refresh: r.inspection_score for r in ledger.forecast(home.rating.ccn, 25).ratings
        }
        moved = min(month for month in scores if scores[month] != scores["2026-08"])
        assert home.ageing[:2] == (moved, round(Decimal(scores[moved] - scores["2026-08"]), 3))
