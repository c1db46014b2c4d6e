"""One domain's homes as columns of whole numbers: their published values, and CMS's stars."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..fold.rating import Worksheet
from ..quality.score import scale_of
from ..rules import Edition
from ..rules.bands import Bands
from ..rules.schema import STAFFING_MEASURES, STAYS

Column: TypeAlias = NDArray[np.int64]
Figures: TypeAlias = dict[str, Decimal | int | None]  # of one home, by the key of a rule

# The rules that hold star thresholds, and the rating that each gives.
RATINGS = {
    "quality.long_stay_stars": "long_stay",
    "quality.short_stay_stars": "short_stay",
    "quality.stars": "quality",
    "staffing.stars": "staffing",
}


class Part(NamedTuple):
    """Measures whose points are added, scaled and rounded together."""

    measures: tuple[str, ...]
    scale: Fraction = Fraction(1)


class Sample(NamedTuple):
    """Everything is by the key of its rule. Values are in steps of their table's last decimal."""

    tables: Mapping[str, Bands]
    parts: Mapping[str, Sequence[Part]]  # of each rating's score
    values: Mapping[str, Column]
    stars: Mapping[str, Column]  # 0 where a home cannot be used

    def among(self, homes: NDArray[np.bool_]) -> "Sample":
        return self._replace(
            values={key: column[homes] for key, column in self.values.items()},
            stars={key: column[homes] for key, column in self.stars.items()},
        )

    def of(self, ratings: Collection[str]) -> "Sample":
        parts = {key: self.parts[key] for key in ratings}
        measures = {key for own in parts.values() for part in own for key in part.measures}
        values = {key: column for key, column in self.values.items() if key in measures}
        return Sample(self.tables, parts, values, {key: self.stars[key] for key in ratings})

    def homes(self, rating: str) -> int:
        return int(np.count_nonzero(self.stars[rating]))


def quality_sample(sheets: Sequence[Worksheet], edition: Edition, typed: Collection[int]) -> Sample:
    """`typed` are the user's own events, which say nothing of how CMS scores."""
    rules = edition.quality
    tables = {f"measures.{name}": measure.points for name, measure in rules.measures.items()}
    parts = {}
    for stay in STAYS:
        measures = tuple(f"measures.{name}" for name in rules.names(stay))
        tables[f"quality.{stay}_stars"] = rules.stars_for(stay)
        parts[f"quality.{stay}_stars"] = [Part(measures, scale_of(stay, rules))]
    tables["quality.stars"] = rules.stars_for()
    parts["quality.stars"] = [part for own in parts.values() for part in own]
    return _sample(tables, parts, [_quality_figures(sheet, typed) for sheet in sheets])


def staffing_sample(sheets: Sequence[Worksheet], edition: Edition) -> Sample:
    names = (*STAFFING_MEASURES, "stars")
    tables = {f"staffing.{name}": edition.staffing.table(name) for name in names}
    parts = {"staffing.stars": [Part(tuple(f"staffing.{name}" for name in STAFFING_MEASURES))]}
    return _sample(tables, parts, [_staffing_figures(sheet) for sheet in sheets])


def _quality_figures(sheet: Worksheet, typed: Collection[int]) -> Figures:
    figures: Figures = {}
    whole = 0
    for stay in () if sheet.quality.exception else STAYS:
        scored = getattr(sheet.quality, stay)
        published = all(not line.why and line.event not in typed for line in scored.lines)
        if scored.basis == "computed" and scored.lines and published:
            figures |= {f"measures.{line.measure}": line.value for line in scored.lines}
            figures[f"quality.{stay}_stars"] = getattr(sheet.rating, f"cms_{stay}")
            whole += 1
    if whole == len(STAYS):
        figures["quality.stars"] = sheet.rating.cms_quality
    return figures


def _staffing_figures(sheet: Worksheet) -> Figures:
    scored, inputs = sheet.staffing, sheet.staffing.inputs
    published = all(
        event and event.origin == "release" for event in (inputs.hours, inputs.turnover)
    )
    whole = scored.lines and all(line.value is not None for line in scored.lines)
    if not (published and whole) or scored.basis != "computed" or scored.exception or inputs.filed:
        return {}
    figures: Figures = {f"staffing.{line.measure}": line.value for line in scored.lines}
    return figures | {"staffing.stars": sheet.rating.cms_staffing}


def _sample(
    tables: Mapping[str, Bands], parts: Mapping[str, Sequence[Part]], homes: Sequence[Figures]
) -> Sample:
    def column(key: str) -> Column:
        step = tables[key].step if key not in parts else 1
        return np.array([int((home.get(key) or 0) / step) for home in homes], np.int64)

    values = {key: column(key) for key in tables if key not in parts}
    return Sample(tables, parts, values, {key: column(key) for key in parts})
