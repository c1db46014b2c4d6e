"""A table of homes, held in columns, so that only the rows that are wanted become facts."""

from collections.abc import Collection, Iterable, Sequence
from hashlib import blake2b
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from attrs import evolve

from ...base import Origin
from .. import cells
from ..columns import Column, Columns
from .layouts import IDENTITY, Part
from .snapshot import Snapshot

_MET = (*IDENTITY, "processing_date")  # the columns that are done with once the homes are listed

Numbers: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"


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

    def identify(self, ccns: Iterable[str], snapshot: Snapshot) -> None:
        """List these homes, with the name and state of any that no table before this one gave."""
        names, lines = self.columns.text.get("name"), self.columns.lines
        file, digest, _ = self.origin
        for ccn in ccns:
            listing, place = snapshot.listing(ccn), self.homes[ccn]
            facts, row = listing.facts, self._firsts[place]
            if self.layout not in listing.where:
                listing.where[self.layout] = Origin(file, digest, lines[row])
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

    def digests(self, names: Collection[str], counts: Collection[str] = ()) -> list[bytes]:
        """For each home, 8 bytes a row: of its cells in these columns, and the sum of `counts`.

        The same text can be read otherwise in another file, so the way of reading counts too.
        """
        columns, sums = self.columns, np.zeros(len(self.columns), np.uint64)
        dates = [name for name in columns.text if name.startswith("date")]
        style = self.layout, self.outranked, columns.date_style(*dates, "processing_date")
        for name in filter(columns.__contains__, names):
            key = blake2b(repr((style, name, columns.has_decimal_commas(name))).encode()).digest()
            sums += _hashes(columns.text[name].values, key[:16])[self._codes[name]]
        for name in counts:
            values, codes = columns.parsed(name, _count)
            sums += np.array(values, np.uint64)[_numbers(codes)]
        data, ends = sums[self._order].tobytes(), self._ends
        return [data[8 * start : 8 * end] for start, end in pairwise(ends)]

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


def _hashes(texts: Iterable[str], salt: bytes) -> Numbers:
    encoded = (text.encode(errors="surrogatepass") for text in texts)
    return np.frombuffer(
        b"".join([blake2b(text, digest_size=8, salt=salt).digest() for text in encoded]), "<u8"
    )


def _numbers(values: Sequence[int]) -> Numbers:
    return np.asarray(values, None if values else np.uint8)
