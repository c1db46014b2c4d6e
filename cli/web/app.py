"""The pages put together, and what is shown when one cannot be."""

import secrets
from pathlib import Path

from flask import Flask, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from ...events.errors import Refused
from ...projections.explanation import wording
from ...projections.inspection.lines import KIND_NAMES
from ..render import citations, common, deadlines, trail
from ..render import what_if as trials
from . import forms, guards, stars, story, words
from .pages import data, entries, history, home, portfolio, what_if
from .site import Site, site

ERRORS = {
    403: ("This page is locked", None),
    404: ("There is no such page", "Check the address, or search for a home."),
    405: ("There is no such page", "That address is only for sending a form."),
    413: (
        "That is too much at once",
        f"One upload takes up to {guards.MAX_FILES} files, and {guards.MAX_UPLOAD >> 30} GB. "
        "Add them a few at a time, or use `fivestar ingest`.",
    ),
    500: (
        "Something went wrong",
        "This is a fault in fivestar. The window that runs it has the details.",
    ),
}


def create_app(served: Site) -> Flask:
    # Flask's own search for this folder, which is not used, fails in an editable install.
    app = Flask(__package__, instance_path=str(Path(__file__).resolve().parent))
    app.secret_key = secrets.token_bytes()
    app.extensions["fivestar"] = served
    app.jinja_options = {
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
        "finalize": words.shown,
    }
    app.jinja_env.filters.update(words.FILTERS, citation_key=forms.citation_key)
    app.jinja_env.globals.update(
        site=served,
        is_admitted=guards.is_admitted,
        stars=stars,
        wording=wording,
        citations=citations,
        trail=trail,
        common=common,
        deadlines=deadlines,
        trials=trials,
        story=story,
        kinds=KIND_NAMES,
        key=forms.citation_key,
    )
    guards.guard(app, served.port)
    for module in (portfolio, home, what_if, entries, data, history):
        app.register_blueprint(module.pages)
    app.register_error_handler(Refused, _refused)
    app.register_error_handler(HTTPException, _failed)
    return app


def _refused(error: Refused) -> ResponseReturnValue:
    try:
        if request.method == "GET" and site().is_empty():
            return redirect(url_for("data.add"))
    except Refused as unreadable:
        error = unreadable
    problems = [words.sentence(str(problem)) for problem in error.problems]
    if request.method == "GET":
        return render_template("error.html", title="That cannot be shown", problems=problems), 404
    return render_template("error.html", title="Nothing was changed", problems=problems), 400


def _failed(error: HTTPException) -> ResponseReturnValue:
    code = error.code or 500
    title, text = ERRORS.get(code, ("That request cannot be read", "Go back, and try again."))
    return render_template("error.html", title=title, problems=[text or error.description]), code
