"""Quality measure values as the fold hands them to the scoring, and editions to score them by."""

from datetime import date
from decimal import Decimal

from fivestar.events.base import Entry
from fivestar.events.quality import QmRefresh, Sample
from fivestar.projections.quality.inputs import QualityInputs
from fivestar.projections.quality.lines import QualityLine
from fivestar.projections.rules import Rulebook

edition = Rulebook().edition


def number(value):
    return None if value is None else Decimal(str(value))


def numbers(values):
    return {code: number(value) for code, value in values.items()}


def sample(value, cases, quarter=None, *ends):
    return Sample(number(value), cases, quarter, *map(number, ends))


def refresh(values=(), seq=1, day="2022-10-01", **more):
    values = numbers(dict(values))
    return Entry(seq, QmRefresh(ccn="535001", date=date.fromisoformat(day), values=values, **more))


def preview(code, value, low, high, seq=2):
    """Four quarters of the home's own, all alike, with 20 cases among them."""
    own = tuple(sample(value, 5, f"2021Q{n}", low, high) for n in (1, 2, 3, 4))
    return refresh(seq=seq, quarters={code: own}, preview=True)


def sources(*entries):
    return {code: e for e in entries for code in (*e.event.values, *e.event.quarters)}


def inputs(*entries, averages=(), quintiles=(), state="WY", **more):
    return QualityInputs(sources(*entries), numbers(dict(averages)), dict(quintiles), state, **more)


def line(measure, value, points, event=1, why="", between=None):
    low, high = between or (points, points)
    return QualityLine(measure, number(value), points, low, high, event, why)
