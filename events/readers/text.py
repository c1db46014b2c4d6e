"""Bytes to text: byte-order marks, UTF-16 and Windows-1252 are dealt with here alone."""

import codecs
import re
from collections.abc import Iterator

from ..errors import Refused
from .sources import Source

STRETCH = 2**14  # bytes recoded at a time: most stretches need nothing

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def preview(source: Source) -> str:
    """The start of a file, to tell what it is."""
    wide = _wide_encoding(source.head)
    return source.head.decode(wide or "utf-8-sig", "replace").lstrip("\ufeff")


def read_text(source: Source) -> str:
    data = source.read()
    if wide := _wide_encoding(source.head):
        data = b"".join(_narrowed(iter([data]), wide, source.name))
    return _unix(as_utf8(data, source.name)).decode().lstrip("\ufeff")


def blocks(source: Source, size: int) -> Iterator[bytes]:
    """A file in pieces of UTF-8 or Windows-1252, without its mark. Finish with `as_utf8`."""
    pieces = source.blocks(size)
    if wide := _wide_encoding(source.head):
        pieces = _narrowed(pieces, wide, source.name)
    bare_returns = "\n" not in preview(source)
    for index, piece in enumerate(pieces):
        while index == 0 and piece.startswith(codecs.BOM_UTF8):
            piece = piece[3:]
        yield _unix(piece) if bare_returns else piece


def as_utf8(data: bytes, name: str, line: int = 1) -> bytes:
    """Whole lines, from this one on, as UTF-8. A byte that is not is taken as Windows-1252."""
    if data.isascii():
        return data
    view, start, recoded = memoryview(data), 0, False
    parts: list[bytes | memoryview] = []
    while start < len(data):
        end = data.find(b"\n", start + STRETCH) + 1 or len(data)
        parts.append(view[start:end])
        try:
            str(parts[-1], "utf-8")
        except UnicodeDecodeError:
            parts[-1], recoded = _recoded(data, start, end, name, line), True
        start = end
    return b"".join(parts) if recoded else data


def _recoded(data: bytes, start: int, end: int, name: str, line: int) -> bytes:
    try:
        return data[start:end].decode(errors="windows-1252").encode()
    except UnicodeDecodeError as error:
        cause = "the text is neither UTF-8 nor Windows-1252: save the file as UTF-8"
        raise Refused(cause, name, line + data.count(b"\n", 0, start + error.start)) from None


def _as_western(error: UnicodeError) -> tuple[str, int]:
    # Western words have an accent here and there; a run of them is another alphabet.
    if not isinstance(error, UnicodeDecodeError) or _RUN.match(error.object, error.start):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


_RUN = re.compile(rb"[\x80-\xff]{4}")
codecs.register_error("windows-1252", _as_western)


def _unix(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:40:2], head[1:40:2]
    if even and odd and any(even) != any(odd):
        return "utf-16-le" if any(even) else "utf-16-be"
    return None


def _narrowed(pieces: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(pieces, encoding):
            yield text.encode()
    except UnicodeError:
        raise Refused(f"not valid {encoding.upper()}: it may be cut off", name) from None
