"""The one door to the network: files and lists from a single host, patiently and within limits."""

import hashlib
import json
import os
import re
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import platformdirs

from ...events.errors import Refused, quoted
from ...events.progress import Progress, no_progress

T = TypeVar("T")

TIMEOUT = 30.0  # seconds of silence
PAUSES = (0.5, 1.0, 2.0, 4.0)  # seconds before each new try
LONGEST_PAUSE = 60  # that a server may ask for
MAX_FILE = 2**30  # a month's zip is about 38 MB, and a year's twelve times that
MAX_JSON = 2**26
MAX_REDIRECTS = 5
OVERLAP = 2**12  # bytes fetched again on resuming, to see that the file is still the same

_VERSION = ".version"


class _Passing(Exception):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, wait: int = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def cache_folder() -> Path:
    return Path(os.environ.get("FIVESTAR_CACHE") or platformdirs.user_cache_path("fivestar", False))


class Downloader:
    """Use it in a `with`. Every failure is `Refused`, and ends with the advice `by_hand`."""

    def __init__(self, source: str, by_hand: str, progress: Progress = no_progress) -> None:
        try:
            self.source = httpx.URL(source.rstrip("/") + "/")
        except httpx.InvalidURL:
            self.source = httpx.URL()
        if self.source.scheme not in ("http", "https") or not self.source.host:
            raise Refused(f"{quoted(source)} is not an address that starts with https://")
        self._by_hand, self._progress = by_hand, progress
        self._client = httpx.Client(
            timeout=TIMEOUT,
            # Uncompressed, so that sizes and ranges count the file's own bytes.
            headers={"User-Agent": "fivestar-ledger", "Accept-Encoding": "identity"},
            # A proxy cannot reach this machine.
            trust_env=self.source.host not in ("127.0.0.1", "::1", "localhost"),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._client.close()

    def json(self, address: str, query: Mapping[str, str | int] | None = None) -> Any:
        """A reply that is never cached. An address is a path on the source, or a whole one."""
        url = self.locate(address)
        url = url.copy_merge_params(query) if query else url

        def fetch() -> bytes:
            with self._reply("GET", url) as reply:
                return b"".join(self._within(reply, MAX_JSON))

        try:
            return json.loads(self._patiently(url, fetch))
        except (ValueError, RecursionError):
            raise self.refusal("the reply is not JSON: the site may have changed", url) from None

    def file(self, address: str, limit: int = MAX_FILE) -> Path:
        """The file in the cache, under its own name; fetched unless the copy there is current."""
        url = self.locate(address)
        try:
            path = self._place(url, self._patiently(url, lambda: self._version(url)))
            if not path.exists():
                part = path.with_name(f".{path.name}.part")
                part.touch()
                self._patiently(
                    url, lambda: self._resume(url, part, limit), lambda: part.stat().st_size
                )
                part.replace(path)
        except OSError as error:
            cause = f"cannot keep a download here ({error.strerror}); set FIVESTAR_CACHE"
            raise Refused(f"{cause} to another folder", str(cache_folder())) from None
        return path

    def has_changed(self, address: str) -> bool:
        """Whether a file has been rewritten since it was cached. False if it never was."""
        url = self.locate(address)
        note = _folder(url) / _VERSION
        if not note.is_file():
            return False
        return note.read_text("utf-8") != (self._patiently(url, lambda: self._version(url)) or "")

    def forget(self, address: str) -> None:
        """Drop the cache's copy of a file that turned out to be damaged."""
        shutil.rmtree(_folder(self.locate(address)), ignore_errors=True)

    def locate(self, address: str, base: httpx.URL | None = None) -> httpx.URL:
        try:
            url = (base or self.source).join(address if base else re.sub("^/(?!/)", "", address))
        except (httpx.InvalidURL, ValueError):
            raise self.refusal(f"it names {quoted(address)}, which is no address") from None
        if (url.scheme, url.netloc) != (self.source.scheme, self.source.netloc):
            raise self.refusal(f"it points to another host, which is not followed: {quoted(url)}")
        return url

    def refusal(self, cause: str, url: object = None) -> Refused:
        return Refused(f"{cause}. {self._by_hand}", str(url or self.source))

    def _version(self, url: httpx.URL) -> str | None:
        """Files are rewritten in place, and have no checksum: only a size and a time."""
        with self._reply("HEAD", url, allow=(403, 405, 501)) as reply:
            marks = [reply.headers.get(h, "") for h in ("Content-Length", "Last-Modified", "ETag")]
            return " ".join(marks) if reply.is_success and any(marks) else None

    def _place(self, url: httpx.URL, version: str | None) -> Path:
        """A folder for each address, emptied when the file there is another, or may be."""
        folder = _folder(url)
        folder.mkdir(parents=True, exist_ok=True)
        name = re.sub(r"[^\w.-]", "_", url.path.rpartition("/")[2])[-120:].lstrip(".")
        note = folder / _VERSION
        if not note.exists() or note.read_text("utf-8") != version:
            for stale in folder.iterdir():
                stale.unlink()
            note.write_text(version or "", "utf-8")
        return folder / (name or "download")

    def _resume(self, url: httpx.URL, part: Path, limit: int) -> None:
        start = max(part.stat().st_size - OVERLAP, 0)
        headers = {"Range": f"bytes={start}-"} if start else {}
        with self._reply("GET", url, headers, allow=(416,)) as reply, part.open("r+b") as out:
            if reply.status_code == 200:  # the whole file, whatever was asked for
                start = out.truncate(0)
            elif not reply.headers.get("Content-Range", "").startswith(f"bytes {start}-"):
                out.truncate(0)
                raise _Passing("the server sent the wrong part of the file")
            out.seek(start)
            had = out.read()
            out.seek(start)
            total = start + _number(reply, "Content-Length")
            for block in self._within(reply, limit, start):
                if had[: len(block)] != block[: len(had)]:
                    out.truncate(0)
                    raise _Passing("the file changed while it was being downloaded")
                had = had[len(block) :]
                out.write(block)
                done = out.tell()
                self._progress(f"Downloading {part.stem[1:]}", done, max(done, total))

    def _within(self, reply: httpx.Response, limit: int, size: int = 0) -> Iterator[bytes]:
        too_big = self.refusal(f"larger than the limit of {limit / 2**20:,.0f} MB", reply.url)
        if size + _number(reply, "Content-Length") > limit:
            raise too_big
        for block in reply.iter_bytes():
            if (size := size + len(block)) > limit:
                raise too_big
            yield block

    @contextmanager
    def _reply(
        self,
        method: str,
        url: httpx.URL,
        headers: Mapping[str, str] | None = None,
        allow: tuple[int, ...] = (),
    ) -> Iterator[httpx.Response]:
        for _ in range(MAX_REDIRECTS + 1):
            request = self._client.build_request(method, url, headers=headers)
            with closing(self._client.send(request, stream=True)) as reply:
                status = reply.status_code
                answer = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}"
                if reply.has_redirect_location:
                    url = self.locate(reply.headers["Location"], url)
                elif reply.is_success or status in allow:
                    yield reply
                    return
                elif status == 429 or reply.is_server_error:
                    raise _Passing(answer, _number(reply, "Retry-After"))
                else:
                    raise self.refusal(answer.rstrip(), url)
        raise self.refusal("too many redirects", url)

    def _patiently(
        self, url: httpx.URL, attempt: Callable[[], T], gained: Callable[[], int] = int
    ) -> T:
        """A try that gets further than any before it starts the count of tries again."""
        failures, furthest = 0, gained()
        while True:
            try:
                return attempt()
            except _Passing as error:
                cause, wait = str(error), error.wait
            except httpx.TimeoutException:
                cause, wait = f"no answer for {TIMEOUT:g} seconds", 0
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                cause, wait = f"the connection failed ({error})", 0
            if gained() > furthest:
                failures, furthest = 0, gained()
            if wait > LONGEST_PAUSE:
                raise self.refusal(f"{cause}, and asks for a wait of {wait:,} seconds", url)
            if failures == len(PAUSES):
                raise self.refusal(f"{cause}, in {failures + 1} tries", url)
            self._progress(f"Trying again: {cause}", failures, len(PAUSES))
            time.sleep(max(PAUSES[failures], wait))
            failures += 1


def _folder(url: httpx.URL) -> Path:
    return cache_folder() / hashlib.sha256(str(url).encode()).hexdigest()[:16]


def _number(reply: httpx.Response, header: str) -> int:
    value = reply.headers.get(header, "")
    return int(value) if re.fullmatch(r"[0-9]{1,18}", value) else 0
