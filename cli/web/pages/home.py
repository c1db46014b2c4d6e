"""A home's page, and its packet."""

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from ....events.months import span
from ....ledger.calls.base import month_from
from ....projections.arithmetic import weighted
from ....projections.explanation import wording
from ....projections.inspection.tags import LETTERS
from ....projections.rules.schema import STAYS
from ...commands.forecast import ASSUMPTIONS
from ...render.coming import coming_sentences
from ...render.packet.page import exhibit_bytes
from ...render.what_if import lever_text
from .. import charts, measures
from ..downloads import download
from ..site import site

pages = Blueprint("home", __name__)

AHEAD = 12  # months of forecast
TOLD = ("Last change", "Margins", "Next survey")  # higher on the page


@pages.get("/homes/<ccn>")
def page(ccn: str) -> ResponseReturnValue:
    ledger, restate = site().ledger, "restate" in request.args
    whole = ledger.trail(ccn)
    current = ledger.current()
    listed = [rating.refresh for rating in whole.ratings] or [current]
    asked = month_from(request.args.get("month")) or listed[-1]
    present = asked == current and not restate
    sheet, levers = (
        ledger.levers(ccn) if present else (ledger.show(ccn, asked, restate=restate), [])
    )
    rating, month = sheet.rating, sheet.rating.refresh
    if ccn != rating.ccn:
        return redirect(url_for(".page", ccn=rating.ccn))
    averages = ledger.averages(rating.state, month)
    values = averages.values if averages else {}
    outlooks = [] if restate else ledger.portfolio(month, homes=[ccn]).homes
    return render_template(
        "home.html",
        sheet=sheet,
        rating=rating,
        current=current,
        present=present,
        restate=restate,
        closed=listed[-1] < current,
        months=span(listed[0], max(listed[-1], month))[::-1],
        explanation=ledger.explain(ccn, month, restate=restate),
        chart=charts.history(whole if present else ledger.trail(ccn, month, restate=restate)),
        forecast=ledger.forecast(ccn, AHEAD) if present else None,
        assumptions=ASSUMPTIONS,
        levers=levers,
        outlook=outlooks[0] if outlooks else None,
        details=outlooks[0].details if outlooks else ledger.details(ccn, month),
        facts=[fact for each in outlooks for fact in each.facts() if fact[0] not in TOLD],
        notes=[
            *wording.differences(rating),
            *wording.missing_notes(rating),
            *wording.mark_notes(rating),
        ],
        due=ledger.deadlines(ccn),
        coming=coming_sentences(ledger.coming_quality(ccn)) if present else [],
        watched=any(home.ccn == ccn for homes in ledger.watched().values() for home in homes),
        averages=averages,
        gauges=measures.star_gauges(sheet),
        staffing=list(measures.staffing_rows(sheet)),
        quality={stay: list(measures.quality_rows(sheet, stay, values)) for stay in STAYS},
        letters=LETTERS,
        weighted=weighted,
        lever_text=lever_text,
    )


@pages.get("/homes/<ccn>/packet")
def packet(ccn: str) -> Response:
    given = request.args
    found = site().ledger.report(
        ccn,
        given.get("month"),
        delete=given.getlist("delete"),
        downgrade=given.getlist("downgrade"),
    )
    name = f"report-{found.explanation.ccn}-{found.explanation.refresh}.html"
    return download(exhibit_bytes(found), name)
