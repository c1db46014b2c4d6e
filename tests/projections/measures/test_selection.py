"""Record selection against a version that walks the calendar a day at a time."""

from datetime import date, timedelta
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from fivestar.events.readers.mds_records.record import Record
from fivestar.projections.measures.outcomes import Quarter
from fivestar.projections.residents import streams
from fivestar.projections.residents.streams import in_order

QUARTER, LAST = Quarter("2026Q1"), date(2026, 3, 31)
gaps = st.sampled_from([1, 2, 29, 30, 31, 45, 46, 55, 65, 100, 101, 110, 120, 121, 165, 166])
reasons = st.sampled_from([("01", "99"), ("02", "99"), ("04", "99"), ("99", "01"), ("99", "99")])
stays = st.tuples(
    gaps | st.integers(1, 40),
    st.lists(st.tuples(gaps | st.integers(0, 95), reasons), max_size=5),
    gaps | st.integers(0, 30),
    st.sampled_from(["10", "11", "11", "11", "12"]),
)


def stream(drawn, is_open, shifted):
    """(day, A0310F, A0310A, A0310B), with the last near the quarter's end, which is day 0."""
    day, found = 0, []
    for away, assessments, rest, discharge in drawn:
        day += away
        found.append((day, "01", "99", "99"))
        for number, (gap, reason) in enumerate(assessments):
            day += gap or number
            found.append((day, "99", *reason))
        day += rest
        found.append((day, discharge, "99", "99"))
    found = found[:-1] if is_open else found
    return [(day - found[-1][0] + shifted, *rest) for day, *rest in found]


def naive(records):
    inside, nights, out_for, episode, end, entered = False, 0, None, [], None, None
    for day in range(records[0][0], 1):
        out_for = None if out_for is None else out_for + 1
        for record in (record for record in records if record[0] == day):
            if record[1] == "01":
                if out_for is None or out_for > 30:
                    nights, episode = 0, []
                inside, entered = True, day
            elif record[1] != "99":
                nights += entered == day
                inside, end, out_for = False, day, 0 if record[1] == "11" else None
            if record[1] in ("10", "11") or record[2:] != ("99", "99"):
                episode.append(record)
        nights += inside
        end = day if inside else end

    def back(start, days):
        return [r for ago in days for r in reversed(episode) if r[0] == start - ago]

    if end is None or end < (-89 if nights > 100 else -181) or not back(end, range(121)):
        return None
    target = back(end, range(121))[0]
    if nights > 100:
        prior, scan = back(target[0], range(46, 166))[:1], back(target[0], range(276))[::-1]
        return "long_stay", nights, {"target": [target], "prior": prior, "scan": scan}
    first = [r for r in episode if r[1] != "99" or "01" in r[2:]][:1]
    initial = [r for r in first if r != target and r in back(target[0], range(131))]
    return "short_stay", nights, {"target": [target], "initial": initial, "scan": episode}


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.lists(stays, min_size=1, max_size=4), st.booleans(), st.integers(-190, 60), st.randoms())
def test_selection_equals_a_walk_through_the_days(drawn, is_open, shifted, rng):
    plain = stream(drawn, is_open, shifted)
    records = [
        Record(
            dict(zip(("A0310F", "A0310A", "A0310B"), kind, strict=True))
            | dict.fromkeys(("A1600", "A2000", "A2300"), f"{LAST + timedelta(day):%Y%m%d}"),
            "",
            line,
        )
        for line, (day, *kind) in enumerate(plain)
    ]
    rng.shuffle(records)
    found = [
        (
            sample,
            case.days,
            {
                name: [plain[each.record.line] for each in selected]
                for name, selected in case.selected.items()
                if name in ("target", "prior", "initial", "scan")
            },
        )
        for sample, case in QUARTER.cases(in_order(records))
    ]
    assert found == list(filter(None, [naive(plain)]))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(stays, min_size=1, max_size=4), st.booleans(), st.randoms())
def test_a_stream_with_missing_records_still_gives_stays_in_order(drawn, is_open, rng):
    plain = [each for each in stream(drawn, is_open, 0) if rng.random() < 0.7]
    records = [
        Record(
            dict(zip(("A0310F", "A0310A", "A0310B"), kind, strict=True))
            | dict.fromkeys(("A1600", "A2000", "A2300"), f"{LAST + timedelta(day):%Y%m%d}"),
            "",
            line,
        )
        for line, (day, *kind) in enumerate(plain)
    ]
    found = streams.stays(in_order(records))
    assessed = [each for stay in found for each in stay.records if each.tracking == "99"]
    assert len(assessed) == sum(each[1] == "99" for each in plain)
    assert all(before.end <= after.entry for before, after in pairwise(found))
    for stay in found:
        assert all(stay.entry <= each.day <= (stay.end or LAST) for each in stay.records)
