"""Deadlines. Each date is counted out beside it, from the limits in 42 CFR 488 and 498."""

from datetime import date, timedelta

import pytest
from icalendar import Calendar

from support.events import HOME, about, complaint, event, facility, ledger_of, state_of, write
from support.exhibits import set_today

SURVEY = "2025-10-10"


def notice(kind, day="2026-03-02", **more):
    return about("notice", day, SURVEY, kind=kind, **more)


@pytest.fixture
def ledger(tmp_path):
    return ledger_of(tmp_path, *state_of(range(4, 25, 4)), complaint(SURVEY, "F689 J"))


@pytest.fixture
def steps(ledger, tmp_path):
    def after(*events, **options):
        ledger.ingest(write(tmp_path, events))
        return {d.step: d for d in ledger.deadlines(all=True, today=date(2026, 3, 3), **options)}

    return after


@pytest.mark.parametrize(
    ("letter", "due"),
    [
        # 2 March + 30, 60 and 90 days; presumed received on 7 March, + 60.
        (
            notice("penalty"),
            {"iidr_offer": "04-01", "waiver": "05-01", "hearing": "05-06", "escrow": "05-31"},
        ),
        (
            notice("penalty", received="2026-03-03"),
            {"iidr_offer": "04-01", "waiver": "05-01", "hearing": "05-02", "escrow": "05-31"},
        ),
        (notice("remedy"), {"hearing": "05-06"}),
        (notice("statement_of_deficiencies"), {"idr": "03-17"}),  # 7 March + 10
        (notice("statement_of_deficiencies", received="2026-03-02", idr_days=15), {"idr": "03-17"}),
        (notice("iidr_offer", received="2026-03-10"), {"iidr": "03-20"}),
        (notice("collection"), {"escrow_payment": "04-06"}),  # 7 March + 30
        (notice("decision", received="2026-03-04"), {"appeals_board": "05-03"}),
    ],
)
def test_a_notice_starts_its_clocks(steps, letter, due):
    assert {step: str(d.due) for step, d in steps(letter).items()} == {
        step: f"2026-{day}" for step, day in due.items()
    }


def test_a_weekend_is_flagged_and_receipt_can_be_added(steps):
    assert steps(notice("penalty"))["hearing"].presumed
    found = steps(notice("penalty", received="2026-03-03"))
    assert (found["hearing"].due.strftime("%a"), found["hearing"].weekend) == ("Sat", True)
    assert (found["hearing"].presumed, found["waiver"].weekend) == (False, False)


def test_the_days_for_idr_can_be_set_but_the_letters_own_win(steps):
    assert steps(notice("statement_of_deficiencies"), idr_days=20)["idr"].due == date(2026, 3, 27)
    own = notice("statement_of_deficiencies", idr_days=5)
    assert steps(own, idr_days=20)["idr"].due == date(2026, 3, 12)


def test_each_act_closes_its_own_step(steps):
    def closed(*events):
        return {step for step, d in steps(*events).items() if d.status == "closed"}

    def ruling(type, day, **more):
        return about(type, day, SURVEY, tag="F689", **more)

    assert closed(notice("statement_of_deficiencies"), notice("penalty")) == set()
    other = [
        complaint("2025-06-01", "F600 G"),
        about("dispute", "2026-03-04", "2025-06-01", tag="F600"),
    ]
    assert closed(*other) == set()
    assert closed(ruling("dispute", "2026-03-05")) == {"idr"}
    assert closed(notice("iidr_offer", "2026-03-10")) == {"idr", "iidr_offer"}
    found = steps(ruling("dispute", "2026-03-12", process="IIDR"))
    assert (found["iidr"].status, found["iidr_completion"].due) == ("closed", date(2026, 5, 11))
    found = steps(ruling("iidr_outcome", "2026-04-20", outcome="upheld"))
    assert (found["iidr_completion"].status, found["escrow"].due) == ("closed", date(2026, 4, 20))
    assert (found["hearing"].status, found["waiver"].status) == ("open", "open")
    assert closed(about("appeal_step", "2026-04-21", SURVEY, step="hearing")) >= {
        "hearing",
        "waiver",
    }


def test_the_limits_are_those_of_the_notices_day(tmp_path):
    letters = [
        about("notice", day, "2011-01-05", kind="penalty")
        for day in ("2011-12-31", "2023-09-30", "2023-10-01")
    ]
    found = ledger_of(tmp_path, facility(), *letters).deadlines(all=True)
    assert {d.step for d in found if d.notice_date.year == 2011} == {"hearing", "waiver"}
    assert ["in writing" in d.what for d in found if d.step == "waiver"] == [True, True, False]


def test_a_notice_moves_no_rating_and_can_be_taken_back(ledger, tmp_path):
    before = ledger.ratings(), ledger.current()
    ledger.ingest(write(tmp_path, [notice("penalty", "2026-11-02")]))
    assert (ledger.ratings(), ledger.current()) == before
    seq = ledger.deadlines(all=True)[0].event
    ledger.ingest(write(tmp_path, [event("retraction", "2026-11-03", event=seq)]))
    assert (ledger.ratings(), ledger.current(), ledger.deadlines(all=True)) == (*before, [])
    assert ledger.verify().ok


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"received": "2026-03-01"}, "before the notice's date"),
        ({"received": "2199-03-01"}, "future"),
        ({"idr_days": 10}, "belongs on a statement_of_deficiencies"),
    ],
)
def test_an_impossible_notice_is_refused(ledger, tmp_path, fivestar, wrong, cause):
    result = fivestar("ingest", write(tmp_path, [notice("penalty", **wrong)]))
    assert (result.code, "line 1" in result.text, cause in result.text) == (1, True, True)


def test_the_command_show_and_the_calendar(ledger, tmp_path, fivestar, monkeypatch):
    name = "A, B; C\nEND:VEVENT"
    ledger.ingest(write(tmp_path, [facility(name=name), notice("penalty", received="2026-03-03")]))
    set_today(monkeypatch, "2026-05-02")
    rows = fivestar("deadlines", "--format", "csv").rows
    assert [list(row.values())[:4] for row in rows] == [
        [HOME, "hearing", "2026-05-02", "42 CFR 498.40(a)(2)"],
        [HOME, "escrow", "2026-05-31", "42 CFR 488.431(b)(1)"],
    ]
    assert "Passed on 2026-05-01, with nothing entered: waiver" in fivestar("deadlines").text
    for command in ("deadlines", "show"):
        text = fivestar(command, HOME).text
        assert "2026-05-02, a Saturday (today)" in text
        assert "the notice itself governs" in text
    assert fivestar("deadlines", "535002", "--format", "json").json == []
    assert len(fivestar("deadlines", "--all", "--format", "json").json) == 4
    assert fivestar("deadlines", "-o", "due.ics").code == 0
    hearing, escrow = Calendar.from_ical((tmp_path / "due.ics").read_bytes()).walk("VEVENT")
    assert (hearing.start, hearing.duration) == (date(2026, 5, 2), timedelta(1))
    assert "A, B; C" in hearing["summary"]
    assert (len(hearing.walk("VALARM")), len(escrow.walk("VALARM"))) == (2, 0)
