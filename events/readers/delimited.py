"""CSV and its kin, streamed.

Large, regular pieces go through polars. Anything else goes through `csv`, which can say on
which line a file is wrong.
"""

import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from ..errors import Refused
from . import text
from .columns import Columns
from .sources import Source
from .tables import (
    HEADER_SEARCH,
    MAX_FIELD,
    Keep,
    Progress,
    Row,
    Table,
    Wanted,
    find_header,
    frame_of,
    is_blank,
    no_progress,
)

if TYPE_CHECKING:
    import polars as pl

DELIMITERS = ",;\t|"
PIECE = 2**24
SMALL = 2**21  # below this, `csv` is done before polars is imported


class Delimited(Table):
    def __init__(self, source: Source, header: Row, delimiter: str, body_line: int) -> None:
        super().__init__(source, header)
        self.delimiter = delimiter
        self._body_line = body_line

    @classmethod
    def open(cls, source: Source) -> "Delimited | None":
        """The table in a text file, or None if it has no header."""
        start = text.preview(source)
        tables = []
        for delimiter in DELIMITERS:
            reader = csv.reader(io.StringIO(start, newline=None), delimiter=delimiter)
            top: list[Row] = []
            with suppress(csv.Error):
                top.extend((reader.line_num, row) for row in islice(reader, HEADER_SEARCH))
            if header := find_header(top):
                tables.append((len(header[1]), header, delimiter))
        if not tables:
            return None
        _, header, delimiter = max(tables, key=lambda table: table[0])
        return cls(source, header, delimiter, header[0] + 1)

    def rows(self) -> Iterator[Row]:
        for line, piece in self._pieces(no_progress, 2**20):
            yield from self._carefully(line, piece)

    def frames(
        self, wanted: Wanted, required: Iterable[str] = (), progress: Progress = no_progress
    ) -> Iterator["pl.DataFrame"]:
        return self._frames(self.locate(wanted, required), progress)

    def _frames(self, found: dict[str, int], progress: Progress) -> Iterator["pl.DataFrame"]:
        for line, piece in self._pieces(progress, PIECE):
            frame = self._quickly(line, piece, found)
            yield frame_of(self._carefully(line, piece), found) if frame is None else frame

    def _fill(
        self,
        columns: Columns,
        found: dict[str, int],
        keep: Keep,
        progress: Progress,
    ) -> None:
        if self.source.size < SMALL:
            super()._fill(columns, found, keep, progress)
            return
        import polars as pl

        for frame in self._frames(found, progress):
            if keep:
                name, passes = keep
                kept = [cell for cell in frame[name].unique() if passes(cell)]
                frame = frame.filter(pl.col(name).is_in(kept))
            columns.lines += frame["line"].to_list()
            for name in found:
                columns.text[name] += _shared(frame[name])

    def _pieces(self, progress: Progress, size: int) -> Iterator[tuple[int, bytes]]:
        """The body in pieces of whole rows, each with its first line."""
        line, rest, done = 1, b"", 0
        for block in text.blocks(self.source, size):
            done += len(block)
            data = rest + block
            while line < self._body_line and data:
                line, data = line + 1, data.partition(b"\n")[2]
            end = _last_row_end(data)
            if len(data) - end > 8 * MAX_FIELD:
                cause = f"a field or row of more than {MAX_FIELD:,} characters"
                raise self.refusal(cause, line + data.count(b"\n", 0, end))
            piece, rest = data[:end], data[end:]
            if piece:
                yield line, text.as_utf8(piece)
                line += piece.count(b"\n")
            progress(f"Reading {self.source.basename}", done, max(done, self.source.size))
        if rest.strip(b"\x1a \t\r\n"):
            yield line, text.as_utf8(rest) + b"\n"

    def _quickly(self, line: int, piece: bytes, found: dict[str, int]) -> "pl.DataFrame | None":
        """A piece through polars; None unless every line is one row of the header's width."""
        import polars as pl

        width = len(self.titles)
        # One column more than the header's, to catch rows that are too long.
        header = self.delimiter.join(map(str, range(width + 1))).encode()
        try:
            frame = pl.read_csv(
                header + b"\n" + piece,
                separator=self.delimiter,
                infer_schema=False,
                columns=[str(index) for index in sorted({*found.values(), width - 1, width})],
            )
        except pl.exceptions.PolarsError:
            return None
        regular = (
            frame.height == piece.count(b"\n")
            and frame[str(width)].null_count() == frame.height
            and frame[str(width - 1)].null_count() == 0
        )
        if (
            not regular
            or max(frame.select(pl.all().str.len_bytes().max().fill_null(0)).row(0)) > MAX_FIELD
        ):
            return None
        return frame.select(
            *(pl.col(str(index)).fill_null("").alias(name) for name, index in found.items()),
            line=pl.int_range(line, line + frame.height, dtype=pl.Int64),
        )

    def _carefully(self, first: int, piece: bytes) -> Iterator[Row]:
        width = len(self.titles)
        needed = max(index for index, title in enumerate(self.titles) if title) + 1
        lines = io.StringIO(piece.decode(), newline=None)
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        line = first
        try:
            for row in reader:
                if not is_blank(row):
                    if len(row) < needed or not is_blank(row[width:]):
                        raise self._ragged(line, len(row))
                    # `csv` takes the end of the data as a closing quote.
                    if row[-1].endswith("\n") and piece.count(b'"') % 2:
                        raise self.refusal("a quote is never closed: is the file cut off?", line)
                    yield line, row + [""] * (width - len(row))
                line = first + reader.line_num
        except csv.Error:
            cause = f"a field of more than {MAX_FIELD:,} characters, or a quote never closed"
            raise self.refusal(cause, line) from None

    def _ragged(self, line: int, fields: int) -> Refused:
        width = len(self.titles)
        hint = "is the file cut off?" if fields < width else "is a separator not quoted?"
        return self.refusal(f"{fields} fields, but the header has {width}: {hint}", line)


def _last_row_end(data: bytes) -> int:
    """Just past the last line break that is outside quotes."""
    end = last = data.rfind(b"\n") + 1
    quotes = data.count(b'"', 0, end)
    while quotes % 2 and end and last - end < MAX_FIELD:
        start = data.rfind(b"\n", 0, end - 1) + 1
        quotes -= data.count(b'"', start, end)
        end = start
    return last if quotes % 2 else end  # an odd quote far back is just a character


def _shared(column: "pl.Series") -> list[str]:
    """A column as a list in which equal texts are one object: less memory, hashed once."""
    import polars as pl

    distinct = column.unique().to_list()
    codes = column.cast(pl.Enum(distinct)).to_physical().to_list()
    return list(map(distinct.__getitem__, codes))
