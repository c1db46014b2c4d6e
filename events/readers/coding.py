"""A large table's frames to columns of codes, so that its text is never in memory at once."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from .columns import Column, Columns
from .tables import Keep

BATCH = 2**16  # rows


def fill(columns: Columns, frames: Iterable[pl.DataFrame], keep: Keep) -> None:
    places: dict[str, dict[str, int]] = {name: {} for name in columns.titles}
    codes: dict[str, list[Any]] = {name: [] for name in places}
    lines = []
    for frame in _batches(frames, keep):
        lines.append(frame.drop_in_place("line").to_numpy())
        texts = frame.select(pl.all().unique(maintain_order=True).implode()).row(0, named=True)
        varied = [name for name in places if len(texts[name]) > 1]
        coded = frame.select(pl.col(n).cast(pl.Enum(texts[n])).to_physical() for n in varied)
        for name, known in places.items():
            own = [known.setdefault(text, len(known)) for text in texts[name]]
            rows = coded[name].to_numpy() if name in varied else np.zeros(frame.height, np.uint8)
            codes[name].append(np.array(own, np.min_scalar_type(len(known)))[rows])
    columns.lines = _joined(lines)
    columns.text = {name: Column(list(places[name]), _joined(codes[name])) for name in places}


def _batches(frames: Iterable[pl.DataFrame], keep: Keep) -> Iterator[pl.DataFrame]:
    """None is empty."""
    held: list[pl.DataFrame] = []
    for frame in frames:
        if keep:
            name, passes = keep
            frame = frame.filter(pl.col(name).is_in(list(filter(passes, frame[name].unique()))))
        if frame.height:
            held.append(frame)
        if sum(map(len, held)) >= BATCH:
            yield pl.concat(held)
            held = []
    if held:
        yield pl.concat(held)


def _joined(pieces: list[Any]) -> Sequence[int]:
    if not pieces:
        return []
    whole = np.concatenate(pieces)
    return array(whole.dtype.char, whole.tobytes())
