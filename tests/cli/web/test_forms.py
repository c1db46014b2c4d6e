"""Recording: the effect first, then storing, then undo.

Home 535002 scores 8. Its last standard survey weighs 3/4, as do this year's complaints.
"""

from datetime import date, timedelta

import pytest

RECORD = "/homes/535002/record"
CITED = "F800_2025-03-03_standard"
DAY = "2026-01-15"


@pytest.mark.parametrize(
    ("kind", "fields", "score"),
    [
        # G is 20 points, and E is 8.
        ("survey", {"kind": "complaint", "tag1": "Accident hazards", "letter1": "G"}, 8 + 15),
        ("survey", {"kind": "complaint", "tag1": "", "tag2": "f-880", "letter2": "E"}, 8 + 6),
        ("survey", {"kind": "standard"}, 8 / 4),
        # A second revisit adds half of the cycle's 8 points.
        ("revisit", {"survey_date": "2025-03-03", "number": "2"}, 8 + 3),
        ("dispute", {"citation": CITED, "process": "IIDR"}, 8 - 3),
        ("outcome", {"citation": CITED, "outcome": "deleted", "severity": "L"}, 8 - 3),
        ("outcome", {"citation": CITED, "outcome": "changed", "severity": "E"}, 8 + 3),
    ],
)
def test_the_effect_shown_is_the_effect_stored_and_undo_takes_it_back(small, kind, fields, score):
    ledger, head, path = small.ledger, small.ledger.head(), f"{RECORD}/{kind}"
    preview = small.post(path, step="preview", date=DAY, **fields).words
    assert f"score 8 → {score:g}" in preview
    assert "moves the ledger on from January 2026 to February 2026" in preview
    assert ledger.head() == head

    assert "Stored:" in small.store(path, date=DAY, **fields).words
    assert ledger.show("535002").rating.inspection_score == score

    undo = f"/history/{ledger.ingests()[-1].first}/undo"
    assert "form for 535002" in small.get(undo).words
    assert "Took back" in small.finish(undo, head=ledger.head()).words
    assert (ledger.current(), ledger.show("535002").rating.inspection_score) == ("2026-01", 8)


@pytest.mark.parametrize(
    ("kind", "fields", "told"),
    [
        ("survey", {"tag1": "abuse", "letter1": "D"}, "could be F600 abuse and neglect"),
        ("survey", {"tag1": "zebras", "letter1": "D"}, "no tag's title has the words 'zebras'"),
        ("survey", {"tag1": "689"}, "choose the letter of F689"),
        ("survey", {"tag1": "689", "letter1": "D", "tag2": "F689", "letter2": "E"}, "cited twice"),
        ("survey", {"date": date.today() + timedelta(2)}, "in the future"),
        ("survey", {"date": ""}, "Give the date"),
        ("outcome", {"citation": CITED, "outcome": "changed"}, "Choose the new letter"),
        ("outcome", {"citation": "F999_2025-03-03", "outcome": "deleted"}, "F999"),
        ("dispute", {"citation": CITED, "date": "2025-01-01"}, "before the survey"),
    ],
)
def test_a_slip_is_named_and_what_was_typed_stays(small, kind, fields, told):
    head, given = small.ledger.head(), {"kind": "complaint", "date": DAY, "note": "kept"} | fields
    page = small.store(f"{RECORD}/{kind}", **given)
    assert (page.status_code, small.ledger.head()) == (400, head)
    assert told in page.words
    assert 'value="kept"' in page.text


def test_nothing_is_stored_or_undone_on_a_page_that_is_out_of_date(small):
    stale, fields = small.ledger.head(), {"date": DAY, "citation": CITED}
    small.store(f"{RECORD}/dispute", **fields)
    head = small.ledger.head()
    page = small.post(f"{RECORD}/outcome", step="store", head=stale, outcome="upheld", **fields)
    assert "The ledger changed meanwhile" in page.words
    assert "has changed" in small.post("/history/1/undo", head=stale).words
    assert "has this already" in small.store(f"{RECORD}/dispute", **fields).words
    assert small.ledger.head() == head


def test_a_notice_puts_its_deadlines_on_the_home_and_the_portfolio(small):
    """A hearing must be asked for within 60 days of receipt: 42 CFR 498.40."""
    today, survey = date.today(), {"survey_date": "2025-03-03"}
    due = today + timedelta(60)
    small.ledger.watch("535002")
    notice = {"kind": "penalty", "date": today, "received": today, **survey}
    assert "It moves no star" in small.post(f"{RECORD}/notice", step="preview", **notice).words
    small.store(f"{RECORD}/notice", **notice)
    for path in ("/", "/homes/535002"):
        assert f"{due:%b} {due.day}, {due.year}" in small.get(path).words
    assert "Open deadlines" not in small.get("/homes/535001").words
    small.store(f"{RECORD}/step", taken="hearing", date=today, **survey)
    assert "hearing" not in [deadline.step for deadline in small.ledger.deadlines()]


def test_undoing_the_only_release_gives_the_first_page_and_can_be_undone(small):
    assert (
        "The ledger has no homes now"
        in small.finish("/history/1/undo", head=small.ledger.head()).words
    )
    assert "brought back from History" in small.get("/").words
    undo = f"/history/{small.ledger.ingests()[-1].first}/undo"
    assert "The undo of CMS's release of January 2026" in small.get(undo).words
    small.finish(undo, head=small.ledger.head())
    assert len(small.ledger.ratings()) == 6
