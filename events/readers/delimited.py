"""CSV and its kin, streamed.

Large, regular pieces go through polars. Anything else goes through `csv`, which can say on
which line a file is wrong.
"""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, product
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Refused
from . import text
from .ahead import ahead
from .columns import Columns
from .sources import Source
from .tables import (
    HEADER_SEARCH,
    MAX_FIELD,
    Amounts,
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
PIECE = 2**23
SMALL = 2**21  # below this, `csv` is done before polars is imported


class Piece(NamedTuple):
    """Whole rows of the body, in UTF-8, after a line that stands for the header."""

    line: int  # the first row's
    lines: int
    data: bytes

    @property
    def rows(self) -> bytes:
        return self.data.partition(b"\n")[2]


class Delimited(Table):
    def __init__(self, source: Source, header: Row, delimiter: str, body_line: int) -> None:
        super().__init__(source, header)
        self.delimiter = delimiter
        self._body_line = body_line

    @classmethod
    def open(cls, source: Source) -> "Delimited | None":
        """The table in a text file, or None if it has no header."""
        start = text.preview(source)
        tables, latest = [], math.inf
        for delimiter in DELIMITERS:
            reader = csv.reader(io.StringIO(start, newline=None), delimiter=delimiter)
            top: list[Row] = []
            with suppress(csv.Error):
                top.extend((reader.line_num, row) for row in islice(reader, HEADER_SEARCH))
            if header := find_header(top):
                # A separator cuts most rows as it cuts the header; a mere character does not.
                body = [len(row) for line, row in top if line > header[0] and not is_blank(row)]
                steady = 2 * body.count(len(header[1])) >= len(body) > 0
                tables.append(((steady, len(header[1])), header, delimiter))
                if set(body) == {len(header[1])}:  # so no line below it can be the header
                    latest = min(latest, header[0])
        if not tables:
            return None
        _, header, delimiter = max(tables, key=lambda table: (table[1][0] <= latest, table[0]))
        return cls(source, header, delimiter, header[0] + 1)

    def rows(self) -> Iterator[Row]:
        for piece in self._pieces(no_progress, 2**18):
            yield from self._carefully(piece)

    def frames(
        self,
        wanted: Wanted,
        required: Iterable[str] = (),
        progress: Progress = no_progress,
        amounts: Amounts | None = None,
    ) -> Iterator["pl.DataFrame"]:
        return self._frames(self.locate(wanted, required), progress, amounts)

    def _frames(
        self, found: dict[str, int], progress: Progress, amounts: Amounts | None = None
    ) -> Iterator["pl.DataFrame"]:
        ways = list(product([amounts, {}] if amounts else [{}], [self._quickly, self._marked]))
        for piece in ahead(self._pieces(progress, PIECE)):
            while True:
                floats, read = ways[0]
                frame = read(piece, found, len(self.titles), floats)
                if frame is not None or len(ways) == 1:
                    break
                del ways[0]  # what one piece needs, the next will too
            yield frame_of(self._carefully(piece), found) if frame is None else frame

    def _marked(
        self, piece: Piece, found: dict[str, int], width: int, floats: Amounts
    ) -> "pl.DataFrame | None":
        """A last cell that is blank looks like a short row, unless a full one follows it."""
        rows = piece.rows.replace(b"\r\n", b"\n").replace(b"\n", f"{self.delimiter}.\n".encode())
        marked = piece._replace(data=self._header(width + 1) + rows)
        return self._quickly(marked, found, width + 1, floats)

    def _header(self, width: int) -> bytes:
        """One column more than the rows have, to catch those that are too long."""
        return self.delimiter.join(map(str, range(width + 1))).encode() + b"\n"

    def _fill(
        self, columns: Columns, found: dict[str, int], keep: Keep, progress: Progress
    ) -> None:
        if self.source.size < SMALL or not found:
            super()._fill(columns, found, keep, progress)
        else:
            from .coding import fill

            fill(columns, self._frames(found, progress), keep)

    def _pieces(self, progress: Progress, size: int) -> Iterator[Piece]:
        header = self._header(len(self.titles))
        line, rest, done = 1, b"", 0
        for block in text.blocks(self.source, size):
            done += len(block)
            while line < self._body_line and block:
                _, ended, block = block.partition(b"\n")
                line += len(ended)
            last = block.rfind(b"\n") + 1
            # The only copy, as a rule. Unlike `+`, it lets other threads run.
            data = b"".join((header, rest, memoryview(block)[:last]))
            end = _last_row_end(data)
            rows, rest = data[:end], data[end:] + block[last:]
            lines = _count(rows, b"\n") - 1
            if len(rest) > 8 * MAX_FIELD:
                cause = f"a field or row of more than {MAX_FIELD:,} characters"
                raise self.refusal(cause, line + lines)
            if lines:
                yield self._piece(line, lines, rows)
            line += lines
            progress(f"Reading {self.source.basename}", done, max(done, self.source.size))
        if rest.strip(b"\x1a \t\r\n"):
            yield self._piece(line, rest.count(b"\n") + 1, header + rest + b"\n")

    def _quickly(
        self, piece: Piece, found: dict[str, int], width: int, floats: Amounts
    ) -> "pl.DataFrame | None":
        """A piece through polars; None unless every line is one row of this width."""
        import polars as pl

        if _may_have_long_line(piece.data):
            return None
        schema: dict[str, pl.DataType] = dict.fromkeys(map(str, range(width + 1)), pl.String())
        schema.update((str(found[name]), pl.Float64()) for name in floats)
        wanted = {name: pl.col(str(index)) for name, index in found.items()}
        ragged = pl.col(str(width - 1)).is_null() | pl.col(str(width)).is_not_null()
        odd = (~wanted[n].is_between(0, most).fill_null(False) for n, most in floats.items())
        wanted |= {name: cell.fill_null("") for name, cell in wanted.items() if name not in floats}
        try:
            scan = pl.scan_csv(piece.data, separator=self.delimiter, schema=schema)
            frame = scan.select(pl.any_horizontal(ragged, *odd).alias(""), **wanted).collect()
        except pl.exceptions.PolarsError:
            return None
        if frame.height != piece.lines or frame.drop_in_place("").any():
            return None
        if not floats and _has_blank_row(frame):
            return None
        numbers = pl.int_range(piece.line, piece.line + piece.lines, dtype=pl.Int64, eager=True)
        return frame.hstack([numbers.alias("line")])

    def _carefully(self, piece: Piece) -> Iterator[Row]:
        width = len(self.titles)
        needed = max(index for index, title in enumerate(self.titles) if title) + 1
        lines = io.StringIO(piece.rows.decode(), newline=None)
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        line = piece.line
        try:
            for row in reader:
                if not is_blank(row):
                    if len(row) < needed or not is_blank(row[width:]):
                        raise self._ragged(line, len(row))
                    # `csv` takes the end of the data as a closing quote.
                    if row[-1].endswith("\n") and piece.data.count(b'"') % 2:
                        raise self.refusal("a quote is never closed: is the file cut off?", line)
                    yield line, row + [""] * (width - len(row))
                line = piece.line + reader.line_num
        except csv.Error:
            cause = f"a field of more than {MAX_FIELD:,} characters, or a quote never closed"
            raise self.refusal(cause, line) from None

    def _piece(self, line: int, lines: int, data: bytes) -> Piece:
        return Piece(line, lines, text.as_utf8(data, self.source.name, line - 1))

    def _ragged(self, line: int, fields: int) -> Refused:
        width = len(self.titles)
        hint = "is the file cut off?" if fields < width else "is a separator not quoted?"
        return self.refusal(f"{fields} fields, but the header has {width}: {hint}", line)


def _may_have_long_line(data: bytes) -> bool:
    step = MAX_FIELD // 2  # a longer line than the limit covers one whole step
    return any(data.find(b"\n", at, at + step) < 0 for at in range(0, len(data), step))


def _has_blank_row(columns: Iterable["pl.Series"]) -> bool:
    blank = None
    for column in columns:
        blank = column == "" if blank is None else blank & (column == "")
        if not blank.any():
            return False
    return True


def _last_row_end(data: bytes) -> int:
    """Just past the last line break that is outside quotes."""
    end = last = data.rfind(b"\n") + 1
    quotes = _count(data, b'"') - data.count(b'"', end)
    while quotes % 2 and end and last - end < MAX_FIELD:
        start = data.rfind(b"\n", 0, end - 1) + 1
        quotes -= data.count(b'"', start, end)
        end = start
    return last if quotes % 2 else end  # an odd quote far back is just a character


def _count(data: bytes, byte: bytes) -> int:
    if len(data) < SMALL:
        return data.count(byte)
    import numpy as np  # several times as quick, and other threads run meanwhile

    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord(byte)))
