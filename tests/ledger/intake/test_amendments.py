"""Amendments last, re-issues take away, and what was given last counts."""

from dataclasses import replace

import pytest

from fivestar.ledger import Ledger, Refused
from support.events import HOME, complaint, event, ledger_of, state_of, survey, write
from support.histories import assert_sound
from support.releases import Listed, citations, homes, release

# In June 2025 the home scores 4, and a complaint at J adds 75 x 3/5.
J, D = ("2025-04-10", "NYN", 689, "J"), ("2025-04-10", "NYN", 880, "D")
WITH_J, WITH_D = 4 + 75 * 3 / 5, 4 + 4 * 3 / 5


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


@pytest.fixture
def give(tmp_path, ledger):
    def ingest(month, *more):
        first, *others = homes()
        first = replace(first, citations=[*first.citations, *more])
        return ledger.ingest(
            release(tmp_path, month, [first, *others], ledger.path.exists() and ledger.head())
        )

    return ingest


def score(ledger, month=None, **view):
    return ledger.show(HOME, month, **view).rating.inspection_score


def number(ledger, day="2025-04-10"):
    return max(row.seq for row in ledger.events(HOME, "survey") if row.date == day)


def amend(ledger, seq, replacement=None, day="2025-06-01"):
    fields = {"type": "correction", "replacement": replacement} if replacement else {}
    amendment = {"type": "retraction", "date": day, "event": seq} | fields
    return ledger.ingest(write(ledger.path.parent, [amendment]))


@pytest.mark.parametrize(
    ("cases", "points"),
    [
        ("june retraction.jsonl may", 4),
        ("june correction.jsonl may", WITH_J),
        ("one-citation one-citation-reissued", 0),
        ("june edition-2062.toml", WITH_J),
    ],
)
def test_the_shared_cases(shared, ledger, cases, points):
    for name in cases.split():
        ledger.ingest(shared / "cases" / "record" / name)
    assert (ledger.current(), score(ledger)) == ("2025-06", points)
    assert_sound(ledger)


@pytest.mark.parametrize(
    ("month", "cited", "retracted", "corrected"),
    [
        ("2025-05", [J], 4, WITH_J),
        ("2025-05", [(*J[:3], "L")], 4, WITH_J),
        ("2025-06", [(*J[:3], "L")], 4, WITH_J),
        ("2025-06", [J, D], WITH_D, WITH_J + 4 * 3 / 5),  # a new citation is a new fact
    ],
)
@pytest.mark.parametrize("correct", [False, True])
def test_an_amendment_follows_the_fact(give, ledger, month, cited, retracted, corrected, correct):
    give("2025-06", J)
    amend(ledger, number(ledger), correct and complaint("2025-04-11", "F689 J"))
    give(month, *cited)
    expected = pytest.approx(corrected if correct else retracted)
    assert (score(ledger), score(ledger, restate=True)) == (expected, expected)
    assert_sound(ledger)


def test_an_amendment_follows_a_survey_that_a_back_fill_splits(give, ledger):
    give("2025-06", J, D)
    retraction = amend(ledger, number(ledger))
    give("2025-05", J)
    assert (score(ledger, "2025-05"), score(ledger)) == (WITH_J, 4)
    amend(ledger, next(row.seq for row in ledger.events() if row.hash == retraction.head))
    assert score(ledger) == pytest.approx(WITH_J + 4 * 3 / 5)


def test_a_standard_survey_with_a_corrected_date_is_still_one_survey(give, ledger):
    give("2025-06")
    amend(ledger, number(ledger, "2025-03-03"), survey("2025-01-03", "F800 D"))
    give("2025-06", ("2025-03-03", "YNN", 880, "G"))
    assert score(ledger) == (4 + 20) * 3 / 5 + 4 * 2 / 5


def test_an_event_that_counts_no_more_is_marked_and_names_its_successor(give, ledger, fivestar):
    give("2025-06", J)
    old = number(ledger)
    give("2025-06", (*J[:3], "L"))
    successor = f"superseded by event {number(ledger)}"
    with pytest.raises(Refused, match=f"event {old} no longer counts: it was {successor}"):
        amend(ledger, old)
    assert f"{old} {HOME} 2025-04-10 NO LONGER COUNTS ({successor})" in fivestar("log", HOME).text


def test_a_back_fill_repeats_no_survey(give, ledger):
    give("2025-06", J)
    assert give("2025-05", J).by_type == {"published": 6, "redated": 6, "release_file": 2}
    assert score(ledger, "2025-05") == WITH_J


def test_a_reissue_takes_away_a_last_citation_and_a_home_but_an_extract_does_not(ledger, tmp_path):
    others = homes()[1:]
    ledger.ingest(release(tmp_path, "2025-06", [Listed(HOME, citations=[J]), *others], "a"))
    ledger.ingest(release(tmp_path, "2025-06", [Listed(HOME), *others[:-1]], "b"))
    assert [rating.inspection_score for rating in ledger.ratings()] == [0, 8, 12, 16, 20]
    assert ledger.ingest(citations(tmp_path / "c.csv", "2025-06", others[:1])).appended == 0


def hours(figure):
    figures = dict.fromkeys(("rn", "total", "weekend"), figure)
    return event("staffing_hours", "2025-01-01", reported=figures, adjusted=figures)


def test_going_back_to_a_file_is_news_and_giving_it_twice_is_not(tmp_path):
    ledger = ledger_of(tmp_path, *state_of([4]))
    a, b, both = (write(tmp_path, map(hours, figures)) for figures in ([2], [3], [2, 3]))
    assert [ledger.ingest(path).appended for path in (a, b, both, a, a)] == [1, 1, 0, 1, 0]
    assert ledger.ratings()[0].rn_hprd == 2


def test_going_back_to_a_daily_pbj_file(shared, ledger):
    for name in ("june", "daily-a.csv", "daily-b.csv", "daily-a.csv"):
        assert ledger.ingest(shared / "cases" / "record" / name).appended
    assert ledger.ratings()[0].rn_hprd == 8 / 10


@pytest.mark.parametrize("replacement", [None, complaint("2024-06-11", "F689 D")])
def test_an_amended_event_counts_when_given_again_but_not_beside_its_amendment(
    tmp_path, replacement
):
    typed = complaint("2024-06-10", "F689 J")
    ledger = ledger_of(tmp_path, *state_of([4]), typed)
    points = score(ledger, "2024-08")
    kind = {"type": "correction", "replacement": replacement} if replacement else {}
    grown = write(
        tmp_path, [typed, {"type": "retraction", "date": "2024-06-20", "event": 4} | kind]
    )
    assert [ledger.ingest(grown).appended for _ in range(2)] == [1, 0]
    assert score(ledger, "2024-08") < points
    assert [ledger.ingest(write(tmp_path, [typed])).appended for _ in range(2)] == [1, 0]
    assert score(ledger, "2024-08") == points


def test_a_retracted_event_does_not_move_the_ledger_on(tmp_path):
    ledger = ledger_of(tmp_path, *state_of([4]), complaint("2026-06-10", "F689 J"))
    amend(ledger, 4, day="2026-09-01")
    assert ledger.current() == "2024-01"
    amend(ledger, 3, day="2024-03-10")  # but the retraction of what it sees does
    assert ledger.current() == "2024-04"
    assert_sound(ledger)
