"""A page as a PDF, printed by a browser that is already installed."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from ....events.errors import Refused

PATIENCE = 120  # seconds
_ON_PATH = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
    *("microsoft-edge", "microsoft-edge-stable", "msedge"),
)
_ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
)
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
_QUIET = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--no-pdf-header-footer"),
)
_INSTEAD = "or write the .html, open it in any browser and print it to PDF"


def find_browser() -> str | None:
    if chosen := os.environ.get("FIVESTAR_BROWSER"):
        return shutil.which(chosen)
    roots = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")]
    usual = [Path(root, program) for root in roots if root for program in _ON_WINDOWS]
    usual += [
        Path(os.path.expanduser(folder), f"{app}.app/Contents/MacOS", app)  # noqa: PTH111
        for folder in ("/Applications", "~/Applications")
        for app in _ON_MACOS
    ]
    found = [*map(shutil.which, _ON_PATH), *(str(path) for path in usual if path.is_file())]
    return next(filter(None, found), None)


def printed(page: bytes) -> bytes:
    if not (browser := find_browser()):
        raise Refused(
            "a PDF needs Chrome, Edge or Chromium, and none was found: install one, set "
            f"FIVESTAR_BROWSER to its program, {_INSTEAD}"
        )
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        source, target = folder / "exhibit.html", folder / "exhibit.pdf"
        source.write_bytes(page)
        # As root, Chromium does not start with its sandbox.
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        files = [f"--user-data-dir={folder / 'profile'}", f"--print-to-pdf={target}"]
        command = [browser, *_QUIET, *as_root, *files, source.as_uri()]
        try:
            subprocess.run(command, capture_output=True, timeout=PATIENCE, check=True)
            return target.read_bytes()
        except (OSError, subprocess.SubprocessError):
            raise Refused(
                f"{browser} did not print the PDF: set FIVESTAR_BROWSER to another, {_INSTEAD}"
            ) from None
