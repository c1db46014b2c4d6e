"""The best cuts for one table, given what each home would cost in each of its bands."""

from typing import TypeAlias

import numpy as np

from ..rules.bands import Bands
from .sample import Column

Cuts: TypeAlias = tuple[int, ...]  # where each band but the first starts, in steps


def cuts_of(table: Bands) -> Cuts:
    return tuple(int(row.low / table.step) for row in table.rows[1:])


def band_of(values: Column, cuts: Cuts) -> Column:
    return np.searchsorted(cuts, values, side="right").astype(np.int64)


class Costs:
    """`costs` has a row for each band and a column for each home."""

    def __init__(self, table: Bands, values: Column, costs: Column) -> None:
        self._in_force = cuts_of(table)
        first, last = table.rows[0].low / table.step, table.rows[-1].high / table.step
        values = values.clip(int(first), int(last) if last.is_finite() else None)
        self._places = np.unique(np.concatenate([values, self._in_force, [int(first)]]))
        place = np.searchsorted(self._places, values)
        sums = np.array([np.bincount(place, row, len(self._places)) for row in costs])
        below = sums.cumsum(axis=1) - sums
        # With cuts in order, the whole cost is a constant plus one of these for each cut.
        self._by_cut = below[:-1] - below[1:]
        self._by_cut[:, 0] = np.inf  # the first band cannot be empty

    def best(self, price: float) -> Cuts:
        """The cheapest rising cuts, where moving one from the table in force has a price."""
        totals, earlier = [], np.zeros(len(self._places))
        for cost, in_force in zip(self._by_cut, self._in_force, strict=True):
            totals.append(earlier + cost + price * (self._places != in_force))
            earlier = np.concatenate([[np.inf], np.minimum.accumulate(totals[-1])[:-1]])
        cuts, end = [], len(self._places)
        for total in reversed(totals):
            end = int(total[:end].argmin())
            cuts.append(int(self._places[end]))
        return tuple(reversed(cuts))

    def leeway(self, cuts: Cuts, index: int) -> tuple[int, int]:
        """The lowest and highest that one cut could be at the same cost, the others staying."""
        cost, places = self._by_cut[index], self._places
        low = high = min(int(np.searchsorted(places, cuts[index])), len(places) - 1)
        while cost[low - 1] == cost[high]:
            low -= 1
        while high + 1 < len(places) and cost[high + 1] == cost[low]:
            high += 1
        lowest, highest = int(places[low - 1]) + 1, int(places[high])
        if index > 0:
            lowest = max(lowest, cuts[index - 1] + 1)
        if index + 1 < len(cuts):
            highest = min(highest, cuts[index + 1] - 1)
        return lowest, highest
