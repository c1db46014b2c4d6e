"""A Parquet file, read as the text that its CSV would hold. A record's line is its position."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import polars as pl

from ..errors import Refused
from .coding import fill
from .columns import Columns
from .sources import Source
from .tables import MAX_CELLS, Amounts, Keep, Progress, Row, Table, Wanted, no_progress

PIECE = 2**18  # rows
MAX_PACKED_CELLS = 20 * MAX_CELLS  # a few bytes can stand for any number of rows


class Parquet(Table):
    def __init__(self, source: Source) -> None:
        with _reading(source):
            held = source.path.absolute() if source.path else io.BytesIO(source.read())
            self._scan = pl.scan_parquet(held, glob=False, hive_partitioning=False)
            self._types = self._scan.collect_schema().dtypes()
            self._height: int = self._scan.select(pl.len()).collect().item()
            super().__init__(source, (1, self._scan.collect_schema().names()))
        if self._height * len(self._types) > MAX_PACKED_CELLS:
            raise self.refusal(f"more than {MAX_PACKED_CELLS:,} cells")

    def rows(self) -> Iterator[Row]:
        everything = {str(index): index for index in range(len(self.titles))}
        for frame in self._frames(everything, no_progress, 2**12):
            yield from ((line, row) for *row, line in frame.iter_rows())

    def frames(
        self,
        wanted: Wanted,
        required: Iterable[str] = (),
        progress: Progress = no_progress,
        amounts: Amounts | None = None,
    ) -> Iterator[pl.DataFrame]:
        return self._frames(self.locate(wanted, required), progress, PIECE)

    def _fill(
        self, columns: Columns, found: dict[str, int], keep: Keep, progress: Progress
    ) -> None:
        fill(columns, self._frames(found, progress, PIECE), keep)

    def _frames(
        self, found: dict[str, int], progress: Progress, size: int
    ) -> Iterator[pl.DataFrame]:
        texts = {name: _text(pl.nth(at), self._types[at]) for name, at in found.items()}
        filled = pl.col(found).str.strip_chars() != ""
        for start in range(0, self._height, size):
            line = pl.int_range(pl.len(), dtype=pl.Int64) + start + 1
            with _reading(self.source):
                frame = self._scan.slice(start, size).select(**texts, line=line).collect()
            progress(f"Reading {self.source.basename}", start + frame.height, self._height)
            yield frame.filter(pl.any_horizontal(filled)) if found else frame


def _text(column: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    if dtype.is_nested():
        return pl.when(column.is_null()).then(pl.lit("")).otherwise(pl.lit("(a list)"))
    if dtype.is_float():  # pandas keeps a missing number as NaN, and then whole ones as floats
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0").fill_null("")
    if dtype.is_decimal():  # a database gives codes and dates the column's decimal places too
        return column.cast(pl.String).str.replace(r"\.0+$", "").fill_null("")
    if dtype == pl.Datetime:
        column = column.dt.date()
    return column.cast(pl.String).fill_null("")


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).partition("\n")[0][:200]
        raise Refused(f"cannot be read as Parquet: is it cut off? ({cause})", source.name) from None
