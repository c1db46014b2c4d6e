"""The charts' geometry. Across, it is in percent, so that text keeps its size on a phone."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from ...events.months import Month, span
from ...projections.explanation.trail import Trail
from ...projections.explanation.wording import FOUR
from ...projections.inspection.cut_points import CutPoints
from ...projections.rules.bands import Bands
from . import stars

HEIGHT = 190  # of the score's chart, in pixels
MOST_LABELS = 4


class Run(NamedTuple):
    """Months on end with one star."""

    x: float
    width: float
    stars: int | None
    published: bool
    first: Month
    last: Month


class Band(NamedTuple):
    stars: int
    x: float
    width: float
    y: float
    height: float


class History(NamedTuple):
    runs: dict[str, list[Run]]  # by star
    bands: list[Band]
    scores: list[tuple[float, float, Month, float]]  # x, y, and what the point stands for
    ticks: list[tuple[float, int]]
    months: list[tuple[float, Month]]
    height: int = HEIGHT


class Gauge(NamedTuple):
    """A value among its cuts. Each band is as wide as the next, and the best is on the right."""

    awards: list[int]
    edges: list[Decimal]  # between the bands
    reached: int | None
    x: float
    other: float | None = None


def history(trail: Trail) -> History:
    ratings = {rating.refresh: rating for rating in trail.ratings}
    months = span(min(ratings), max(ratings))
    width = 100 / len(months)
    left = {month: index * width for index, month in enumerate(months)}

    def runs(star: str) -> list[Run]:
        shown = {month: stars.of_month(rating, star) for month, rating in ratings.items()}
        keys = {month: (s.value, bool(s.published)) for month, s in shown.items()}
        groups = ((key, list(run)) for key, run in groupby(months, keys.get))
        return [Run(left[r[0]], len(r) * width, *key, r[0], r[-1]) for key, r in groups if key]

    scores = {m: r.inspection_score for m, r in ratings.items() if r.inspection_score is not None}
    lines = [float(cuts.limits[-1]) for cuts in trail.cut_points.values()]
    top = 1.15 * max([4, *scores.values(), *lines])

    def y(score: float) -> float:
        """Downward, as a higher score is worse."""
        return round(score / top * HEIGHT, 1)

    bands = [
        Band(count, left[month], width, y(low), y(high) - y(low))
        for month, cuts in trail.cut_points.items()
        if month in left
        for count, (low, high) in zip(
            range(5, 0, -1), pairwise([0, *map(float, cuts.limits), top]), strict=True
        )
    ]
    size = 10 ** math.floor(math.log10(top / 4))
    step = next(n * size for n in (1, 2, 5, 10) if top / (n * size) <= 5)
    every = math.ceil(len(months) / MOST_LABELS)
    return History(
        {star: runs(star) for star in FOUR},
        bands,
        [(left[month] + width / 2, y(score), month, score) for month, score in scores.items()],
        [(y(n * step), n * step) for n in range(int(top // step) + 1)],
        [(left[month] + width / 2, month) for month in months[(every - 1) // 2 :: every]],
    )


def band_gauge(bands: Bands, value: Decimal | int, other: Decimal | None = None) -> Gauge:
    rising = bands.rows[-1].award > bands.rows[0].award
    limits = [row.high for row in bands.rows[:-1]]
    rows = bands.rows if rising else bands.rows[::-1]
    return Gauge(
        [row.award for row in rows],
        [row.low if rising else row.high for row in rows[1:]],
        bands.award(value),
        _place(limits, Decimal(value), rising),
        None if other is None else _place(limits, other, rising),
    )


def inspection_gauge(cuts: CutPoints, score: Decimal) -> Gauge:
    place = _place(cuts.limits, score, rising=False)
    return Gauge([1, 2, 3, 4, 5], list(cuts.limits[::-1]), cuts.stars(score), place)


def _place(limits: Sequence[Decimal], value: Decimal, rising: bool) -> float:
    """`limits` are the highest values of each band but the last, which has no end."""
    index = bisect_left(limits, value)
    low = limits[index - 1] if index else 0
    high = limits[index] if index < len(limits) else max(limits[-1] * Decimal("1.5"), value)
    within = float((value - low) / (high - low)) if high > low else 0.5
    across = 100 * (index + min(max(within, 0.06), 0.94)) / (len(limits) + 1)
    return round(across if rising else 100 - across, 2)
