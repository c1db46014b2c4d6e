"""What went into the ledger, and taking it back."""

from collections.abc import Mapping

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ....events.errors import Refused
from ....ledger.store.ingests import Ingest
from ....projections.causes import listing
from ..jobs import Job
from ..site import site

pages = Blueprint("history", __name__)


def describe(ingest: Ingest, ingests: Mapping[int, Ingest]) -> str:
    if ingest.undoes and ingest.undoes in ingests:
        return f"the undo of {describe(ingests[ingest.undoes], ingests)}"
    if months := list(ingest.releases):
        return f"CMS's release{'s' * (len(months) > 1)} of {listing(months, most=6)}"
    return listing(list(ingest.files), most=4)


@pages.get("/history")
def page() -> str:
    ingests = {ingest.first: ingest for ingest in site().ledger.ingests()}
    return render_template("history.html", ingests=ingests, describe=describe)


@pages.get("/history/<int:event>/undo")
def preview(event: int) -> str:
    ledger = site().ledger
    ingests = {ingest.first: ingest for ingest in ledger.ingests()}
    if site().read_only or event not in ingests:
        abort(404)
    site().jobs.require_idle()
    original = ingests[event]
    while original.undoes in ingests:
        original = ingests[original.undoes]
    return render_template(
        "undo.html",
        ingest=ingests[event],
        ingests=ingests,
        head=ledger.head(),
        current=None if site().is_empty() else ledger.current(),
        # Rehearsing the undo of a release takes as long as ingesting it did.
        rehearsal=None if original.releases else ledger.undo(event, dry_run=True),
        describe=describe,
    )


@pages.post("/history/<int:event>/undo")
def undo(event: int) -> ResponseReturnValue:
    ledger = site().ledger
    if request.form.get("head") != ledger.head():
        raise Refused("the ledger has changed since that page was shown; look at its history again")

    def work(job: Job) -> None:
        job.ingests.append(done := ledger.undo(event, progress=job.progress))
        if done.undone:
            taken = describe(done.undone, {ingest.first: ingest for ingest in ledger.ingests()})
            job.summary = f"Took back {taken}. The undo can itself be undone."

    site().jobs.start(Job("Undoing", "Undone"), work)
    return redirect(url_for("data.progress"), 303)
