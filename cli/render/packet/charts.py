"""The geometry of the packet's charts. The template draws them."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from ....events.months import Month
from ....projections.inspection.cut_points import CutPoints

WIDTH, LEFT, RIGHT, TOP, FOOT = 720, 46, 36, 10, 24
MOST_LABELS = 6

Series = Mapping[Month, float | None]


class Band(NamedTuple):
    stars: int
    x: float
    y: float
    width: float
    height: float


class Chart(NamedTuple):
    title: str
    height: int
    as_known: str  # SVG paths
    restated: str
    ticks: list[tuple[float, str]]
    months: list[tuple[float, Month]]
    bands: Sequence[Band] = ()
    width: int = WIDTH
    left: int = LEFT
    right: int = WIDTH - RIGHT


def star_chart(title: str, months: Sequence[Month], as_known: Series, restated: Series) -> Chart:
    height = 112
    y = _scale(0.6, 5.4, height)
    ticks = [(y(stars), str(stars)) for stars in range(1, 6)]
    return _chart(title, height, y, ticks, months, as_known, restated)


def score_chart(
    months: Sequence[Month], as_known: Series, restated: Series, cuts: Mapping[Month, CutPoints]
) -> Chart:
    height = 190
    lines = [float(found.limits[-1]) for found in cuts.values()]
    top = 1.12 * max([4, *filter(None, [*as_known.values(), *restated.values()]), *lines])
    size = 10 ** math.floor(math.log10(top / 4))
    step = next(n * size for n in (1, 2, 5, 10) if top / (n * size) <= 7)
    y, width = _scale(0, top, height), _month_width(months)
    bands = []
    for index, month in enumerate(months):
        edges = [0, *map(float, cuts[month].limits), top] if month in cuts else []
        for stars, low, high in zip(range(5, 0, -1), edges, edges[1:], strict=False):
            bands.append(
                Band(
                    stars,
                    round(LEFT + index * width, 1),
                    y(high),
                    round(width + 0.4, 1),
                    round(y(low) - y(high), 1),
                )
            )
    ticks = [(y(n * step), f"{n * step:g}") for n in range(int(top // step) + 1)]
    title = "Inspection score against the state's cut points (lower is better)"
    return _chart(title, height, y, ticks, months, as_known, restated)._replace(bands=bands)


def _chart(
    title: str,
    height: int,
    y: Callable[[float], float],
    ticks: list[tuple[float, str]],
    months: Sequence[Month],
    *series: Series,
) -> Chart:
    as_known, restated = (_steps(months, each, y) for each in series)
    return Chart(title, height, as_known, restated, ticks, _labels(months))


def _scale(low: float, high: float, height: int) -> Callable[[float], float]:
    return lambda value: round(TOP + (high - value) / (high - low) * (height - TOP - FOOT), 1)


def _month_width(months: Sequence[Month]) -> float:
    return (WIDTH - LEFT - RIGHT) / len(months)


def _steps(months: Sequence[Month], series: Series, y: Callable[[float], float]) -> str:
    """A level for each month, broken where there is no value."""
    width, path, joined = _month_width(months), [], False
    for value, run in groupby(enumerate(months), key=lambda pair: series.get(pair[1])):
        indexes = [index for index, _ in run]
        if value is not None:
            start, end = LEFT + indexes[0] * width, LEFT + (indexes[-1] + 1) * width
            path.append(f"{'L' if joined else 'M'}{start:.1f} {y(value)}H{end:.1f}")
        joined = value is not None
    return "".join(path)


def _labels(months: Sequence[Month]) -> list[tuple[float, Month]]:
    every, width = math.ceil(len(months) / MOST_LABELS), _month_width(months)
    return [(round(LEFT + (i + 0.5) * width, 1), m) for i, m in enumerate(months) if i % every == 0]
