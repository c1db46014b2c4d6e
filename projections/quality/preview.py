"""A home's own quarters joined to those that CMS has published: a value, and its range."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from ...events.quality import MEASURE_TABLES, QmRefresh, Sample
from ...events.submissions import shift_quarter

# CMS weights each quarter by its residents, and does not publish how many there were.
WEIGHTS = (Decimal("0.9"), Decimal("1.1"))


class Figure(NamedTuple):
    value: Decimal
    low: Decimal
    high: Decimal


def joined(event: QmRefresh, code: str) -> Figure:
    """Over the four quarters that end with the home's latest."""
    samples = {s.quarter: s for s in event.quarters[code] if s.quarter}
    last = max(samples)
    if MEASURE_TABLES.get(code) == "qrp":  # each of its figures is of twelve months already
        return _own(samples[last])
    window = [shift_quarter(last, -back) for back in range(4)]
    published = _published(event, code)
    known = {quarter: _own(sample) for quarter, sample in samples.items()} | published
    if all(q in samples and samples[q].denominator and q not in published for q in window):
        cases = [Decimal(samples[quarter].denominator) for quarter in window]
        return Figure(*(_mean([known[q][end] for q in window], cases) for end in range(3)))
    unknown = _unknown([figure.value for figure in known.values()], event.values.get(code))
    values, lows, highs = zip(*(known.get(quarter, unknown) for quarter in window), strict=True)
    weightings = list(product(WEIGHTS, repeat=len(window)))
    return Figure(
        _mean(values, weightings[0]),
        min(_mean(lows, weights) for weights in weightings),
        max(_mean(highs, weights) for weights in weightings),
    )


def _own(sample: Sample) -> Figure:
    value = sample.value or Decimal(0)
    return Figure(value, *(value if end is None else end for end in (sample.low, sample.high)))


def _published(event: QmRefresh, code: str) -> dict[str, Figure]:
    return {
        shift_quarter(event.through, -back): Figure(*[Decimal(str(score))] * 3)
        for back, score in enumerate(reversed(event.scores.get(code, ())))
        if event.through and score is not None
    }


def _unknown(known: Sequence[Decimal], average: Decimal | None) -> Figure:
    """A quarter that neither gives: CMS's average, from half to double, or as far as any other."""
    middle = sum(known, Decimal(0)) / len(known) if average is None else average
    return Figure(middle, min(middle / 2, *known), min(max(middle * 2, *known), Decimal(100)))


def _mean(values: Sequence[Decimal], weights: Sequence[Decimal]) -> Decimal:
    return sum((v * w for v, w in zip(values, weights, strict=True)), Decimal(0)) / sum(weights)
