import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from fivestar.projections.residents.episodes import after_day, episodes, without

SPANS = st.lists(st.tuples(st.integers(0, 40), st.integers(0, 12)), max_size=6).map(
    lambda drawn: [(start, start + length) for start, length in drawn]
)


def frame(spans, homes=None):
    rows = [("r", home, *span) for home, span in zip(homes or "a" * len(spans), spans, strict=True)]
    schema = {"bene_id": pl.String, "ccn": pl.String, "start": pl.Int32, "stop": pl.Int32}
    return pl.DataFrame(rows, schema, orient="row").cast({"start": pl.Date, "stop": pl.Date})


def days_of(spans):
    if isinstance(spans, pl.DataFrame):
        spans = spans.select(pl.col("start", "stop").cast(pl.Int32)).rows()
    return sorted(day for start, stop in spans for day in range(start, stop))


@given(SPANS, SPANS)
def test_cutting_spans_is_taking_days_away(spans, away):
    left = [day for day in days_of(spans) if day not in days_of(away)]
    assert days_of(without(frame(spans), frame(away))) == left


@given(st.sets(st.integers(0, 40)), st.integers(1, 4), st.integers(0, 5))
def test_long_stay_days_match_a_count_by_hand(present, gap, threshold):
    expected, run, last = [], 0, -99
    for day in sorted(present):
        run, last = (1 if day - last - 1 >= gap else run + 1), day
        expected += [day] * (run > threshold)
    spans = frame([(day, day + 1) for day in present])
    assert days_of(after_day(episodes(spans, gap), threshold)) == expected


def test_a_transfer_ends_an_episode_only_if_asked():
    spans = frame([(0, 10), (10, 15), (15, 20)], "aba")
    assert episodes(spans, 30).sort("start")["days_before"].to_list() == [0, 0, 10]
    assert episodes(spans, 30, transfer_ends=True)["days_before"].to_list() == [0, 0, 0]
