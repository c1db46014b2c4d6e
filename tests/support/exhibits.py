"""Reading an exhibit, and a state in which one home is cited and wins."""

import re
from datetime import date
from html import unescape
from types import SimpleNamespace

from fivestar.ledger.calls import deadlines
from support.events import about, complaint, state_of

HOME, SURVEY = "535002", "2025-10-10"
# Homes score 4, 8, ... 40. The complaint takes the second from 8 to 8 + 75 x 3/4 = 64.25, the
# worst; at D it is 8 + 4 x 3/4 = 11, the second best of ten.
CITED = [*state_of(range(4, 41, 4)), complaint(SURVEY, "F689 J", ccn=HOME)]


def ruling(type, day, tag="F689", survey=SURVEY, ccn=HOME, **more):
    return about(type, day, survey, ccn, tag=tag, **more)


def won(**more):
    return ruling("idr_outcome", "2026-01-20", **{"outcome": "changed", "severity": "D", **more})


def text(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html.split("</style>")[-1])).split())


def first_page(html):
    return text(html.partition('<section class="working"')[0])


def rows(html, table):
    body = re.search(f'id="{table}".*?</table>', html, re.DOTALL)[0]
    cells = (re.findall("<td.*?>(.*?)</td>", row, re.DOTALL) for row in body.split("<tr"))
    return [list(map(text, row)) for row in cells if row]


def shaded(html):
    return re.findall(r'<tr class="moved"><td>([\d-]+)', html)


def set_today(monkeypatch, day):
    """For the deadlines alone."""
    monkeypatch.setattr(deadlines, "date", SimpleNamespace(today=lambda: date.fromisoformat(day)))
