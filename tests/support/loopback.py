"""A web server on loopback that misbehaves to order, and a guard against every other address."""

import socket
import threading
from collections import defaultdict
from contextlib import suppress
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from json import dumps
from urllib.parse import parse_qsl, urlsplit
from zlib import crc32

import pytest


class Site:
    """`pages` has, by path, bytes, JSON data, or a function from the query to either.

    `faults` has, by path, what the next GETs meet, one each: a status; (status, headers);
    ("drop", n), which hangs up after n bytes; or ("stall", n), which falls silent after them.
    `requests` has the method, path and Range of each request.
    """

    def __init__(self):
        self.pages, self.faults, self.requests = {}, defaultdict(list), []
        self.ranges = self.dated = True  # whether it heeds Range, and sends Last-Modified
        self.stalled, self.closed = threading.Event(), threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.site = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closed.set()
        self._server.shutdown()
        self._server.server_close()

    def gets(self, path):
        """The Range, or None, of each GET of a path."""
        return [span for method, asked, span in self.requests if (method, asked) == ("GET", path)]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, url, span = self.server.site, urlsplit(self.path), self.headers["Range"]
        site.requests.append((self.command, url.path, span))
        faults = site.faults[url.path] if self.command == "GET" else []
        fault = faults.pop(0) if faults else None
        kind, detail = fault if isinstance(fault, tuple) else (fault, {})
        if isinstance(kind, int) or url.path not in site.pages:
            return self._send(kind or 404, b"<html>No</html>", detail)
        body = site.pages[url.path]
        body = body(dict(parse_qsl(url.query))) if callable(body) else body
        body = body if isinstance(body, bytes) else dumps(body).encode()
        stamp = formatdate(crc32(body) // 4, usegmt=True)  # a time that differs when the body does
        status, headers = 200, {"Last-Modified": stamp} if site.dated else {}
        if span and site.ranges:
            start = int(span.removeprefix("bytes=").partition("-")[0])
            status = 206 if start < len(body) else 416
            headers |= {"Content-Range": f"bytes {start}-{len(body) - 1}/{len(body)}"}
            body = body[start:]
        self._send(status, body, headers, detail if kind else None)
        if kind == "stall":
            site.stalled.set()
            site.closed.wait(60)
        return None

    do_HEAD = do_GET

    def _send(self, status, body, headers, cut=None):
        with suppress(ConnectionError):
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body[:cut])

    def log_message(self, *args):
        pass


@pytest.fixture
def site(monkeypatch, tmp_path):
    """A running `Site`, with an empty cache and no pauses between tries."""
    monkeypatch.setenv("FIVESTAR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("fivestar.ledger.intake.download.PAUSES", (0, 0, 0, 0))
    with Site() as running:
        yield running


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """A test that would look up any other host fails first. No proxy looks it up instead."""
    look_up = socket.getaddrinfo

    def guarded(host, *args, **more):
        if host not in ("127.0.0.1", "::1", "localhost", None):
            pytest.fail(f"a test tried to reach {host}")
        return look_up(host, *args, **more)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "*")
