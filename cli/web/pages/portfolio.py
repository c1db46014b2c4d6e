"""Many homes: the portfolio and its files, search, and watch lists."""

from collections import Counter
from datetime import date

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ....events.errors import Refused
from ....events.months import month_of, shift
from ....events.states import STATE_NAMES
from ....ledger.questions.portfolio.portfolio import Portfolio
from ....projections.causes import plural
from ...render.portfolio import words
from ...render.portfolio.digest import digest
from ...render.portfolio.workbook import workbook
from ..downloads import download
from ..site import site
from ..stars import last_month
from . import data

pages = Blueprint("portfolio", __name__)

FILTERS = {"list": "{}", "chain": "Chain: {}", "owner": "Owner: {}", "state": "{}"}  # in a title
FOUND = 50


@pages.get("/")
@pages.get("/portfolio")
def page() -> ResponseReturnValue:
    return data.add() if site().is_empty() else _shown([])


def _shown(problems: list[str], pasted: str = "") -> str:
    try:
        found = _portfolio()
    except Refused as error:
        found, problems = None, [problem.cause for problem in error.problems]
    homes = found.homes if found else []
    ccns = {home.rating.ccn for home in homes}
    return render_template(
        "portfolio.html",
        portfolio=found,
        problems=problems,
        pasted=pasted,
        all_ours=not any(last_month(home.rating) for home in homes),
        room=words.room,
        behind=found and found.refresh < shift(month_of(date.today()), -1),
        chosen=_chosen(),
        title=_title(),
        due=[deadline for deadline in site().ledger.deadlines() if deadline.ccn in ccns],
        mean=next((t for t in found.trend if t.refresh == found.refresh), None) if found else None,
        lists=site().ledger.watched(),
        states=STATE_NAMES,
        levels=Counter(home.risk.level for home in homes),
        notes=[*words.notes(found), words.LAG] if found and homes else [],
    )


@pages.get("/portfolio.<any(xlsx, html):format>")
def file(format: str) -> Response:
    found = _portfolio()
    content = workbook(found) if format == "xlsx" else digest(found).encode()
    return download(content, f"portfolio-{found.refresh}.{format}")


@pages.get("/search")
def search() -> str:
    ledger, text = site().ledger, request.args.get("q", "").strip()
    found = ledger.search(text, limit=FOUND + 1) if text else []
    return render_template(
        "search.html",
        text=text,
        found=found[:FOUND],
        more=len(found) > FOUND,
        watched={home.ccn for homes in ledger.watched().values() for home in homes},
    )


@pages.post("/watch")
def watch() -> ResponseReturnValue:
    """From a home's page, from a search, or from a list that was pasted."""
    ledger, form = site().ledger, request.form
    homes = [line.strip() for line in form.get("homes", "").splitlines() if line.strip()]
    name = form.get("list", "").strip()
    if not homes:
        raise Refused("name one or more homes, one on each line")
    site().jobs.require_idle()
    try:
        if "stop" in form:
            flash(f"No longer watching {plural(len(ledger.unwatch(*homes)), 'home')}.")
        else:
            added = ledger.watch(*homes, watch_list=name) if name else ledger.watch(*homes)
            flash(f"Added {plural(len(added), 'home')} to {name or 'your portfolio'}.")
    except Refused as error:
        return _shown([problem.cause for problem in error.problems], form["homes"]), 400
    if "q" in form:
        return redirect(url_for(".search", q=form["q"]), 303)
    if "home" in form:
        return redirect(url_for("home.page", ccn=homes[0]), 303)
    return redirect(url_for(".page", list=name or None), 303)


def _chosen() -> dict[str, str]:
    return {name: value for name in FILTERS if (value := request.args.get(name, "").strip())}


def _title() -> str:
    chosen = _chosen()
    if state := chosen.get("state"):
        chosen["state"] = STATE_NAMES.get(state.upper(), state)
    return (
        ", ".join(FILTERS[name].format(value) for name, value in chosen.items()) or "Your portfolio"
    )


def _portfolio() -> Portfolio:
    chosen = _chosen()
    return site().ledger.portfolio(
        watch_list=chosen.get("list"),
        state=chosen.get("state"),
        chain=chosen.get("chain"),
        owner=chosen.get("owner"),
    )
