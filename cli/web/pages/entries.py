"""Recording a survey, a revisit, a dispute or its outcome: the form, its effect, then storing."""

import json
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ....events.appeals import UNRATED
from ....events.base import Draft, Origin
from ....events.errors import Refused
from ....ledger.questions.what_if import WhatIf
from ....projections.fold.rating import Worksheet
from ....projections.inspection.tags import LETTERS
from .. import forms, tags
from ..site import site

pages = Blueprint("entries", __name__)

ROWS = 4  # of citations, at first and at each request for more
OWN_FIELDS = ("csrf", "step", "head")


@pages.route("/homes/<ccn>/record/<kind>", methods=["GET", "POST"])
def record(ccn: str, kind: str) -> ResponseReturnValue:
    if site().read_only or kind not in forms.FORMS:
        abort(404)
    sheet, step = site().ledger.show(ccn), request.form.get("step")
    given = {name: value for name, value in request.values.items() if name not in OWN_FIELDS}
    if step not in ("preview", "store"):
        return _form(sheet, kind, given, more=step == "more")
    try:
        return _preview_or_store(sheet, kind, given, step == "store")
    except Refused as error:
        return _form(sheet, kind, given, [problem.cause for problem in error.problems]), 400


def _preview_or_store(
    sheet: Worksheet, kind: str, given: forms.Given, store: bool
) -> ResponseReturnValue:
    ledger, form, ccn = site().ledger, forms.FORMS[kind], sheet.rating.ccn
    site().jobs.require_idle()
    event, fields = forms.read(form, ccn, given)
    drafts = [Draft(event, Origin(f"the {form.name.lower()} form for {ccn}"))]
    head = ledger.head()
    storing = store and request.form.get("head") == head  # or else the effect shown is out of date
    done = ledger.append(drafts, dry_run=not storing)
    if not done.appended:
        raise Refused("the ledger has this already")
    if storing:
        flash(f"Stored: {form.tell(event)}.", "stored")
        return redirect(url_for("home.page", ccn=ccn), 303)
    return render_template(
        "preview.html",
        rating=sheet.rating,
        kind=kind,
        told=form.tell(event),
        given=given,
        head=head,
        outdated=store,
        rehearsal=done,
        result=None if event.type in UNRATED else _tried(ccn, fields),
    )


def _tried(ccn: str, fields: dict[str, Any]) -> WhatIf:
    with TemporaryDirectory(dir=site().scratch) as folder:
        path = Path(folder, "entry.jsonl")
        path.write_text(json.dumps(fields) + "\n", encoding="utf-8")
        return site().ledger.what_if(ccn, path)


def _form(
    sheet: Worksheet,
    kind: str,
    given: forms.Given,
    problems: list[str] | None = None,
    more: bool = False,
) -> str:
    rows = max(forms.rows_in(given), ROWS)
    return render_template(
        "record.html",
        rating=sheet.rating,
        kind=kind,
        forms=forms,
        given=given,
        problems=problems or [],
        rows=rows + ROWS * more,
        focus=rows + 1 if more else 0,
        today=date.today(),
        tags=tags.choices(date.today()),
        letters=[(letter, f"{letter}: {meaning}") for letter, meaning in LETTERS.items()],
        choices=forms.choices(kind, sheet),
    )
