"""Paths to sources: folders walked, zips opened, compression undone, within stated limits."""

import bz2
import gzip
import hashlib
import io
import lzma
import sys
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property, partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

from attrs import define, field

from ..errors import Refused
from ..paths import path_of
from .ahead import ahead

MAX_UNPACKED = 16 * 2**30  # one file; CMS's largest, employee detail, is about 3.4 GB
MAX_IN_MEMORY = 2 * 2**30  # what cannot be streamed: JSON, workbooks, a zip in a zip, stdin
MAX_RATIO = 500  # unpacked to packed; CMS's tables reach about 60
MAX_NESTING = 3
HEAD = 2**16  # bytes that tell what a file is

StrPath: TypeAlias = str | PathLike[str]
Opener: TypeAlias = Callable[[], AbstractContextManager[IO[bytes]]]

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh91AY": bz2.open,
}
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError)


@define(eq=False, slots=False)
class Source:
    """One file's bytes, wherever they lie."""

    name: str  # as the user would find it: `archive.zip/NH_ProviderInfo_Jun2026.csv`
    opener: Opener
    size: int  # as stored, for progress
    container: str = ""  # the folder or zip that it was found in
    named: bool = True  # named by the user, not merely found
    limit: int = MAX_UNPACKED
    path: Path | None = None  # if it lies on the disk as it is
    _digest: str = field(default="", init=False)

    @property
    def basename(self) -> str:
        return PurePosixPath(self.name).name

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with _reading(self.name), self.opener() as stream:
            yield stream

    def blocks(self, size: int = 2**24) -> Iterator[bytes]:
        """They are hashed on the way, so that a file is read only once."""
        blocks = self._blocks(size)
        if self._digest:
            return blocks
        unpacked = not self.path and min(size, self.size) > 2**21
        return self._hashed(ahead(blocks) if unpacked else blocks)

    def _blocks(self, size: int) -> Iterator[bytes]:
        total = 0
        with self.open() as stream:
            while block := stream.read(size):
                total += len(block)
                if total > self.limit:
                    raise _too_big(self.name, self.limit)
                yield block

    def _hashed(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        digest = hashlib.sha256()
        for block in blocks:
            digest.update(block)
            yield block
        self._digest = digest.hexdigest()

    def read(self) -> bytes:
        whole = bytearray()
        for block in self.blocks():
            whole += block
            if len(whole) > MAX_IN_MEMORY:
                raise _too_big(self.name, MAX_IN_MEMORY)
        return bytes(whole)

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD)

    @property
    def digest(self) -> str:
        """SHA-256 of the unpacked bytes, so a file is the same in a zip as out of it."""
        if not self._digest:
            deque(self._hashed(self._blocks(2**20)), 0)
        return self._digest


def find_sources(paths: Iterable[StrPath]) -> Iterator[Source]:
    """Every file in these files, folders and zips. `-` is standard input."""
    for given in paths:
        path = path_of(given)
        with _reading(str(path)):
            if str(given) == "-":
                yield from _unpack(_buffered("stdin", sys.stdin.buffer))
            elif path.is_dir():
                for file in sorted(path.rglob("*")):
                    if file.is_file() and not _is_litter(file.relative_to(path).parts):
                        yield from _unpack(_on_disk(file, named=False))
            elif path.is_file():
                yield from _unpack(_on_disk(path, named=True))
            else:  # a pipe, or nothing
                with path.open("rb") as stream:
                    source = _buffered(str(path), stream)
                yield from _unpack(source)


def joint_digest(digests: Iterable[str]) -> str:
    """One SHA-256 for several files, in whatever order they came."""
    return hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()


def _on_disk(path: Path, named: bool) -> Source:
    name = path.as_posix().encode(errors="replace").decode()
    return Source(
        name, lambda: path.open("rb"), path.stat().st_size, str(path.parent), named, path=path
    )


def _buffered(name: str, stream: IO[bytes]) -> Source:
    data = Source(name, lambda: stream, 0).read()
    return Source(name, partial(io.BytesIO, data), len(data))


def _unpack(source: Source, depth: int = 0) -> Iterator[Source]:
    if depth > MAX_NESTING:
        raise Refused(f"archives are nested more than {MAX_NESTING} deep", source.name)
    for magic, unpacker in _UNPACKERS.items():
        if source.head.startswith(magic):
            opener = partial(_unpacking, unpacker, source.opener)
            limit = _limit(source.size)
            inner = Source(source.name, opener, source.size, source.container, source.named, limit)
            yield from _unpack(inner, depth + 1)
            return
    if source.head.startswith(b"PK\x03\x04") or source.name.lower().endswith(".zip"):
        yield from _unzip(source, depth)
    else:
        yield source


def _unzip(source: Source, depth: int) -> Iterator[Source]:
    with _reading(source.name, "a corrupt or cut-off zip"):
        archive = zipfile.ZipFile(source.path or io.BytesIO(source.read()))
    if "[Content_Types].xml" in archive.namelist():  # a workbook or another Office document
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > (limit := min(_limit(source.size), MAX_IN_MEMORY)):
            raise _too_big(source.name, limit)
        yield source
        return
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        if member.filename[-1:] in ("", "/") or _is_litter(PurePosixPath(member.filename).parts):
            continue
        name = f"{source.name}/{member.filename}"
        if member.file_size > (limit := _limit(member.compress_size)):
            raise _too_big(name, limit)
        folder = str(PurePosixPath(name).parent)
        inner = Source(name, partial(archive.open, member), member.file_size, folder, named=False)
        yield from _unpack(inner, depth + 1)


@contextmanager
def _unpacking(unpacker: Callable[..., Any], opener: Opener) -> Iterator[IO[bytes]]:
    with opener() as packed, unpacker(packed) as stream:
        yield stream


def _limit(packed: int) -> int:
    return min(MAX_UNPACKED, max(packed * MAX_RATIO, 2**26))


def _too_big(name: str, limit: int) -> Refused:
    return Refused(f"unpacks to more than {limit // 2**20:,} MB, the limit for this file", name)


def _is_litter(parts: Iterable[str]) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in parts)


@contextmanager
def _reading(name: str, damage: str = "corrupt or cut off") -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise Refused("no such file or folder", name) from None
    except PermissionError:
        raise Refused("no permission to read it", name) from None
    except (*_DAMAGE, UnicodeDecodeError) as error:
        raise Refused(f"cannot be read: {damage} ({error})", name) from None
