"""Listening on loopback until the user stops it."""

import gc
import logging
import os
import signal
import socket
import sys
import threading
import webbrowser
from pathlib import Path
from tempfile import TemporaryDirectory

from waitress import create_server

from ...events.errors import Refused
from ...ledger import Ledger
from ...ledger.calls.sync import SOURCE
from ..terminal import warn
from .app import create_app
from .guards import LOOPBACK, MAX_UPLOAD
from .site import Site

USUAL_PORT = 8555


def run(
    ledger: Ledger,
    port: int | None,
    browse: bool,
    read_only: bool = False,
    source: str = SOURCE,
    invented: bool = False,
) -> None:
    gc.enable()  # the commands are short, and do without it
    sys.setswitchinterval(0.005)
    logging.getLogger("waitress.queue").setLevel(
        logging.ERROR
    )  # a browser's requests come in bursts
    if read_only or (ledger.path.exists() and ledger.path.stat().st_size):
        ledger.head()  # a file that is no ledger is refused here, and not on every page
    with (
        _listening(port) as listener,
        TemporaryDirectory(prefix="fivestar-", ignore_cleanup_errors=True) as scratch,
    ):
        port = listener.getsockname()[1]
        site = Site(None if invented else ledger, Path(scratch), port, read_only, source)
        site.demo = ledger if invented else None
        server = create_server(
            create_app(site), sockets=[listener], max_request_body_size=MAX_UPLOAD, ident="fivestar"
        )
        for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # as Ctrl-C, so that no upload is left
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.default_int_handler)
        address = f"http://{LOOPBACK}:{port}/?token={site.token}"
        print(address, flush=True)
        warn("Open that address in your browser, and keep this window open. Ctrl-C stops it.")
        if browse:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        why = os.strerror(error.errno or 0).lower()
        raise Refused(f"port {port} cannot be used ({why}); --port 0 takes a free one") from None
