"""A table that awards points or stars to ranges of a value."""

from bisect import bisect_right
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple, Self

from attrs import field, frozen

from ..arithmetic import half_up


class Band(NamedTuple):
    award: int
    low: Decimal
    high: Decimal  # included; may be infinite


class BadRow(ValueError):
    def __init__(self, row: int, cause: str) -> None:
        super().__init__(f"row {row} {cause}")
        self.row = row


@frozen
class Bands:
    rows: tuple[Band, ...]  # by rising value
    step: Decimal  # the last decimal place, to which values are rounded
    least: int
    most: int
    _starts: tuple[Decimal, ...] = field(repr=False)  # of each row but the first

    @classmethod
    def of(cls, table: Sequence[Sequence[Any]]) -> Self:
        """From rows of award, lowest and highest value. Refuses a gap, overlap or disorder."""
        if not isinstance(table, list | tuple) or len(table) < 2:
            raise ValueError("a table needs two rows or more")
        rows = tuple(_band(number, row) for number, row in enumerate(table, 1))
        ends = [end for row in rows for end in (row.low, row.high) if end.is_finite()]
        step = Decimal(1).scaleb(min(0, *(int(end.as_tuple().exponent) for end in ends)))
        rising = rows[-1].award > rows[0].award
        for number, (before, row) in enumerate(pairwise(rows), 2):
            if row.low < before.low:
                raise BadRow(number, "is out of order: values must rise from row to row")
            if row.award == before.award or (row.award > before.award) != rising:
                raise BadRow(number, f"is out of order: it awards {row.award} after {before.award}")
        for number, (before, row) in enumerate(pairwise(rows), 2):
            ends_at = f"it starts at {row.low} and the row before ends at {before.high}"
            if row.low <= before.high:
                raise BadRow(number, f"overlaps: {ends_at}")
            if row.low > before.high + step:
                raise BadRow(number, f"leaves a gap: {ends_at}")
        awards, lows, _ = zip(*rows, strict=True)
        return cls(rows, step, min(awards), max(awards), lows[1:])

    def rounded(self, value: Decimal) -> Decimal:
        return half_up(value, self.step)

    def award(self, value: Decimal | int) -> int:
        """For a value that is rounded already. The end rows take whatever lies beyond them."""
        return self.rows[bisect_right(self._starts, value)].award

    def reach(self, award: int, better: bool) -> tuple[int, Decimal] | None:
        """The next award up or down from this one, and the nearest value that earns it."""
        index = [row.award for row in self.rows].index(award)
        upward = better == (self.rows[-1].award > self.rows[0].award)
        if index == (len(self.rows) - 1 if upward else 0):
            return None
        row = self.rows[index + 1 if upward else index - 1]
        return row.award, row.low if upward else row.high


def _band(number: int, row: Any) -> Band:
    shaped = isinstance(row, list | tuple) and len(row) == 3 and type(row[0]) is int
    if not shaped or not all(type(end) in (int, Decimal) and end == end for end in row[1:]):
        raise BadRow(number, "is not [award, lowest, highest]")
    band = Band(row[0], Decimal(row[1]), Decimal(row[2]))
    if band.award < 0 or not 0 <= band.low < 10**9 or min(band.low.adjusted(), 0) < -12:
        raise BadRow(number, "has a figure that is negative or out of range")
    if band.high < band.low:
        raise BadRow(number, f"is out of order: it runs from {band.low} down to {band.high}")
    return band
