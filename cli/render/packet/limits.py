"""What an exhibit's figures rest on besides CMS's files, and what they leave out."""

from collections import Counter
from collections.abc import Iterator

from ....events.months import refresh_of
from ....projections.appeals.evidence import Evidence
from ....projections.appeals.exhibit import Exhibit, weighed
from ....projections.causes import listing, plural, sentence
from ....projections.explanation import wording
from ....projections.facts.context import Context
from ....projections.inspection.cut_points import CutPoints
from .story import has_other_corrections, unscored
from .words import month_name, months_name, reworded

_ENTERED = {
    "facility": "facility record",
    "idr_outcome": "dispute outcome",
    "special_focus": "change of Special Focus status",
    "staffing_hours": "staffing record",
    "oscar_staffing": "staffing record",
    "turnover": "turnover record",
    "qm_refresh": "quality measure record",
    "averages": "averages table",
    "cut_points": "cut points table",
    "edition": "rule edition",
}


def on_trust(evidence: Evidence) -> Iterator[str]:
    """What is the preparer's word, and can be checked against no file of CMS's."""
    typed = Counter(
        "correction" if event.corrects else _ENTERED.get(event.type, event.type)
        for _, event, *_ in evidence.facts
        if event.origin == "user"
    )
    if typed:
        entries = listing([plural(count, what) for what, count in typed.items()])
        yield f"Entered by the preparer, and not from CMS's files: {entries}."
    views = (evidence.as_known, evidence.restated)
    if others := max((peers.typed for view in views for peers in view.peers.values()), default=0):
        yield (
            f"The cut points rest in part on what the preparer entered about "
            f"{plural(others, 'other home')}. Those entries are not in the evidence."
        )
    for domain, inputs in (("staffing", "payroll or census records"), ("quality", "records")):
        if months := sorted({month for view in views for month in getattr(view, domain)}):
            yield (
                f"The {domain} rating for {months_name(months)} is taken on the preparer's word, "
                f"and the overall rating rests on it. It comes from {inputs}, or other homes' "
                "figures, that are not in the evidence."
            )


def provenance(evidence: Evidence, cuts: CutPoints) -> str:
    """The fold takes cut points that were typed for those of CMS's file."""
    context = Context(evidence.shared, shipped=evidence.rules)
    context.advance(cuts.refresh)
    entry = context.cut_points.get(cuts.state)
    if entry and entry.event.origin == "user" and cuts.basis in ("published", "earlier"):
        return f"as the preparer entered them, in event {entry.seq}"
    return reworded(cuts.provenance)


def limits(exhibit: Exhibit) -> Iterator[str]:
    evidence, focus, first = exhibit.evidence, exhibit.focus, exhibit.months[0]
    releases = sorted({refresh_of(file.event.known_on) for file in evidence.files})
    if releases:
        yield f"CMS's facts are from its public files of {months_name(releases)}."
    else:
        yield "No file of CMS's was used, so no star here is one that CMS published."
    yield from on_trust(evidence)
    if exhibit.case.told and has_other_corrections(exhibit):
        yield "The restated figures also apply the other outcomes and corrections in the appendix."
    yield from filter(None, [unscored(exhibit)])
    sheet = focus.after or focus.before
    if (cuts := sheet.cut_points) and sheet.rating.has("estimated_lines"):
        yield (
            "The inspection and overall stars worked out here are estimates. The cut points are "
            f"{provenance(evidence, cuts)}."
        )
    before = focus.before.rating
    for difference in wording.differences(before):
        if difference.star in wording.FOUR:
            yield f"{month_name(focus.month)}, before any correction. {reworded(str(difference))}"
    last = wording.last_published(before)
    marks = set((sheet.rating.marks or "").split()) - {"estimated_lines", "own_events"}
    rating = sheet.rating._replace(marks=" ".join(sorted(marks)))
    notes = [*filter(None, [last]), *wording.missing_notes(rating), *wording.mark_notes(rating)]
    yield from map(reworded, notes)
    if doubted := (rating.unconfirmed or "").split():
        yield sentence(f"the {listing(doubted)} rules of this time are unconfirmed: see Appendix D")
    live = {(line.date, line.tag) for line in weighed(first.before)}
    if any(
        c.is_altered and c.key in live and refresh_of(c.survey_date) < first.month
        for c in exhibit.case.told
    ):
        yield (
            f"Months before {month_name(first.month)} are not covered, though the citation may "
            "have counted in them."
        )
