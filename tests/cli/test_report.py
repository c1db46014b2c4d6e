"""The appeal packet, in a real browser where there is one."""

import os
import re
import shlex
import shutil
import subprocess
from html import unescape

import pytest

from support.events import about, complaint, facility, ledger_of, state_of, write

HOME = "535002"
NAME = "<script>document.title='x'</script><img src=x> & Sons"


@pytest.fixture
def page(tmp_path, fivestar):
    won = about(
        "idr_outcome",
        "2026-01-20",
        "2025-10-10",
        HOME,
        tag="F689",
        outcome="changed",
        severity="D",
        note=NAME,
    )
    ledger_of(
        tmp_path,
        *state_of(range(4, 41, 4)),
        facility(HOME, name=NAME),
        complaint("2025-10-10", "F689 J", ccn=HOME),
        won,
    )
    assert fivestar("report", HOME).code == 0
    return tmp_path / f"report-{HOME}-2026-02.html"


@pytest.fixture
def chromium(tmp_path):
    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    quiet = [
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        program,
        "--headless",
        "--disable-gpu",
        *quiet,
        *as_root,
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    return lambda *args: (
        subprocess.run(
            [*command, *args], capture_output=True, text=True, timeout=120, check=True
        ).stdout
    )


def rows(html, table):
    body = re.search(f'id="{table}".*?</table>', html, re.DOTALL)[0]
    cells = (re.findall("<td.*?>(.*?)</td>", row) for row in body.split("<tr"))
    return [[unescape(cell) for cell in row] for row in cells if row]


def test_it_sets_published_beside_restated(page):
    html = page.read_text()
    december = next(row for row in rows(html, "months") if row[0] == "2025-12")
    assert [december[n] for n in (1, 2, 5, 6, 7, 10)] == ["1", "1", "64.250", "4", "4", "11.000"]
    assert "3 months: 2025-11, 2025-12, 2026-01" in " ".join(html.split())
    assert rows(html, "citations")[0][:5] == ["2025-10-10", "complaint", "F689", "D", "4"]
    assert rows(html, "earlier")[0][2:6] == ["F689", "J", "75", "2025-11 to 2026-01"]
    assert any("Unconfirmed" in row[-1] for row in rows(html, "rules"))
    assert not re.search(r"""(src|href)=["']|url\(|@import""", html)


def test_its_own_command_reproduces_it_after_the_ledger_has_moved_on(page, tmp_path, fivestar):
    fivestar("ingest", write(tmp_path, [complaint("2025-09-01", "F600 K", ccn=HOME)]))
    command = re.search('id="command">fivestar (.*?)<', page.read_text())[1]
    assert fivestar(*shlex.split(command), "--output", "-").out == page.read_text()


def test_it_will_not_overwrite_the_ledger(page, fivestar):
    assert fivestar("report", HOME, "-o", "fivestar.db").code == 1
    assert fivestar("verify").code == 0


def test_in_a_browser_markup_stays_text_and_it_prints(page, tmp_path, chromium):
    dom = chromium("--dump-dom", page.as_uri())
    assert unescape(re.search("<h1>(.*?)</h1>", dom)[1]) == NAME
    assert ("<script" in dom, "<img" in dom, dom.count('role="img"')) == (False, False, 3)
    chromium(f"--print-to-pdf={tmp_path / 'packet.pdf'}", page.as_uri())
    assert 2 <= len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "packet.pdf").read_bytes())) <= 6
