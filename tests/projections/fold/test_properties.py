"""What must hold for any history."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import given, reject, settings
from hypothesis import strategies as st
from pytest import MonkeyPatch

import fivestar.ledger.folding.update
from fivestar.events.months import month_of, refresh_of
from fivestar.ledger import Ledger, Refused
from support.events import event, ledger_of, write
from support.histories import (
    HOMES,
    START,
    assert_sound,
    days,
    releases,
    stored,
    try_ingest,
    typed_events,
    written,
)


@given(typed_events())
def test_incremental_ingest_of_events_equals_a_rebuild(events):
    with TemporaryDirectory() as name:
        ledger = ledger_of(Path(name), *START)
        for new in events:
            try_ingest(ledger, write(Path(name), [new]))
        assert_sound(ledger)
        for ccn in (HOMES[0], HOMES[-1]):
            assert ledger.replay("2025-12", [ccn]) == [
                r for r in ledger.ratings("2025-12") if r.ccn == ccn
            ]


@settings(max_examples=15)
@given(st.randoms(use_true_random=True), st.booleans())
def test_releases_in_any_order_give_the_same_ratings_and_equal_a_rebuild(dice, as_national):
    with TemporaryDirectory() as name, MonkeyPatch.context() as patch:
        if as_national:  # fold as after a national release
            patch.setattr(fivestar.ledger.folding.update, "MANY_HOMES", 0)
        files = written(Path(name), releases(dice))
        at_once, one_by_one = Ledger(Path(name, "a.db")), Ledger(Path(name, "b.db"))
        at_once.ingest(*files)
        for path in dice.sample(files, len(files)):
            one_by_one.ingest(path)
        assert stored(one_by_one)["ratings_history"] == stored(at_once)["ratings_history"]
        assert one_by_one.replay(restate=True) == at_once.replay(restate=True)
        assert one_by_one.ingest(dice.choice(files)).appended == 0
        assert_sound(one_by_one)


@settings(max_examples=15)
@given(st.randoms(use_true_random=True), typed_events(), days)
def test_each_new_release_among_typed_events_equals_a_rebuild(dice, events, moved):
    """The events may be older than the release or later, and a home changes its state."""
    events.append(
        event("facility", str(moved), dice.choice(HOMES), state=dice.choice(["GU", "WY"]))
    )
    with TemporaryDirectory() as name:
        ledger = ledger_of(Path(name), *START)
        for month, drawn in releases(dice).items():
            for _ in range(min(dice.randint(0, 3), len(events))):
                try_ingest(ledger, write(Path(name), [events.pop(0)]))
            assert_sound(ledger)
            if files := written(Path(name), {month: drawn}):
                ledger.ingest(*files)
            assert_sound(ledger)


@given(typed_events())
def test_later_events_change_no_earlier_month_and_no_earlier_head(events):
    with TemporaryDirectory() as name:
        ledger = ledger_of(Path(name), *START)
        *earlier, last = events
        for new in earlier:
            try_ingest(ledger, write(Path(name), [new]))
        head, month = ledger.head(), max("2025-01", month_of(date.fromisoformat(last["date"])))
        before = (
            ledger.replay(month),
            ledger.replay("2025-12"),
            ledger.replay("2025-12", restate=True),
        )
        try_ingest(ledger, write(Path(name), [last]))
        if refresh_of(date.fromisoformat(last["date"])) > month:
            assert ledger.ratings(month) == before[0]
        assert ledger.replay("2025-12", log_head=head) == before[1]
        assert ledger.replay("2025-12", log_head=head, restate=True) == before[2]


@given(typed_events(), st.sampled_from(["2025-06", "2025-12"]))
def test_what_if_gives_the_rating_that_ingesting_would(events, month):
    with TemporaryDirectory() as name:
        ledger = ledger_of(Path(name), *START)
        *earlier, last = events
        for new in earlier:
            try_ingest(ledger, write(Path(name), [new]))
        path = write(Path(name), [last])
        try:
            tried = ledger.what_if(HOMES[0], path, as_of=month)
        except Refused:  # the home is closed, or the event names one since retracted
            reject()
        ledger.ingest(path)
        assert [tried.after.rating] == ledger.replay(month, [HOMES[0]])
