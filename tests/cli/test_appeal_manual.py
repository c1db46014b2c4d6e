"""docs/appeal.md, followed as it is written."""

import re
import shlex
from pathlib import Path

import pytest
from pypdf import PdfReader

from fivestar.cli.render.packet.pdf import find_browser
from support import ROOT
from support.exhibits import set_today

MANUAL = (ROOT / "docs/appeal.md").read_text(encoding="utf-8")


def test_its_commands_print_what_it_shows_and_give_an_exhibit_to_file(fivestar, monkeypatch):
    set_today(monkeypatch, "2025-11-03")
    for name, sheet in re.findall(r"as `(\S+)`:\n\n```csv\n(.*?)```", MANUAL, re.DOTALL):
        Path(name).write_text(sheet)
    session = "".join(re.findall(r"```console\n(.*?)```", MANUAL, re.DOTALL))
    for step in session.split("$ fivestar ")[1:]:
        command, _, shown = step.partition("\n")
        if ".pdf" in command and not find_browser():
            continue
        result = fivestar(*shlex.split(command))
        assert result.code == 0, result.text
        pattern = ".*".join(re.escape(part.strip("\n")) for part in shown.split("..."))
        assert re.match(pattern, result.out, re.DOTALL), result.out
    if not find_browser():
        pytest.skip("Chromium is not installed, so the PDF was left out")

    pages = [page.extract_text() for page in PdfReader("exhibit.pdf").pages]
    assert next(n for n, page in enumerate(pages) if "Appendix A. What" in page) <= 4
    assert ("F689" in pages[0], "weak point" in "".join(pages)) == (True, False)
    fivestar("report", "535001", "--matter", "IDR 25-115", "-o", "other.pdf")
    result = fivestar("verify", "other.pdf", "--evidence", "evidence.zip")
    assert (result.code, "FAILED: page 1" in result.text) == (1, True)
