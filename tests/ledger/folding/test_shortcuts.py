"""Every shortcut gives what the plain fold does."""

from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.events.base import Entry
from fivestar.events.months import span
from fivestar.ledger.folding.plain import Request, plain
from fivestar.ledger.folding.shortcuts import refreshes
from fivestar.ledger.store.file import reading
from fivestar.ledger.store.log import Log
from fivestar.ledger.store.tables import Tables
from support.events import facility, ledger_of, state_of, write
from support.histories import (
    HOMES,
    START,
    assert_as_the_plain_fold,
    releases,
    try_ingest,
    typed_events,
    written,
)

MONTHS = span("2025-01", "2026-03")  # the last are past any that is stored


def history(folder, dice, events):
    ledger = ledger_of(folder, *START, *state_of([0, 4, 16, 24, 48], "415", opened="2025-01-01"))
    if files := written(folder, dict(dice.sample(sorted(releases(dice).items()), 2))):
        ledger.ingest(*files)
    for new in events:
        try_ingest(ledger, write(folder, [new]))
    return ledger


def figures(folded):
    return [
        (
            refresh.month,
            [(s.rating, s.cut_points, s.inspection, s.staffing, s.quality) for s in refresh.sheets],
            list(refresh.changes),
        )
        for refresh in folded
    ]


def some_request(dice, **more):
    first, last = sorted(dice.choices(MONTHS, k=2))
    ccns = dice.choice([None, HOMES[:1], HOMES[-1:], HOMES[:-1], ["415001", HOMES[1]]])
    return Request(first, last, ccns, changes=dice.random() < 0.5, **more)


@settings(max_examples=12)
@given(st.randoms(use_true_random=True), typed_events())
def test_any_request_from_the_read_tables_or_from_the_log(dice, events):
    with TemporaryDirectory() as name, reading(history(Path(name), dice, events).path) as db:
        for more in [{}] * 6 + [{"restate": True}, {"rules": "2022-10"}]:
            request = some_request(dice, **more)
            expected = figures(plain(Log(db), request))
            assert figures(refreshes(Log(db), Tables(db), request)) == expected
            assert figures(refreshes(Log(db), None, request)) == expected


@settings(max_examples=12)
@given(st.randoms(use_true_random=True), typed_events())
def test_events_that_are_only_tried(dice, events):
    with TemporaryDirectory() as name:
        ledger = history(Path(name), dice, events[:-1])
        before = Path(name, "before.db")
        before.write_bytes(ledger.path.read_bytes())
        held = len(list(ledger.events()))
        try_ingest(ledger, write(Path(name), events[-1:]))
        tried = [Entry(row.seq, row.event) for row in list(ledger.events())[held:]]
        with reading(before) as db, reading(ledger.path) as after:
            for _ in range(4):
                request = some_request(dice)
                found = refreshes(Log(db), Tables(db), request._replace(tried=tried))
                assert figures(found) == figures(plain(Log(after), request))


@settings(max_examples=12)
@given(st.randoms(use_true_random=True), typed_events())
def test_the_read_tables_as_ingests_leave_them(dice, events):
    with TemporaryDirectory() as name:
        assert_as_the_plain_fold(history(Path(name), dice, events), MONTHS[0])


def test_an_unscored_home_of_a_small_state_has_the_nations_lines_by_every_route(tmp_path):
    ledger = ledger_of(
        tmp_path, *state_of([4, 8, 8, 12, 20]), *state_of([40], "275"), facility("275002")
    )
    stored, replayed = ledger.show("275002"), ledger.show("275002", log_head=ledger.head())
    assert stored.cut_points == replayed.cut_points
    assert (stored.cut_points.basis, stored.cut_points.homes) == ("national", 6)


def test_restating_a_home_reads_no_other_state_though_a_territory_borrows(tmp_path, monkeypatch):
    ledger = ledger_of(tmp_path, *state_of([4, 8, 8, 12, 20]), *state_of([12], "655"))
    read, by_home = set(), Log.by_home

    def noting(log, ccns, *since):
        read.update(ccns)
        return by_home(log, ccns, *since)

    monkeypatch.setattr(Log, "by_home", noting)
    ledger.restatement(homes=["535001"])
    assert read == set(HOMES[:5])
