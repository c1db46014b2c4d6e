"""Getting data in: CMS's latest release, the user's files, or the demo; and its progress."""

import os
import shutil
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from tempfile import mkdtemp

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import FileStorage
from werkzeug.utils import secure_filename

from ....events.errors import Refused
from ....events.months import month_of, shift
from ....events.readers import cells
from ....events.states import STATE_NAMES
from ....ledger import Ledger
from ....ledger.intake.ingest import Ingested
from ....projections.causes import listing
from ...examples.demo.ledger import demo_ledger
from ...render.ingested import beside_cms_text
from .. import guards
from ..jobs import Job
from ..site import site

pages = Blueprint("data", __name__)

MAX_NAME = 120  # characters kept of a file's name, from its end


@pages.get("/data")
def add() -> str:
    return render_template("data.html", empty=site().is_empty(), states=STATE_NAMES, guards=guards)


@pages.post("/data/sync")
def sync() -> ResponseReturnValue:
    ledger, source = _own(), site().source
    states = list(filter(None, [request.form.get("state")]))
    earlier = shift(month_of(date.today()), -12) if request.form.get("span") == "year" else None

    def work(job: Job) -> None:
        done = ledger.sync(
            earlier,
            states=states,
            source=source,
            progress=job.progress,
            finished=job.ingests.append,
        )
        job.notes += done.warnings
        if done.had:
            job.notes.append(f"Already in the ledger: {listing(done.had, most=12)}.")

    site().jobs.start(Job("Getting CMS's data", "The download is finished"), work)
    return redirect(url_for(".progress"), 303)


@pages.post("/data/files")
def upload() -> ResponseReturnValue:
    ledger, month = _own(), request.form.get("month", "").strip() or None
    files = [file for file in request.files.getlist("files") if file.filename]
    if not files:
        raise Refused("choose one or more files first")
    try:
        ccn = cells.optional(cells.ccn)(request.form.get("ccn", ""))
    except ValueError as error:
        raise Refused(str(error)) from None
    folder = Path(mkdtemp(dir=site().scratch))

    def work(job: Job) -> None:
        try:
            job.ingests.append(ledger.ingest(*paths, month=month, ccn=ccn, progress=job.progress))
        except Refused as error:
            job.problems = [_as_named(str(problem), paths) for problem in error.problems]
        finally:
            shutil.rmtree(folder)  # MDS files name residents
        for done in job.ingests:
            for texts in (done.warnings, done.skipped):
                texts[:] = [_as_named(text, paths) for text in texts]

    try:
        paths = [_saved(file, folder / str(number)) for number, file in enumerate(files)]
        site().jobs.start(Job("Reading your files", "Your files were read"), work)
    except BaseException:
        shutil.rmtree(folder)
        raise
    return redirect(url_for(".progress"), 303)


@pages.post("/demo")
def open_demo() -> ResponseReturnValue:
    served = site()

    def work(job: Job) -> None:
        served.demo = demo_ledger(Path(mkdtemp(dir=served.scratch), "demo.db"), job.progress)
        job.summary = "A few of its homes are on the portfolio. Start with Example Manor."

    served.jobs.start(Job("Making the demo", "The demo is ready"), work)
    return redirect(url_for(".progress"), 303)


@pages.post("/demo/close")
def close_demo() -> ResponseReturnValue:
    site().jobs.require_idle()
    if site().own:
        site().demo = site().jobs.last = None
    return redirect(url_for("portfolio.page"), 303)


@pages.get("/progress")
def progress() -> ResponseReturnValue:
    if not (job := site().jobs.last):
        return redirect(url_for("portfolio.page"))
    running = job.running  # read once, as the work may end while the page is made
    notes = [] if running else [*job.notes, *(n for done in job.ingests for n in _notes(done))]
    return render_template("progress.html", job=job, running=running, notes=notes)


def _notes(done: Ingested) -> list[str]:
    skipped = [f"No rating needs {listing(done.skipped, most=8)}."] if done.skipped else []
    return [*beside_cms_text(done.beside_cms), *done.warnings, *skipped]


def _own() -> Ledger:
    if site().demo:
        raise Refused("the demo is open, and your data would be lost with it: leave the demo first")
    return site().ledger


def _saved(file: FileStorage, folder: Path) -> Path:
    """In a folder of its own, as two months' files may have one name."""
    folder.mkdir()
    path = folder / (secure_filename(file.filename or "")[-MAX_NAME:] or "file")
    file.save(path)
    return path


def _as_named(text: str, paths: Sequence[Path]) -> str:
    """Without the folders, which the user has never seen."""
    for path in paths:
        text = text.replace(f"{path.parent}{os.sep}", "")
    return text
