"""A table of homes, held in columns, so that only the rows that are wanted become facts."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
from attrs import evolve

from ...base import Origin
from .. import cells
from ..columns import Column, Columns
from .digests import Numbers, of_texts, scrambled
from .layouts import IDENTITY, Part
from .snapshot import Snapshot

_MET = (*IDENTITY, "processing_date")  # the columns that are done with once the homes are listed


class Held:
    """If it is `outranked`, a later issue comes before it, and these rows only fill its gaps."""

    def __init__(self, part: Part, columns: Columns, outranked: bool) -> None:
        self.layout, self.table, self.columns = part.layout, part.table, columns
        self.origin, self.outranked = part.origin, outranked
        ccns = columns.parsed("ccn", cells.ccn)
        states = columns.parsed("state", cells.optional(cells.state))
        columns.check()
        self._codes = {name: _numbers(column.codes) for name, column in columns.text.items()}
        self._lines = _numbers(columns.lines)
        self._ccns = Column.of(ccns.values)  # one home may be spelt in two ways
        self._homes = _numbers(self._ccns.codes)[self._codes["ccn"]]
        self._order = np.argsort(self._homes, kind="stable").astype(np.int32)
        self._ends = [0, *np.cumsum(np.bincount(self._homes)).tolist()]
        self._firsts = self._order[self._ends[:-1]].tolist()
        self.homes = {ccn: place for place, ccn in enumerate(self._ccns.values)}
        self.states = list(map(states.at, self._firsts))  # in the order of `homes`

    def origin_of(self, ccn: str) -> Origin:
        """The home's first row."""
        file, digest, _ = self.origin
        return Origin(file, digest, self.columns.lines[self._firsts[self.homes[ccn]]])

    def identify(self, ccns: Iterable[str], snapshot: Snapshot) -> None:
        """List these homes, with the name and state of any that no table before this one gave."""
        names = self.columns.text.get("name")
        for ccn in ccns:
            listing, place = snapshot.listing(ccn), self.homes[ccn]
            facts, row = listing.facts, self._firsts[place]
            if self.layout not in listing.where:
                listing.where[self.layout] = self.origin_of(ccn)
            if names and "name" not in facts and (text := cells.name(names.at(row))):
                facts["name"] = text
            if "state" not in facts and (state := self.states[place]):
                facts["state"] = state

    def rows(self, ccns: Collection[str]) -> tuple[Columns, list[str]]:
        """Those of these homes, in the file's order; and the CCN of each."""
        whole, places = self.columns, map(self.homes.__getitem__, ccns)
        if len(ccns) == len(self.homes):
            columns, homes = evolve(whole, problems=[]), self._homes
        else:
            spans = [self._order[self._ends[at] : self._ends[at + 1]] for at in places]
            rows = np.sort(np.concatenate(spans))
            text = {name: self._column(name, rows) for name in whole.text if name not in _MET}
            lines, homes = self._lines[rows].tolist(), self._homes[rows]
            columns = evolve(whole, text=text, lines=lines, problems=[], whole=whole)
        return columns, Column(self._ccns.values, homes.tolist()).by_row()

    def digests(self, names: Collection[str], counts: Collection[str] = ()) -> Numbers:
        """For each home: of its cells in these columns, row by row, and the sum of `counts`.

        The same text can be read otherwise in another file, so the way of reading counts too.
        """
        columns, sums = self.columns, np.zeros(len(self.columns), np.uint64)
        dates = [name for name in columns.text if name.startswith("date")]
        style = self.layout, self.outranked, columns.date_style(*dates, "processing_date")
        for name in filter(columns.__contains__, names):
            setting = style, name, columns.has_decimal_commas(name)
            sums += of_texts(columns.text[name].values, setting)[self._codes[name]]
        for name in counts:
            values, codes = columns.parsed(name, _count)
            sums += np.array(values, np.uint64)[_numbers(codes)]
        starts = np.array(self._ends[:-1], np.intp)
        nth = np.arange(1, len(sums) + 1) - np.repeat(starts, np.diff(self._ends))
        rows = scrambled(scrambled(sums[self._order]) + nth.astype(np.uint64))
        return np.add.reduceat(rows, starts)

    def _column(self, name: str, rows: Numbers) -> Column[str]:
        values = self.columns.text[name].values
        if len(values) == 1:
            return Column(values, [0] * len(rows))
        codes, places = self._codes[name][rows], np.zeros(len(values), np.uint32)
        places[codes] = 1
        used = np.flatnonzero(places)
        places[used] = np.arange(len(used))
        return Column(list(map(values.__getitem__, used.tolist())), places[codes].tolist())


def _count(cell: str) -> int:
    """A fault is told when the row is read."""
    try:
        return cells.count(cell)
    except ValueError:
        return 0


def _numbers(values: Sequence[int]) -> Numbers:
    return np.asarray(values, None if values else np.uint8)
