"""The smallest change to the tables in force that explains CMS's stars.

Tables cost one for each star by which a home misses, plus a price for what they change. One table
at a time can be solved exactly, so the search goes round them until none can do better.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from ..quality.score import scaled
from .cuts import Costs, Cuts, band_of, cuts_of
from .sample import Column, Sample

Tables: TypeAlias = dict[str, Cuts]

# What a change must save, in missed stars.
THRESHOLD_PRICE, MEASURE_PRICE, CUT_PRICE = 2.5, 12, 0.5


class Search:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.ratings, self.measures = list(sample.stars), list(sample.values)
        self.in_force = {key: cuts_of(sample.tables[key]) for key in self.ratings + self.measures}
        self._awards = {
            key: np.array([row.award for row in sample.tables[key].rows]) for key in self.in_force
        }
        self._points = lru_cache(64)(self._points_of)

    def run(self) -> Tables:
        """Thresholds first; then a measure at a time, the most helpful first, while any helps."""
        tables = self._settled(self.in_force, self.ratings)
        while True:
            before = self.cost(tables)
            alone = {key: self.cost(self._refitted(key, tables)) for key in self.measures}
            for key in sorted((key for key in alone if alone[key] < before), key=alone.__getitem__):
                tables = min(tables, self._refitted(key, tables), key=self.cost)
            tables = self._settled(tables, self.ratings + self._changed(tables))
            for key in self._changed(tables):
                tables = min(tables, self._put_back(key, tables), key=self.cost)
            if self.cost(tables) >= before:
                return self._centred(tables)

    def cost(self, tables: Tables) -> float:
        cost: float = MEASURE_PRICE * len(self._changed(tables))
        for key, cuts in tables.items():
            moved = sum(new != old for new, old in zip(cuts, self.in_force[key], strict=True))
            cost += self._price(key) * moved
        return cost + sum(int(self.misses(key, tables).sum()) for key in self.ratings)

    def misses(self, rating: str, tables: Tables) -> Column:
        """By how many stars each home misses CMS's."""
        return self._missed(rating, band_of(self._score(rating, tables), tables[rating]))

    def costs(self, key: str, tables: Tables) -> Costs:
        """What each home would cost in each band of one table, the others staying as they are."""
        awards = self._awards[key]
        if key in self.ratings:
            values = self._score(key, tables)
            costs = self._missed(key, np.arange(len(awards))[:, None])
        else:
            values = self.sample.values[key]
            more = awards[:, None] - self._points(key, tables[key])
            costs = np.zeros_like(more)
            for rating in self._ratings_of(key):
                scores = self._score(rating, tables, key, more)
                costs += self._missed(rating, band_of(scores, tables[rating]))
        return Costs(self.sample.tables[key], values, costs)

    def _refitted(self, key: str, tables: Tables) -> Tables:
        """With one measure fitted afresh, together with the thresholds."""
        guesses = self._guesses(key, tables[key], key in self._changed(tables))
        trials = (self._settled(tables | {key: guess}, [*self.ratings, key]) for guess in guesses)
        return min(trials, key=self.cost)

    def _put_back(self, key: str, tables: Tables) -> Tables:
        """A measure may have been moved only to make up for another, which is now right."""
        return self._settled(tables | {key: self.in_force[key]}, self.ratings)

    def _guesses(self, key: str, cuts: Cuts, changed: bool) -> Iterator[Cuts]:
        yield cuts
        used = np.any([self.sample.stars[rating] for rating in self._ratings_of(key)], axis=0)
        shares = np.arange(1, len(cuts) + 1) / (len(cuts) + 1)  # CMS's are deciles or quintiles
        yield tuple(int(value) for value in np.quantile(self.sample.values[key][used], shares))
        if changed:  # cuts that are all one band out hide behind thresholds that make up for it
            yield (*cuts[1:], 2 * cuts[-1])
            yield (cuts[0] // 2, *cuts[:-1])

    def _settled(self, tables: Tables, keys: Sequence[str]) -> Tables:
        """After solving these tables in turn, until a round saves nothing."""
        tables, cost = dict(tables), float("inf")
        while True:
            for key in keys:
                tables[key] = self.costs(key, tables).best(self._price(key))
            before, cost = cost, self.cost(tables)
            if cost >= before:
                return tables

    def _centred(self, tables: Tables) -> Tables:
        """Each figure that moved, in the middle of those that fit equally."""
        tables = dict(tables)
        for key in self._changed(tables) + self.ratings:
            costs, cuts = self.costs(key, tables), list(tables[key])
            for index, old in enumerate(self.in_force[key]):
                lowest, highest = costs.leeway(tuple(cuts), index)
                cuts[index] = old if lowest <= old <= highest else (lowest + highest) // 2
            tables[key] = tuple(cuts)
        return tables

    def _score(
        self, rating: str, tables: Tables, measure: str = "", more: Column | int = 0
    ) -> Column:
        """With `more` points for one measure."""
        score = np.zeros_like(self.sample.stars[rating])
        for measures, scale in self.sample.parts[rating]:
            points = np.sum([self._points(key, tables[key]) for key in measures], axis=0)
            score = score + scaled(points + (more if measure in measures else 0), scale)
        return score

    def _points_of(self, key: str, cuts: Cuts) -> Column:
        points: Column = self._awards[key][band_of(self.sample.values[key], cuts)]
        return points

    def _missed(self, rating: str, bands: Column) -> Column:
        stars = self.sample.stars[rating]
        missed: Column = np.abs(self._awards[rating][bands] - stars) * (stars > 0)
        return missed

    def _ratings_of(self, measure: str) -> list[str]:
        parts = self.sample.parts
        return [key for key in parts if any(measure in part.measures for part in parts[key])]

    def _changed(self, tables: Tables) -> list[str]:
        return [key for key in self.measures if tables[key] != self.in_force[key]]

    def _price(self, key: str) -> float:
        return THRESHOLD_PRICE if key in self.ratings else CUT_PRICE
